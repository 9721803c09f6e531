"""What a sample sheet says of the samples at hand: their groups, assays, tissues and patients."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from starkmeans.errors import InputError, listed, quoted, suggestion, warn
from starkmeans.inputs.files.numbers import is_number
from starkmeans.inputs.sheets.matching import Entries
from starkmeans.inputs.sheets.sheet import (
    GROUP_HEADINGS,
    PATIENT_HEADINGS,
    Sheet,
    is_missing,
    look_measured,
    plain,
    read_sheet,
)

logger = logging.getLogger(__name__)

Matches = dict[str, list[int]]
"""The rows of each sample that the sheet has."""


@dataclass(frozen=True)
class Annotations:
    """By sample. A value is None where its cell is missing, and a field is None where the sheet lacks the column."""

    groups: dict[str, str | None] | None = None
    assays: dict[str, str | None] | None = None
    tissues: dict[str, str | None] | None = None
    patients: dict[str, str | None] | None = None
    are_groups_patients: bool = False

    @property
    def has_types(self) -> bool:
        """Whether the groups could be named after tissues."""
        return self.groups is not None and not self.are_groups_patients


def read_groups(
    path: str | Path, samples: Iterable[str], *, sample_column: str | None = None, group_column: str | None = None
) -> pd.Series:
    """Give each sample its group from a sample sheet, as the workflow does.

    Args:
        path: a sheet in any form of docs/input-formats.md, such as the GDC's, cBioPortal's, PCAWG's or maftools'.
        samples: the names to look up, such as the columns of `read_counts`. TCGA barcodes may be cut short.
        sample_column, group_column: the headings of the two columns, if they are not to be found by themselves.

    Returns:
        The groups, indexed by `samples`. A group that the sheet gives as `NA` or a blank is a missing value, and
        `ClusterModel.fit` leaves its sample out.

    Raises:
        InputError: if a column cannot be found, or a sample is not in the sheet or matches entries that disagree.
    """
    names = [samples] if isinstance(samples, str) else list(map(str, samples))
    sheet = read_sheet(path, sample_column, group_column)
    groups = annotate(sheet, names, sample_column, group_column).groups
    if groups is None:
        raise sheet.lacks_groups()
    if missing := [name for name in names if groups[name] is None]:
        warn(f"{path} gives no group for {listed(missing, 30)}. A fit leaves such samples out.")
    return pd.Series([groups[name] for name in names], pd.Index(names, name="sample"), name="group")


def annotate(
    sheet: Sheet,
    samples: list[str],
    sample_column: str | None = None,
    group_column: str | None = None,
    excluded: Collection[str] = (),
    with_origins: bool = False,
) -> Annotations:
    """Look the samples up, `with_origins` for their tissues and patients too. The `excluded` need not be there."""
    names, matches = match_samples(sheet, samples, sample_column)
    groups = sheet.group_column(group_column, names, is_optional=with_origins)
    if absent := [sample for sample in samples if sample not in matches and sample not in excluded]:
        raise InputError(
            f"{sheet.path} has no group for {listed(absent)}: its column {quoted(sheet.headings[names])} lacks them."
            f"{suggestion(absent[0], set(sheet.cells(names)) - set(samples))} Add a line for each, name them in "
            "`exclude`, or choose another column with `sample_column`."
        )
    assays = sheet.named("assay", "assay") if sheet.headed(["assay"]) else None
    tissues, patients = (
        sheet.first_headed(headings, names) if with_origins else None for headings in (["tissue"], PATIENT_HEADINGS)
    )
    used = {"samples": names, "groups": groups, "assays": assays, "tissues": tissues, "patients": patients}
    told = ", ".join(f"{what} from {quoted(sheet.headings[at])}" for what, at in used.items() if at is not None)
    logger.info("%s: %s.", sheet.path, told)
    if groups is None and with_origins:
        logger.info("%s: no column is taken as the groups. If one holds them, name it in `group_column`.", sheet.path)
    if loose := sum(sheet.rows[rows[0]].cells[names] != sample for sample, rows in matches.items()):
        logger.info("%s: samples matched by a part of their name or barcode: %s.", sheet.path, f"{loose:,}")
    if unused := len(sheet.rows) - len({row for rows in matches.values() for row in rows}):
        logger.info("%s: rows of samples with no counts: %s.", sheet.path, f"{unused:,}")

    found = Annotations(
        groups=None if groups is None else _values(sheet, names, groups, matches, excluded),
        assays=None if assays is None else _values(sheet, names, assays, matches, excluded),
        tissues=None if tissues is None else _agreed_values(sheet, tissues, matches, excluded),
        patients=None if patients is None else _agreed_values(sheet, patients, matches, excluded),
        are_groups_patients=groups is not None and groups == patients,
    )
    if groups is not None and found.groups:
        given = [group for group in found.groups.values() if group]
        _check_spellings(sheet, given)
        _check_numbers(sheet, groups, given, is_meant=bool(group_column) or plain(sheet.headings[groups]) == "group")
        if not group_column:
            _check_rivals(sheet, groups, matches)
    return found


def match_samples(sheet: Sheet, samples: list[str], sample_column: str | None = None) -> tuple[int, Matches]:
    """The likeliest column that has any of the samples; or else, whatever its heading, the one that has the most.

    A column of patients may have more of them than that of samples, but would give one tumour another's row.
    """
    headed = sheet.sample_columns(sample_column)
    others = [] if sample_column else [at for at in range(len(sheet.headings)) if at not in headed]
    tried: dict[int, Matches] = {}
    for column in headed + others:
        entries = Entries(sheet.cells(column))
        tried[column] = {sample: rows for sample in samples if (rows := entries.rows_of(sample))}
        if column in headed and tried[column]:
            return column, tried[column]
    best = max(tried, key=lambda column: len(tried[column]))
    if samples and not tried[best]:
        where = f"the column {quoted(sheet.headings[best])} has none" if sample_column else "no column has any"
        example = next(filter(None, sheet.cells(best)), "")
        raise sheet.refusal(
            f"{where} of the samples, which are {listed(samples, 3)}; {quoted(sheet.headings[best])} has names like "
            f"{quoted(example)}. Give the sheet a column of the samples' names, and name it in `sample_column`."
        )
    return best, tried[best]


def _values(
    sheet: Sheet, names: int, column: int, matches: Matches, excluded: Collection[str]
) -> dict[str, str | None]:
    """Each sample's cell in a column, on which all of its rows must agree."""
    cells = [None if is_missing(cell) else cell for cell in sheet.cells(column)]
    values = {}
    for sample, (first, *more) in matches.items():
        other = next((row for row in more if cells[row] != cells[first]), None)
        if other is None:
            values[sample] = cells[first]
        elif sample not in excluded:
            raise _disagreement(sheet, sample, names, column, (first, other))
    return values


def _agreed_values(sheet: Sheet, column: int, matches: Matches, excluded: Collection[str]) -> dict[str, str | None]:
    """For a column that a run can do without: a sample whose rows disagree has no value."""
    cells = sheet.cells(column)
    found = {sample: {cells[row] for row in rows if not is_missing(cells[row])} for sample, rows in matches.items()}
    if disputed := [sample for sample, values in found.items() if len(values) > 1 and sample not in excluded]:
        warn(
            f"{sheet.path}: the rows of {listed(disputed)} disagree in the column {quoted(sheet.headings[column])}, "
            "which is passed over for these samples. Keep one row for each."
        )
    return {sample: values.pop() if len(values) == 1 else None for sample, values in found.items()}


def _disagreement(sheet: Sheet, sample: str, names: int, column: int, rows: tuple[int, int]) -> InputError:
    one, other = (sheet.rows[row] for row in rows)
    both = f"both {quoted(one.cells[column])} and {quoted(other.cells[column])}"
    if one.cells[names] == other.cells[names]:
        return InputError(f"{sheet.path}, line {other.line}: {quoted(one.cells[names])} is in {both}. Keep one.")
    return InputError(
        f"{sheet.path}, lines {one.line} and {other.line}: {quoted(sample)} is ambiguous. It matches "
        f"{quoted(one.cells[names])} and {quoted(other.cells[names])}, and so is in {both}. Add a line with its "
        "exact name, or name it in `exclude`."
    )


def _check_spellings(sheet: Sheet, groups: list[str]) -> None:
    alike = defaultdict(list)
    for group in dict.fromkeys(groups):
        # The signs of `ER+` and `ER-`, and the point of `1.5`, carry meaning.
        alike[plain(group), *re.findall(r"[+<>]|-(?!\s*\w)|(?<=\d)\.(?=\d)", group)].append(group)
    if sets := [" and ".join(map(quoted, spellings)) for spellings in alike.values() if len(spellings) > 1]:
        warn(
            f"{sheet.path}: these groups differ only in case, spacing or punctuation, and are kept apart: "
            f"{'; '.join(sets[:10])}. If they are the same, spell them alike."
        )


def _check_numbers(sheet: Sheet, column: int, groups: list[str], is_meant: bool) -> None:
    distinct = list(dict.fromkeys(groups))
    if distinct and all(map(is_number, distinct)) and (look_measured(groups) or not is_meant):
        warn(
            f"{sheet.path}: the column {quoted(sheet.headings[column])} was taken as the group, but holds numbers "
            f"({listed(distinct, 3)}). Each number is a group of its own. Name the right column in `group_column`."
        )


def _check_rivals(sheet: Sheet, column: int, matches: Matches) -> None:
    """Another likely column matters if it would divide these samples, and differently."""

    def division(at: int) -> list[int]:
        numbers: dict[str, int] = {}
        return [numbers.setdefault(sheet.rows[rows[0]].cells[at], len(numbers)) for rows in matches.values()]

    taken, headed = division(column), sheet.headed(GROUP_HEADINGS)
    if column in sheet.headed(["group", "groups"]):
        # Beside it, `tissue` has a meaning of its own.
        headed = [at for at in headed if at not in sheet.headed(["tissue"])]
    if rivals := [at for at in headed if any(other := division(at)) and other != taken]:
        warn(
            f"{sheet.path}: the groups come from the column {quoted(sheet.headings[column])}, but "
            f"{listed(sheet.headings[at] for at in rivals)} could give them too. Choose with `group_column`."
        )
