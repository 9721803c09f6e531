"""A file's records in blocks of columns.

Arrow parses them as long as the lines are regular. From the first block that is not (a comment, a blank line, another
width or encoding, a cell of several lines), the general reader of rows takes over, which is slower and can name a
faulty line.
"""

import io
import logging
import os
import re
from collections.abc import Collection, Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from starkmeans.errors import InputError, quoted, warn
from starkmeans.inputs.call_formats.detection import Layout, is_vcf_header, names_in, rows_of
from starkmeans.inputs.files import limits
from starkmeans.inputs.files.arrow import Flags, Ints, Text, blanks, coded, holds, lengths
from starkmeans.inputs.files.rows import Row
from starkmeans.inputs.files.text import open_bytes

logger = logging.getLogger(__name__)

BLOCK_BYTES, BLOCK_CELLS = 2**22, 250_000
_CACHE_BYTES, _BLOCK_ROWS = 2**18, 60_000
_PADDING = ' "\u00a0\n'
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_FAR, _LONGEST_CONTIG = 2**60, 2**32
GROUPED = re.compile("|".join(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in ",. '’\u00a0\u202f"))
_TOTAL = re.compile(r"\b(totals?|sum)\b", re.IGNORECASE)


@dataclass
class Block:
    path: Path
    lines: Ints
    cells: dict[int, Text]
    bytes_done: int = 0

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, kept: Flags) -> "Block":
        if kept.all():
            return self
        mask = pa.array(kept)
        cells = {column: cells.filter(mask) for column, cells in self.cells.items()}
        return Block(self.path, self.lines[kept], cells, self.bytes_done)

    def fault(self, row: int | np.integer, cause: str) -> InputError:
        return InputError(f"{self.path}, line {self.lines[row]}: {cause}")

    def positions(self, column: int) -> Ints:
        """Whole numbers, also as R or a spreadsheet writes them (`1e+05`, `1200.0`, `1,200`)."""
        cells = self.cells[column]
        try:
            return cells.cast(pa.int64()).to_numpy().clip(-1, _FAR)
        except pa.ArrowInvalid:
            texts = cells.to_pylist()
            if not all(text.endswith(".000") for text in texts):
                texts = [re.sub(r"\D", "", text) if GROUPED.fullmatch(text) else text for text in texts]
            return np.array([self._position(row, text) for row, text in enumerate(texts)], np.int64)

    def places(self, column: int) -> Ints:
        """As `positions`, where one that no chromosome has is a fault."""
        positions = self.positions(column)
        if (is_outside := (positions < 0) | (positions > _LONGEST_CONTIG)).any():
            row = is_outside.argmax()
            raise self.fault(
                row, f"the position {quoted(self.cells[column][row].as_py())} is on no chromosome. Correct it."
            )
        return positions

    def _position(self, row: int, cell: str) -> int:
        try:
            if float(cell).is_integer():
                return min(max(int(float(cell)), -1), _FAR)
        except ValueError:
            pass
        raise self.fault(row, f"the position {quoted(cell)} is not a whole number. Correct it.")


def read_blocks(layout: Layout, columns: Collection[int], widths: range) -> Iterator[Block]:
    """These columns of every record, without spaces or quotes around the cells. `widths` are those a line may have."""
    # Once glibc has freed this much, it keeps each block's memory for the next, and does not fetch fresh pages.
    np.empty(4 * BLOCK_BYTES, np.uint8)
    reached = layout.head[0].line - 1 if layout.head else 0
    try:
        if layout.head:
            for block in _all_blocks(layout, sorted(set(columns)), widths):
                reached = int(block.lines[-1])
                yield block
    except InputError as error:
        if str(error).startswith(f"{layout.path}: "):
            raise InputError(
                str(error).replace(f"{layout.path}:", f"{layout.path}, after line {reached}:", 1)
            ) from None
        raise
    _check_ending(layout, reached)


def _all_blocks(layout: Layout, columns: list[int], widths: range) -> Iterator[Block]:
    irregular_from = yield from _regular_blocks(layout, columns, widths)
    if irregular_from is None:
        return
    rows: list[Row] = []
    size = 0
    for row in rows_of(layout.path):
        if row.line >= irregular_from and _is_record(row, layout, widths):
            rows.append(row)
            size += len(row.cells)
            if size >= BLOCK_CELLS:
                yield _block_of(rows, layout.path, columns)
                rows, size = [], 0
    if rows:
        yield _block_of(rows, layout.path, columns)


def _regular_blocks(layout: Layout, columns: list[int], widths: range) -> Generator[Block, None, int | None]:
    """Returns the line from which the file is still to be read, if any."""
    line, first_cells = layout.head[0]
    with open_bytes(layout.path) as stream:
        for _ in range(line - 1):
            stream.readline(limits.MAX_LINE_BYTES)
        size = min(BLOCK_BYTES, _BLOCK_ROWS * sum(len(cell) + 1 for cell in first_cells))
        text = _whole_lines(stream, size)
        first = io.BytesIO(text).readline()
        delimiter = _delimiter_of(first, first_cells)
        if not delimiter or len(first_cells) not in widths:
            return line
        width = first.count(delimiter.encode()) + 1
        while text:
            cells = _parse(text, delimiter, width, columns)
            if cells is None or _may_have_totals(layout, cells, text) or (not layout.is_vcf and _has_open_quote(text)):
                return line
            lines = np.arange(line, line + len(cells[columns[0]]))
            yield Block(layout.path, lines, cells, _bytes_done(stream))
            line, text = line + len(lines), _whole_lines(stream, size)
    return None


def _has_open_quote(text: bytes) -> bool:
    """Whether a line ends inside quotes, so that a cell may span lines."""
    if b'"' not in text:
        return False
    codes = np.frombuffer(text, np.uint8)
    quotes, ends = (np.flatnonzero(codes == ord(mark)) for mark in '"\n')
    return bool((np.searchsorted(quotes, ends) % 2).any())


def _may_have_totals(layout: Layout, cells: dict[int, Text], text: bytes) -> bool:
    if layout.structural_set:
        return any(not word or _TOTAL.search(word) for word in coded(cells[layout.columns["contig"]]).words)
    if layout.is_vcf or (lengths(cells[layout.columns["ref"]]) + lengths(cells[layout.columns["alt"]])).all():
        return False
    return bool(_TOTAL.search(text.decode(errors="replace")))


def _is_total(row: Row, layout: Layout) -> bool:
    """A spreadsheet's row of sums has no alleles; or, of segments and rearrangements, no chromosome."""
    roles = ("contig",) if layout.structural_set else ("ref", "alt")
    cells = "".join(row.cells[at] for role in roles if (at := layout.columns[role]) < len(row.cells))
    is_blank = not cells.strip() or bool(layout.structural_set and _TOTAL.search(cells))
    return not layout.is_vcf and is_blank and any(map(_TOTAL.search, row.cells[:3]))


def _whole_lines(stream: IO[bytes], size: int) -> bytes:
    """Blank lines at the file's end are left out, so that they do not make it irregular."""
    text = stream.read(size)
    rest = stream.readline(limits.MAX_LINE_BYTES)
    if not rest and text.endswith((b"\n\n", b"\n\r\n")):
        return text.rstrip(b"\r\n")
    return text + rest


def _delimiter_of(line: bytes, cells: list[str]) -> str | None:
    """The delimiter at which a plain split gives what the general reader found."""
    for delimiter in "\t,; ":
        found = line.decode(errors="replace").rstrip("\r\n").rstrip(delimiter).split(delimiter)
        if [cell.strip(_PADDING) for cell in found] == [cell.strip(_PADDING) for cell in cells]:
            return delimiter
    return None


def _parse(text: bytes, delimiter: str, width: int, columns: list[int]) -> dict[int, Text] | None:
    has_comments = b"#" in text and (text.startswith(b"#") or b"\n#" in text)
    if has_comments or b"\0" in text:
        return None
    present = [column for column in columns if column < width]
    names, is_ascii = list(map(str, present)), text.isascii()
    parsing = csv.ParseOptions(delimiter=delimiter, quote_char=False, ignore_empty_lines=False)
    converting = csv.ConvertOptions(
        include_columns=names, column_types=dict.fromkeys(names, pa.string()), check_utf8=not is_ascii
    )
    # Pieces that fit the processor's cache are quicker, but no line may be longer than one.
    for piece in (min(_CACHE_BYTES * (1 + width // 64), BLOCK_BYTES), len(text) + 1):
        reading = csv.ReadOptions(column_names=list(map(str, range(width))), block_size=piece, use_threads=False)
        with suppress(pa.ArrowInvalid):
            table = csv.read_csv(pa.BufferReader(text), reading, parsing, converting)
            break
    else:
        return None
    cells = {column: _whole(cells) for column, cells in zip(present, table.columns, strict=True)}
    if b" " in text or b'"' in text or not is_ascii:
        cells = {column: _trimmed(cell) for column, cell in cells.items()}
    if not lengths(cells[present[0]]).all() or holds(cells[present[0]], "\ufeff".encode()):
        return None
    return cells | {column: blanks(len(table)) for column in columns if column >= width}


def _whole(cells: pa.ChunkedArray) -> Text:
    return cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks()


def _trimmed(cells: Text) -> Text:
    return pc.utf8_trim(cells, _PADDING) if holds(cells, b" ", b'"', b"\xa0", b"\n") else cells


def _bytes_done(stream: IO[bytes]) -> int:
    return getattr(stream, "fileobj", stream).tell()


def _is_record(row: Row, layout: Layout, widths: range) -> bool:
    place = f"{layout.path}, line {row.line}"
    if "\0" in "".join(row.cells):
        raise InputError(f"{place}: zero bytes in the text, so the file is damaged. Copy it again.")
    if row.is_comment:
        # Files that were joined with `cat` repeat their header.
        if layout.names and is_vcf_header(row.cells) and names_in(row) != layout.names:
            raise InputError(f"{place}: a second #CHROM line, with other columns. Give the joined files one by one.")
        return False
    if _is_total(row, layout):
        logger.info("%s: left out, as a row of totals.", place)
        return False
    if len(row.cells) not in widths:
        expected = f"{'the header has' if layout.names else 'the first lines have'} {layout.width}"
        cause = "The line is cut short" if len(row.cells) < widths.start else "Two lines may have run together"
        raise InputError(f"{place}: {len(row.cells)} columns, but {expected}. {cause}: repair the file.")
    return True


def _block_of(rows: list[Row], path: Path, columns: list[int]) -> Block:
    cells = {
        column: pa.array([row.cells[column] if column < len(row.cells) else "" for row in rows], pa.string())
        for column in columns
    }
    return Block(path, np.array([row.line for row in rows]), {column: _trimmed(cells[column]) for column in columns})


def _check_ending(layout: Layout, line: int) -> None:
    """A file that was cut leaves a trace, unless it is plain text that was cut between two lines."""
    with layout.path.open("rb") as stream:
        start = stream.read(14)
        stream.seek(max(stream.seek(0, os.SEEK_END) - 2**16, 0))
        tail = stream.read()
    place = f"{layout.path}, line {line}" if line else f"{layout.path}, header"
    if start.startswith(b"\x1f\x8b\x08\x04") and start.endswith(b"BC") and not tail.endswith(_BGZF_END):
        raise InputError(f"{place}: cut short, as bgzip's end mark is missing after it. Copy the file again.")
    if not tail or start.startswith((b"\x1f\x8b", b"PK\x03\x04", b"BCF\x02")) or tail.rstrip(b"\0 ")[-1:] in b"\r\n":
        return
    *earlier, last = [text.split(b"\t") for text in tail.splitlines()[-2:]]
    # The last line of a quoted cell is no row.
    closes_cell = b"".join(last).count(b'"') % 2 and not tail.count(b'"') % 2
    is_short = earlier and len(last) < min(len(earlier[0]), layout.width) and not closes_cell
    if is_short or (layout.is_vcf and _ends_early(last, layout)):
        raise InputError(
            f"{place}: cut short. Copy the file again; or, if the line is whole, end it with a line break."
        )
    warn(f"{place}: the file ends without a line break. If it was cut short, calls are missing: copy it again.")


def _ends_early(cells: list[bytes], layout: Layout) -> bool:
    if not layout.head or not cells[-1]:
        return True
    return len(cells) > 9 and cells[-1].count(b":") < cells[8].count(b":") and _fills_format(layout)


def _fills_format(layout: Layout) -> bool:
    """Whether the last column has all of FORMAT's fields in the records before the last."""
    rows = [row.cells for row in layout.head[:-1] if len(row.cells) > 9]
    return bool(rows) and all(cells[-1].count(":") == cells[8].count(":") for cells in rows)
