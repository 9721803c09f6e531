"""How a tumour's first printed page is made to hold all that it has to say.

The page has no scripts to measure with, so heights are estimated, in points, for tumour.css and a very wide font.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from starkmeans.presentation.profile.tumour import Process, Tumour

MOST_WARNINGS, _WARNING_LINES = 16, 24
_PAGE, _HEADINGS_AND_NOTES = 765, 245
_LONG_NAME, _SECOND_TITLE_LINE, _PASSED_OVER = 28, 19, 33
_BURDEN, _PROCESS, _FURTHER_LINE, _WITH_MEANING = 15, 27, 11, 47
_SHARE_LETTERS, _COLUMN_LETTERS = 12, 66
_MANY_SETS, _NARROW_NAME_LETTERS = 4, 24
_STORY_LINE, _STORY_LETTERS = 13.5, 70
_WARNING_LINE, _WARNING_LETTERS = 10.5, 100


class Sheet(NamedTuple):
    zoom: float
    warning_lines: int  # the most of each warning
    has_meanings: bool  # whether there is room to say what each process is
    name_lines: dict[Process, int]  # the most that each process's name may take


def first_sheet(tumour: Tumour, story: Sequence[str], warnings: Sequence[str]) -> Sheet:
    most_lines = max(_WARNING_LINES // max(len(warnings), 1), 1)
    warning_lines = sum(min(_lines(one, _WARNING_LETTERS), most_lines) for one in warnings[: MOST_WARNINGS + 1])
    printed = [process for process in tumour.processes if process not in tumour.unprinted]
    n_sets = len(tumour.fits)
    names = {process: _name_lines(process, n_sets) for process in tumour.processes}
    rows = {one: _PROCESS + _FURTHER_LINE * max(_may_wrap(one, n_sets), names[one] - 2) for one in printed}
    height = (
        _HEADINGS_AND_NOTES
        + _SECOND_TITLE_LINE * (len(tumour.name) > _LONG_NAME)
        + _PASSED_OVER * bool(tumour.results.summary.get("passed_over"))
        + _STORY_LINE * sum(_lines(paragraph, _STORY_LETTERS) for paragraph in story)
        + _WARNING_LINE * warning_lines
        + _BURDEN * len(tumour.burdens)
        + sum(rows.values())
    )
    meanings = sum(_WITH_MEANING - row for process, row in rows.items() if process.is_established)
    has_meanings = n_sets < _MANY_SETS and height + meanings <= _PAGE
    return Sheet(round(min(_PAGE / height, 1), 2), most_lines, has_meanings, names)


def _name_lines(process: Process, n_sets: int) -> int:
    """Beside many sets the column is narrow, so a long name and the words "not confirmed" each need a further line."""
    return 2 if n_sets < _MANY_SETS else 2 + (len(process.name) > _NARROW_NAME_LETTERS) + process.is_unconfirmed


def _may_wrap(process: Process, n_sets: int) -> bool:
    """Whether its signatures' names may take a second line, in a column that is narrower the more sets there are."""
    letters = max(sum(len(row.signature) + 3 for row in part.signatures) for part in process.parts.values())
    return letters + _SHARE_LETTERS > _COLUMN_LETTERS / (n_sets + 0.5)


def _lines(text: str, letters: int) -> int:
    return math.ceil(len(text) / letters)
