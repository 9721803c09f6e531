"""Numbers as spreadsheets and R write them."""

import logging
import re

import numpy as np
from numpy.typing import NDArray

from starkmeans.errors import InputError, quoted, warn

logger = logging.getLogger(__name__)

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_CLEARLY_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?:(?:[ '’\u00a0\u202f]\d{3})+(?:[.,]\d+)?|(?:,\d{3})+\.\d+|(?:,\d{3}){2,})"
)
_GROUPED_WITH_POINTS = re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})")
_MAYBE_GROUPED = re.compile(r"(?<!\S)[1-9]\d{0,2}[.,]\d{3}(?!\S)")
_LEAST_GROUPED = {",": 2, ".": 10}
"""Fewer such cells could be a slip, or fractions that happen to have three decimals."""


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


def parse_measures(cells: list[str]) -> list[float]:
    """A column of measurements, with NaN for what is no number. Unlike a count, `1.234` is most likely a fraction."""
    doubtful = {cell for cell in cells if _MAYBE_GROUPED.fullmatch(cell.lstrip("+-"))}
    clear = [cell for cell in set(cells) - doubtful if _PLAIN.fullmatch(cell)]
    decimal_marks = {mark for mark in ".," if any(mark in cell for cell in clear)}
    # Beside 900, though, `1.234` may well be over a thousand.
    marks = ",." if not decimal_marks and any(100 <= abs(parse_number(cell)) < 1000 for cell in clear) else ","
    unsettled = sorted(cell for cell in doubtful if cell[-4] in marks)
    if unsettled and len(decimal_marks) != 1:
        raise InputError(
            f"{quoted(unsettled[0])} could be {unsettled[0][:-4]}{unsettled[0][-3:]} or a fraction. Write the column "
            "without thousands separators, or with another number of decimals."
        )
    grouping = "." if decimal_marks == {","} else ","
    return [parse_number(cell.replace(grouping, "") if cell in doubtful else cell) for cell in cells]


class NumberReader:
    """Reads a table's rows, and settles from all of them whether `1,234` or `1.234` is over a thousand."""

    def __init__(self) -> None:
        self._decimal_marks: set[str] = set()
        self._grouping_marks: set[str] = set()
        self._doubtful: dict[str, dict[int, list[int]]] = {".": {}, ",": {}}  # the columns on each line
        self._examples: dict[str, tuple[int, str]] = {}

    def read(self, line: int, cells: list[str]) -> NDArray[np.float64]:
        """NaN stands for a cell that is not a number."""
        joined = ";".join(cells)
        if _are_digits(joined, len(cells)):
            return np.fromstring(joined, np.int64, sep=";").astype(np.float64)
        for mark in ".,":
            if mark in joined and mark not in self._decimal_marks:
                self._note(mark, line, cells)
        if "_" not in joined:
            try:
                return np.array(cells, np.float64)
            except ValueError:
                pass
        return np.array([parse_number(cell) for cell in cells])

    def settle(self, values: NDArray[np.float64], lines: list[int], channel_axis: int, source: object) -> None:
        """Turn the doubtful cells, which were read as fractions, into thousands if the table makes that plain."""
        for mark, (line, cell) in self._examples.items():
            if mark in self._decimal_marks:
                continue
            doubtful = np.zeros(values.shape, np.bool_)
            for row, number in enumerate(lines):
                doubtful[row, self._doubtful[mark].get(number, [])] = True
            is_proven = mark in self._grouping_marks or bool(self._decimal_marks)
            stands_alone = (doubtful | np.isnan(values)).all()
            if mark == "." and stands_alone and not is_proven:
                continue
            whole = cell.replace(mark, "")
            if not (is_proven or _look_grouped(mark, doubtful, values, channel_axis)):
                raise InputError(
                    f"{source}, line {line}: {quoted(cell)} could be {whole} or a fraction. "
                    "Save the table without thousands separators, or with another number of decimals."
                )
            values[doubtful] = np.round(1000 * values[doubtful])
            note = (
                f"{source}: {quoted(mark)} is read as a thousands separator: {quoted(cell)} on line {line} is {whole}."
            )
            if stands_alone:
                warn(f"{note} If it is a fraction, save the table with decimal points.")
            else:
                logger.info(note)

    def _note(self, mark: str, line: int, cells: list[str]) -> None:
        for column, cell in ((column, cell.strip()) for column, cell in enumerate(cells) if mark in cell):
            if _MAYBE_GROUPED.fullmatch(cell):
                self._doubtful[mark].setdefault(line, []).append(column)
                self._examples.setdefault(mark, (line, cell))
            elif is_number(cell):
                if re.search(r"[.,]", cell.partition(mark)[2]):
                    self._grouping_marks.add(mark)
                else:
                    self._decimal_marks.add(mark)
                    return


def _are_digits(joined: str, n_cells: int) -> bool:
    """Whether every cell is digits alone, as nearly all counts are. numpy reads such a row several times faster."""
    if not joined.isascii() or ";;" in f";{joined};":
        return False
    return joined.encode().translate(None, b"0123456789") == b";" * (n_cells - 1)


def _look_grouped(mark: str, doubtful: NDArray[np.bool_], values: NDArray[np.float64], channel_axis: int) -> bool:
    """Whether the mark stands in several cells, and in just those of a sample that would have four digits or more."""
    has_marks = doubtful.any(axis=channel_axis)
    if doubtful.sum() < _LEAST_GROUPED[mark] or (has_marks & (values >= 1000).any(axis=channel_axis)).any():
        return False
    # A sample with a point in every cell may well be one of means, to three decimals.
    return mark == "," or bool((has_marks & ~doubtful.all(axis=channel_axis)).any())
