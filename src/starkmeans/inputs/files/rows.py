"""The rows of a delimited text file or a workbook, as text cells."""

import csv
import logging
import re
import zipfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from statistics import median_high
from typing import IO, Any, NamedTuple

from starkmeans.errors import DataWarning, InputError, listed, quoted, warn
from starkmeans.inputs.files import limits
from starkmeans.inputs.files.numbers import is_number
from starkmeans.inputs.files.text import check_size, first_bytes, open_bytes, read_lines, too_large

logger = logging.getLogger(__name__)

_HEAD_LINES, _HEAD_CHARACTERS = 200, 2**22
_QUOTED_CELL = re.compile(r'(?<![^\s;,])"(?:[^"]|"")*+"(?![^\s;,])')
_MOST_BLANK_LINES = 2 * limits.MAX_SAMPLES
"""Or comments, before a file shows what it holds."""
_MOST_CELLS_IN_ROW = limits.MAX_SAMPLES + 100


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].lstrip().startswith("#")


Fitness = Callable[[list[Row]], int]
"""How well a worksheet's first rows suit a reader."""


def read_rows(path: Path, limited: bool = True, fitness: Fitness = bool) -> Iterator[Row]:
    """The rows that are not blank, without their trailing empty cells.

    `limited` applies the limits on tables. Of a workbook, the first of the sheets that suit best is read.
    A quoted cell may span lines.
    """
    if is_workbook(path):
        with open_bytes(path) as content:
            yield from _workbook_rows(content, path, fitness)
    else:
        if limited:
            check_size(path)
        yield from _trimmed(_text_rows(path))


def is_workbook(path: Path) -> bool:
    return first_bytes(path).startswith(b"PK\x03\x04")


def _trimmed(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        while row.cells and not row.cells[-1].strip():
            row.cells.pop()
        # A table that was pasted from Markdown stands between fences.
        if row.cells and not (len(row.cells) == 1 and row.cells[0].startswith("```")):
            yield row


def _text_rows(path: Path) -> Iterator[Row]:
    lines = read_lines(path)
    head: list[str] = []
    n_telling = 0
    for line in lines:
        head.append(line)
        if len(head) > _MOST_BLANK_LINES:
            raise too_large(path, _MOST_BLANK_LINES, "lines")
        n_telling += _is_telling(line)
        if n_telling >= _HEAD_LINES or (n_telling >= 5 and len(line) * n_telling > _HEAD_CHARACTERS):
            break
    text = "".join(head)
    bare = list(filter(_is_telling, (_QUOTED_CELL.sub("text", text) if '"' in text else text).split("\n")))
    delimiter = _delimiter([line[:2000] for line in bare])
    usual_delimiters = median_high([line.count(delimiter) for line in bare] or [0])
    for number, line in enumerate(_rejoined(chain(head, lines), delimiter, usual_delimiters), 1):
        if len(line) > _MOST_CELLS_IN_ROW and line.count(delimiter) > _MOST_CELLS_IN_ROW:
            raise too_large(f"{path}, line {number}", limits.MAX_SAMPLES, "samples")
        try:
            yield Row(number, _split(line, delimiter))
        except csv.Error as error:
            raise InputError(f"{path}, line {number}: {error}. Check the quotes on this line.") from None


def _is_telling(line: str) -> bool:
    return bool(line.strip()) and not line.startswith("#")


def _rejoined(lines: Iterator[str], delimiter: str, usual_delimiters: int) -> Iterator[str]:
    """A row whose quoted cells span lines comes whole, and a blank stands for each of its further lines.

    A quote is left as it is if nothing closes it, or if whole rows lie between it and the next.
    """
    ahead: deque[str] = deque()
    # In prose, a space follows a comma.
    separator = re.compile(f"{delimiter}(?! )")

    def from_here(line: str) -> Iterator[str]:
        yield from [line, *ahead]
        for later in lines:
            ahead.append(later)
            yield later

    while line := ahead.popleft() if ahead else next(lines, ""):
        if line.count('"') % 2 and not line.startswith("#"):
            reader = csv.reader(from_here(line), delimiter=delimiter, strict=True)
            with suppress(csv.Error):
                next(reader)
                further, width = list(islice(ahead, reader.line_num - 1)), line.count(delimiter)
                has_rows = any(len(separator.findall(part)) >= max(width, 1) for part in further)
                if not (has_rows and width >= usual_delimiters):
                    line = "".join([line, *further])
                    ahead = deque(chain(["\n"] * len(further), islice(ahead, len(further), None)))
        yield line


def _split(line: str, delimiter: str) -> list[str]:
    """Each row is split alone, so that one stray quote cannot swallow those after it."""
    if '"' not in line:
        return line.split() if delimiter == " " else line.rstrip("\n").split(delimiter)
    line = line.strip() if delimiter == " " else line.rstrip("\n")
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _delimiter(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "text", line) if '"' in line else line for line in lines]
    usual = [delimiter for delimiter in "\t;," if 2 * sum(delimiter in line for line in bare) >= len(bare)]
    # A header that only commas divide shows the semicolons below it to be part of the cells.
    if usual[:2] == [";", ","] and ";" not in bare[0] and all(line.count(",") == bare[0].count(",") for line in bare):
        return ","
    if usual == [","] and _has_decimal_commas(bare):
        return " "
    return usual[0] if usual else " "


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether the commas stand inside numbers that spaces part, under a header that commas do not divide alike."""
    most_commas = max(line.count(",") for line in lines[-5:])
    with_commas = [word for line in lines[-5:] for word in line.split()[:20] if "," in word]
    return bool(with_commas) and all(map(is_number, with_commas)) and lines[0].count(",") != most_commas


def _workbook_rows(content: IO[bytes], path: Path, fitness: Fitness) -> Iterator[Row]:
    # It would add a tenth to the start of every job that reads a file, and few files are workbooks.
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > limits.MAX_WORKBOOK_BYTES:
            raise too_large(path, limits.MAX_WORKBOOK_BYTES, "bytes in an unzipped workbook")
        workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
        for sheet in workbook.worksheets:
            # Some programs record a wrong extent.
            sheet.reset_dimensions()
        heads = {sheet: list(islice(_sheet_rows(sheet), _HEAD_LINES)) for sheet in workbook.worksheets}
        filled = {sheet: fitness(head) for sheet, head in heads.items() if head}
        wanted = [sheet for sheet in filled if filled[sheet] == max(filled.values())]
        if len(wanted) > 1:
            first, *others = (sheet.title for sheet in wanted)
            warn(f"{path} has {len(filled)} sheets. Only {quoted(first)} is read, and not {listed(others)}.")
        elif len(filled) > 1:
            logger.info("%s: the sheet %s is read, as no other holds such a table.", path, quoted(wanted[0].title))
        if wanted:
            yield from _sheet_rows(wanted[0])
    except (InputError, DataWarning):
        raise
    # openpyxl passes on whatever its zip and XML readers raise.
    except Exception as error:
        raise InputError(f"{path}: not a readable xlsx workbook ({error}). Save it again as xlsx or CSV.") from None


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    return _trimmed(Row(number, _as_text(values)) for number, values in enumerate(sheet.values, 1))


def _as_text(values: Iterable[object]) -> list[str]:
    return ["" if cell is None else _number_text(cell) if isinstance(cell, float) else str(cell) for cell in values]


def _number_text(number: float) -> str:
    """A whole one may be a name. A workbook's numbers are not ambiguous, and the sign keeps `1.234` from looking so."""
    return str(int(number)) if number.is_integer() else f"{number:+}"
