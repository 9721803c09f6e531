"""Where each sample comes from: its tissue, its patient, and how much of the genome was read.

This is the one way to those fields of a cohort, for the workflow and for Python.
"""

import logging
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, TypeAlias

import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, listed, quoted, suggestion, warn
from starkmeans.inputs.cohorts.duplicates import near_duplicates
from starkmeans.inputs.cohorts.grouping import type_in_name
from starkmeans.inputs.sheets.sheet import is_missing
from starkmeans.inputs.sheets.tissue_names import AUTO, TissueNames, tissues_to_learn

logger = logging.getLogger(__name__)

Names: TypeAlias = str | Mapping[str, str | None] | pd.Series | None
"""One name for all samples, or one for each by the sample's name."""
Megabases: TypeAlias = float | Mapping[str, float] | pd.Series | None

_MOST_MEGABASES = 20_000
"""More than any genome that is sequenced for its mutations. A larger number is one of bases."""

_NO_PATIENT = ("unknown", "none", "?")
_SETS_SHOWN = 10


def with_tissues(
    cohort: Cohort, tissue: Names, atlas_tissues: Sequence[str] | None, *, has_groups: bool, sheet: object = None
) -> Cohort:
    """A sample with no tissue stated takes that of its group's name, if that is a tissue's.

    Args:
        atlas_tissues: None if no atlas applies. Tissues then only say which samples share a prior.
        has_groups: whether groups were given. If not, only a name like `Type::sample` has one.
        sheet: the file whose column `tissue` is, if it is one. Its unknown names are only warned of.
    """
    names = TissueNames(atlas_tissues or ())
    if isinstance(tissue, str) and tissue != AUTO:
        return replace(cohort, tissues=[names.check(tissue)] * len(cohort.groups))
    stated = stated_names(None if isinstance(tissue, str) else tissue, cohort, "`tissue`")
    meant = {name: names.stated(name) for name in sorted(set(stated) - {""})}
    if atlas_tissues is not None and (unknown := [name for name, found in meant.items() if found is None]):
        if sheet is None:
            raise InputError(f"`tissue`: {names.unknown(unknown)} Give one of these, or `none`.")
        warn(
            f"{sheet}: {names.unknown(unknown)} For those samples the atlas is averaged over its tissues. Correct the "
            "column `tissue`, or give one `tissue` for all."
        )
    groups = _group_names(cohort, has_groups)
    of_group = names.of_groups(set(groups))
    of_name = {name: name if found is None else found for name, found in meant.items()}
    tissues = [of_name[name] if name else of_group[group] for name, group in zip(stated, groups, strict=True)]
    return replace(cohort, tissues=tissues)


def with_tissues_to_learn(cohort: Cohort, tissue: Names, *, has_groups: bool) -> Cohort:
    """As `with_tissues`, but any name that is stated is a tissue. If none is stated, the groups are the tissues."""
    groups = _group_names(cohort, has_groups)
    stated = groups if tissue is None else stated_names(tissue, cohort, "`tissue`")
    of_name, of_group = tissues_to_learn(stated, are_groups=tissue is None), TissueNames().of_groups(set(groups))
    tissues = [of_name.get(name, "") if name else of_group[group] for name, group in zip(stated, groups, strict=True)]
    return replace(cohort, tissues=tissues)


def _group_names(cohort: Cohort, has_groups: bool) -> list[str]:
    """The groups, with "" for a sample that is only its own."""
    return cohort.groups if has_groups else list(map(type_in_name, cohort.samples.columns.tolist()))


def stated_patients(cohort: Cohort, patients: Names) -> list[str]:
    return ["" if name.lower() in _NO_PATIENT else name for name in stated_names(patients, cohort, "`patients`")]


def with_patients(cohort: Cohort, patients: Names) -> Cohort:
    """Near-duplicates that have no patient get one, with a warning. A patient that is stated always stands."""
    samples = cohort.samples.columns.tolist()
    stated = stated_patients(cohort, patients)
    patient_of, taken = dict(zip(samples, stated, strict=True)), set(stated)
    unmarked, disputed = [], []
    for related in near_duplicates(cohort.samples):
        theirs = {patient_of[sample] for sample in related}
        if "" in theirs:
            unmarked.append(related)
            patient = min(theirs - {""}, default=None) or _unused(related[0], taken)
            patient_of |= {sample: patient for sample in related if not patient_of[sample]}
        elif len(theirs) > 1:
            disputed.append(related)
    if unmarked:
        warn(
            f"These samples seem to share most of their mutations, and are taken as one patient's: {_sets(unmarked)}. "
            "Say whose each sample is in a `patient` column of the sample sheet (in Python, `patients`), or leave the "
            "copies out."
        )
    if disputed:
        logger.info("Kept as different patients', though they seem to share most mutations: %s.", _sets(disputed))
    return replace(cohort, patients=list(patient_of.values()))


def with_megabases(cohort: Cohort, megabases: Megabases) -> Cohort:
    if megabases is None or isinstance(megabases, Real | str):
        return replace(cohort, megabases=[_checked_megabases(megabases)] * len(cohort.groups))
    return replace(cohort, megabases=list(map(_checked_megabases, _by_sample(megabases, cohort, "`megabases`"))))


def _checked_megabases(value: Any) -> float:
    """nan if it is not stated."""
    if pd.isna(value):
        return math.nan
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) <= _MOST_MEGABASES:
        raise InputError(
            f"`megabases`: {quoted(value)} cannot be used. Give the millions of bases that the assay covers, as a "
            f"number above 0 and up to {_MOST_MEGABASES:,}, such as 1.2 for a panel."
        )
    return float(value)


def stated_names(names: Names, cohort: Cohort, argument: str) -> list[str]:
    """As text, with "" for a missing one."""
    if names is None or isinstance(names, str):
        return [names or ""] * len(cohort.groups)
    texts = ["" if pd.isna(name) else str(name).strip() for name in _by_sample(names, cohort, argument)]
    missing = set(filter(is_missing, set(texts)))
    return ["" if text in missing else text for text in texts]


def tissues_line(cohort: Cohort) -> str:
    """How many samples each tissue has, the largest first."""
    sizes = sorted(Counter(cohort.tissues or ()).items(), key=lambda item: (not item[0], -item[1], item[0]))
    shown = [f"{quoted(tissue) if tissue else 'none known'} ({size:,})" for tissue, size in sizes]
    return f"Tissues: {listed(shown, 30, str)}."


def _by_sample(values: Any, cohort: Cohort, argument: str) -> list[Any]:
    """None for a sample that has no entry. That may be meant, or its name may be spelled in another way."""
    if not isinstance(values, Mapping | pd.Series):
        raise InputError(f"{argument} must be one value for all samples, or a Series or dict by the samples' names.")
    given: dict[str, Any] = {}
    for sample, value in values.items():
        if str(first := given.setdefault(str(sample), value)) != str(value):
            raise InputError(f"{argument}: {quoted(sample)} has both {quoted(first)} and {quoted(value)}. Keep one.")
    samples = cohort.samples.columns.tolist()
    absent = [sample for sample in samples if sample not in given]
    if absent and (others := set(given) - set(samples)):
        lack = f"{argument} has no entry for {listed(absent)}.{suggestion(absent[0], others)}"
        if len(absent) == len(samples):
            raise InputError(f"{lack} Index it by the samples' names.")
        warn(f"{lack} Give each sample an entry, which may be a missing value.")
    return [given.get(sample) for sample in samples]


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name


def _sets(sets: list[list[str]]) -> str:
    more = f"; and {len(sets) - _SETS_SHOWN:,} more sets" * (len(sets) > _SETS_SHOWN)
    return "; ".join(map(listed, sets[:_SETS_SHOWN])) + more
