"""Numbers as spreadsheets and R write them."""

import re

import numpy as np
from numpy.typing import NDArray

from starkmeans.errors import InputError, quoted

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_CLEARLY_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?:(?:[ '’\u00a0\u202f]\d{3})+(?:[.,]\d+)?|(?:,\d{3})+\.\d+|(?:,\d{3}){2,})"
)
_GROUPED_WITH_POINTS = re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})")
_MAYBE_GROUPED = re.compile(r"(?<!\S)[1-9]\d{0,2}[.,]\d{3}(?!\S)")


def parse_number(cell: str) -> float:
    """NaN unless the cell is a number. A single comma is a decimal one."""
    text = cell.strip()
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if _GROUPED_WITH_POINTS.fullmatch(text):
        return float(text.replace(".", "").replace(",", "."))
    if _CLEARLY_GROUPED.fullmatch(text):
        digits = re.sub(r"[^\d.,]", "", text)
        return float(digits.replace(",", "." if digits != text else ""))
    return np.nan


def is_number(cell: str) -> bool:
    return not np.isnan(parse_number(cell))


class NumberReader:
    """Reads a table's rows, and notices when `1,234` or `1.234` could as well be over a thousand."""

    def __init__(self) -> None:
        self._decimal_marks: set[str] = set()
        self._doubtful: dict[str, tuple[int, str]] = {}
        self._has_whole_numbers = False

    def read(self, line: int, cells: list[str]) -> NDArray[np.float64]:
        """NaN stands for a cell that is not a number."""
        joined = " ".join(cells)
        self._has_whole_numbers |= joined.count(".") + joined.count(",") < len(cells)
        for mark in ".,":
            if mark in joined and mark not in self._decimal_marks:
                self._note(mark, line, cells)
        if "_" not in joined:
            try:
                return np.array(cells, np.float64)
            except ValueError:
                pass
        return np.array([parse_number(cell) for cell in cells])

    def check(self, source: object) -> None:
        for mark, (line, cell) in self._doubtful.items():
            if mark not in self._decimal_marks and self._has_whole_numbers:
                raise InputError(
                    f"{source}, line {line}: {quoted(cell)} could be {cell.replace(mark, '')} or a fraction. "
                    "Save the table without thousands separators, or with another number of decimals."
                )

    def _note(self, mark: str, line: int, cells: list[str]) -> None:
        for cell in (cell.strip() for cell in cells if mark in cell):
            if _MAYBE_GROUPED.fullmatch(cell):
                self._doubtful.setdefault(mark, (line, cell))
            elif _PLAIN.fullmatch(cell):
                self._decimal_marks.add(mark)
                return
