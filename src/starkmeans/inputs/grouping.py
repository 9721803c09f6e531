"""From samples to groups."""

import logging
from collections.abc import Mapping, Sequence

import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, listed, quoted, suggestion, warn
from starkmeans.inputs.counts import other_channels

logger = logging.getLogger(__name__)

_MANY_COLUMNS = 50


def group_samples(
    counts: pd.DataFrame,
    sheet: Mapping[str, str] | None = None,
    exclude: Sequence[str] = (),
    sheet_name: object = "The sample sheet",
) -> Cohort:
    """Give each sample its group, and leave out those that are excluded or have no mutations."""
    samples = list(counts.columns)
    groups = _groups_from_names(samples) if sheet is None else sheet
    known = set(samples) | {groups[sample] for sample in samples if sample in groups}
    for entry in exclude:
        if entry not in known:
            raise InputError(
                f"exclude: {quoted(entry)} is no group or sample.{suggestion(entry, known)} Correct or remove it."
            )
    excluded = set(exclude)
    kept = [sample for sample in samples if sample not in excluded and groups.get(sample) not in excluded]
    if missing := [sample for sample in kept if sample not in groups]:
        raise InputError(
            f"{sheet_name} has no group for {listed(missing)}.{suggestion(missing[0], set(groups) - set(samples))} "
            "Add a line for each, or name them in `exclude`."
        )
    if sheet is not None:
        unused = len(set(sheet) - set(samples))
        logger.info(
            "Groups come from the sample sheet%s.", f", {unused:,} of whose samples have no counts" * bool(unused)
        )
    if len(kept) < len(samples):
        logger.info("%d samples are excluded.", len(samples) - len(kept))

    has_mutations = dict(zip(samples, counts.to_numpy().any(axis=0), strict=True))
    if empty := [sample for sample in kept if not has_mutations[sample]]:
        warn(f"Left out for having no mutations: {listed(empty, 30)}.")
    kept = [sample for sample in kept if has_mutations[sample]]
    return Cohort(counts if len(kept) == len(samples) else counts[kept], [groups[sample] for sample in kept])


def group_new_samples(
    counts: pd.DataFrame, source: str, channels: Sequence[str], sheet: Mapping[str, str] | None, sheet_name: object
) -> Cohort:
    """`group_samples` for counts that are to be scored under a model of these channels."""
    if list(counts.index) != list(channels):
        raise other_channels(source, counts.index, "the model", channels)
    cohort = group_samples(counts, sheet, sheet_name=sheet_name)
    if not cohort.groups:
        raise InputError(f"{source}: no sample has any mutation. Check the table.")
    return cohort


def _groups_from_names(samples: list[str]) -> dict[str, str]:
    prefixes = {sample: sample.partition("::")[0].strip() for sample in samples if "::" in sample}
    groups = {sample: prefixes.get(sample) or sample for sample in samples}
    if not prefixes:
        logger.info("With no sample sheet and no names like 'Type::sample', each column is its own group.")
    else:
        logger.info("Groups come from the part of each sample's name before '::'.")
        if plain := [sample for sample in samples if sample not in prefixes]:
            warn(f"With no 'Type::' in their names, {listed(plain)} are groups of their own. Is a sheet needed?")
    return groups


def suggest_sheet(cohort: Cohort) -> None:
    if len(cohort.groups) == len(set(cohort.groups)) > _MANY_COLUMNS:
        warn(
            f"Each of the {len(cohort.groups):,} columns is its own group, but the method is meant for sums by "
            "cancer type. Give a sample sheet as `samples`."
        )
