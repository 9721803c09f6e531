"""The rows of a delimited text file or a workbook, as text cells."""

import csv
import re
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

from starkmeans.errors import InputError, quoted, warn
from starkmeans.inputs import limits
from starkmeans.inputs.numbers import is_number
from starkmeans.inputs.text import check_size, first_bytes, open_bytes, read_lines, too_large

_HEAD_LINES, _HEAD_CHARACTERS = 200, 2**22
_MOST_CELLS_IN_ROW = limits.MAX_SAMPLES + 100


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        return self.cells[0].lstrip().startswith("#")


def read_rows(path: Path, limited: bool = True) -> Iterator[Row]:
    """The rows that are not blank, without their trailing empty cells. `limited` applies the limits on tables."""
    if first_bytes(path).startswith(b"PK\x03\x04"):
        rows = _workbook_rows(path)
    else:
        if limited:
            check_size(path)
        rows = _text_rows(path)
    for row in rows:
        while row.cells and not row.cells[-1].strip():
            row.cells.pop()
        if row.cells:
            yield row


def _text_rows(path: Path) -> Iterator[Row]:
    lines = read_lines(path)
    head: list[str] = []
    telling: list[str] = []
    for line in lines:
        head.append(line)
        if line.strip() and not line.startswith("#"):
            telling.append(line[:2000])
        if len(telling) >= _HEAD_LINES or (len(telling) >= 5 and len(line) * len(telling) > _HEAD_CHARACTERS):
            break
    delimiter = _delimiter(telling)
    for number, line in enumerate(chain(head, lines), 1):
        if len(line) > _MOST_CELLS_IN_ROW and line.count(delimiter) > _MOST_CELLS_IN_ROW:
            raise too_large(f"{path}, line {number}", limits.MAX_SAMPLES, "samples")
        try:
            yield Row(number, _split(line, delimiter))
        except csv.Error as error:
            raise InputError(f"{path}, line {number}: {error}. Check the quotes on this line.") from None


def _split(line: str, delimiter: str) -> list[str]:
    """A row never spans lines, so that one stray quote cannot swallow those after it."""
    if '"' not in line:
        return line.split() if delimiter == " " else line.rstrip("\n").split(delimiter)
    line = line.strip() if delimiter == " " else line.rstrip("\n")
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _delimiter(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "text", line) for line in lines]
    usual = [delimiter for delimiter in "\t;," if 2 * sum(delimiter in line for line in bare) >= len(bare)]
    if usual == [","] and _has_decimal_commas(bare):
        return " "
    return usual[0] if usual else " "


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether the commas stand inside numbers that spaces part, under a header that commas do not divide alike."""
    most_commas = max(line.count(",") for line in lines[-5:])
    with_commas = [word for line in lines[-5:] for word in line.split()[:20] if "," in word]
    return bool(with_commas) and all(map(is_number, with_commas)) and lines[0].count(",") != most_commas


def _workbook_rows(path: Path) -> Iterator[Row]:
    with open_bytes(path) as content:
        yield from _sheet_rows(content, path)


def _sheet_rows(content: IO[bytes], path: Path) -> Iterator[Row]:
    import openpyxl

    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > limits.MAX_WORKBOOK_BYTES:
            raise too_large(path, limits.MAX_WORKBOOK_BYTES, "bytes in an unzipped workbook")
        workbook = openpyxl.load_workbook(content, read_only=True, data_only=True)
        for sheet in workbook.worksheets:
            # Some programs record a wrong extent.
            sheet.reset_dimensions()
        filled = [sheet for sheet in workbook.worksheets if any(any(_as_text(row)) for row in sheet.values)]
        if len(filled) > 1:
            warn(f"{path} has {len(filled)} sheets. Only the first, {quoted(filled[0].title)}, is read.")
        for number, values in enumerate(filled[0].values if filled else (), 1):
            yield Row(number, _as_text(values))
    except InputError:
        raise
    # openpyxl passes on whatever its zip and XML readers raise.
    except Exception as error:
        raise InputError(f"{path}: not a readable xlsx workbook ({error}). Save it again as xlsx or CSV.") from None


def _as_text(values: Iterable[object]) -> list[str]:
    """A workbook's numbers are not ambiguous, and the sign keeps `1.234` from looking so."""
    return ["" if cell is None else f"{cell:+}" if isinstance(cell, float) else str(cell) for cell in values]
