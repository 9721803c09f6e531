"""From settings to checked cohorts: the same for the first look at the inputs and for the jobs."""

from collections.abc import Sequence

import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, warn
from starkmeans.inputs.checks import check_groups
from starkmeans.inputs.counts import read_counts
from starkmeans.inputs.grouping import group_new_samples, group_samples, suggest_sheet
from starkmeans.inputs.sheets import read_sheet
from starkmeans.model.denoise import Prepared, prepare
from starkmeans.pipeline.settings import Settings, checksums_of
from starkmeans.storage.cohorts import read_counted


def load_samples(settings: Settings, counted: Sequence[str]) -> tuple[pd.DataFrame, dict[str, str]]:
    """Channels by samples, from the tables or from the `counted` calls, and the checksums of the inputs."""
    if settings["calls"]:
        samples, _, checksums = load_counted(counted)
    else:
        samples, checksums = read_counts(settings["counts"]), checksums_of(settings, "counts")
    return samples, checksums | checksums_of(settings, "samples")


def load_counted(counted: Sequence[str]) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
    """The counts, tally and checksums of all counting jobs. Their warnings are raised again."""
    from starkmeans.inputs.calls.counter import SampleCounts
    from starkmeans.inputs.calls.counting import combine_samples

    samples, warnings, checksums = read_counted(counted)
    for warning in warnings:
        warn(warning)
    return *combine_samples([SampleCounts(**sample) for sample in samples]), checksums


def load_cohort(samples: pd.DataFrame, settings: Settings) -> tuple[Cohort, Prepared]:
    """Group the samples, refuse a cohort that cannot be fitted, and warn about a doubtful one."""
    sheet = settings["samples"]
    cohort = group_samples(samples, sheet and read_sheet(sheet), settings["exclude"], sheet)
    try:
        prepared = prepare(cohort.counts, settings["clusters"])
    except InputError as error:
        raise InputError(f"{', '.join(settings['counts'] or settings['calls'])}: {error}") from None
    suggest_sheet(cohort)
    check_groups(cohort.counts)
    return cohort, prepared


def load_new_cohort(settings: Settings, channels: Sequence[str]) -> Cohort:
    """The samples to score under a model of these channels."""
    samples, sheet = read_counts(settings["new_counts"]), settings["new_samples"]
    return group_new_samples(samples, settings["new_counts"][0], channels, sheet and read_sheet(sheet), sheet)
