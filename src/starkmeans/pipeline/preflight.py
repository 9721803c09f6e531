"""The look at all inputs before anything is changed: as the Snakefile is read, and in the first job."""

import logging
import logging.handlers
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import pandas as pd

from starkmeans.channels import channel_sets
from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, collect_warnings
from starkmeans.inputs.cohorts.assays import check_assay
from starkmeans.inputs.sheets.covariates import covariate_columns, read_covariates
from starkmeans.inputs.sheets.sheet import check_sheet
from starkmeans.inputs.sheets.tissue_names import AUTO, TissueNames
from starkmeans.locations import BUNDLED_COUNTS
from starkmeans.model.common.arrays import in_sorted_order
from starkmeans.model.common.costs import Size
from starkmeans.model.methods import METHODS, catalogue_setting
from starkmeans.pipeline.accepting import Accepted, accept, checked_catalogues, sets_lacking_input
from starkmeans.pipeline.calls import call_files, check_calls, count_all
from starkmeans.pipeline.costs import guess_size
from starkmeans.pipeline.events import tell
from starkmeans.pipeline.joint_cohort import all_samples
from starkmeans.pipeline.loading import load_new_cohort, read_sets, sheet_of
from starkmeans.pipeline.named_files import checksums_of, is_bundled, reference_setting
from starkmeans.pipeline.reference import checked_references
from starkmeans.pipeline.sets import passing_over_lines, several_sets
from starkmeans.pipeline.settings import Settings, describe_input, warn_of_idle
from starkmeans.storage.tables import read_matrix

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Findings:
    size: Size
    heading: str  # what is read
    lines: list[str] = field(default_factory=list)  # the readers' notes, then the warnings
    accepted: Accepted | None = None  # unless calls are yet to be counted
    is_paper: bool = False


def preflight(settings: Settings, count_calls: bool = False) -> Findings:
    """Raise `InputError`, with the notes and warnings so far, for whatever would stop a job later.

    Unless `count_calls` is set, only the headers of call files are checked, and the size is a guess.
    """
    try:
        with _collect_notes() as notes, collect_warnings() as warnings:
            warn_of_idle(settings)
            _check_covariates(settings)
            found = _look_at_calls(settings) if settings["calls"] and not count_calls else _look_at_counts(settings)
    except InputError as error:
        for line in (*notes, *(f"Warning: {warning}" for warning in warnings)):
            error.add_note(line)
        raise
    return replace(found, lines=[*notes, *(f"Warning: {warning}" for warning in warnings)])


def accept_counted(settings: Settings, tables: Mapping[str, pd.DataFrame]) -> Accepted:
    """For the first job: accept the counts of calls, and say what the first look could not."""
    with _collect_notes() as notes:
        accepted = accept(tables, settings)
    tell("size", size=accepted.size, sets=list(accepted.cohorts) if several_sets(settings) else [])
    for line in [f"Counted {accepted.description()}.", *notes, *passing_over_lines(accepted.passed_over)]:
        tell("note", line)
    return accepted


def cohort_checksums(settings: Settings) -> dict[str, str]:
    """Of the inputs that decide the cohort, but for the files of counting."""
    has_atlas = bool(catalogue_setting(settings)) and not is_bundled("atlas", settings["atlas"])
    return checksums_of(settings, "counts", "samples", "opportunities", *["atlas"] * has_atlas)


def _look_at_counts(settings: Settings) -> Findings:
    accepted = accept(count_all(settings) if settings["calls"] else read_sets(settings), settings)
    _check_covariates(settings, all_samples({name: cohort.samples for name, cohort in accepted.cohorts.items()}))
    _check_extras(
        settings, {name: list(cohort.samples.index) for name, cohort in accepted.cohorts.items()}, accepted.cohorts
    )
    for line in passing_over_lines(accepted.passed_over):
        logger.info("%s", line)
    heading = f"Input: {describe_input(settings)}: {accepted.description()}. Method: {settings['method']}."
    is_paper = any(_is_paper(cohort.counts) for cohort in accepted.cohorts.values())
    return Findings(accepted.size, heading, accepted=accepted, is_paper=is_paper)


def _look_at_calls(settings: Settings) -> Findings:
    counted = check_calls(settings)
    method, n_files = METHODS[settings["method"]], len(call_files(settings))
    channels = {name: list(channel_sets()[name]) for name in counted}
    if settings["samples"]:
        check_sheet(settings["samples"], settings["sample_column"], settings["group_column"], method.uses_origins)
    for labels in channels.values():
        check_assay(settings["assay"], settings["opportunities"], labels, method.clusters_channels)
    catalogues = checked_catalogues(settings, channels)
    for line in passing_over_lines(sets_lacking_input(settings, channels, catalogues)):
        logger.info("%s", line)
    atlas_tissues = catalogues.tissues if catalogues else None
    if method.uses_origins and settings["tissue"] != AUTO:
        TissueNames(atlas_tissues or ()).check(settings["tissue"])
    _check_extras(settings, channels, {})
    heading = (
        f"Input: {describe_input(settings)}: {n_files:,} file{'s' * (n_files > 1)} of calls, to count as "
        f"{', '.join(channels)}. Method: {settings['method']}."
    )
    return Findings(guess_size(settings), heading)


def _check_covariates(settings: Settings, samples: list[str] | None = None) -> None:
    """Refuse a column that is not there. Once the samples are known, warn of those that cannot be tested."""
    if not (settings["covariates"] and METHODS[settings["method"]].tests_covariates):
        return
    sheet = sheet_of(settings)
    covariate_columns(sheet, settings["covariates"])
    if samples:
        read_covariates(sheet, settings["covariates"], samples, settings["sample_column"])


def _check_extras(settings: Settings, channels: dict[str, list[str]], cohorts: Mapping[str, Cohort]) -> None:
    if settings[key := reference_setting(settings)] and key != catalogue_setting(settings):
        references = checked_references(settings, channels, cohorts)
        if lacking := [name for name in channels if name not in references]:
            logger.info("`%s` has no table to compare those of %s with.", key, ", ".join(lacking))
    if settings["new_counts"] and not several_sets(settings):
        catalogues = checked_catalogues(settings, channels)
        load_new_cohort(settings, next(iter(channels.values())), catalogues.tissues if catalogues else None)


def _is_paper(counts: pd.DataFrame) -> bool:
    paper = read_matrix(BUNDLED_COUNTS["paper"])
    return in_sorted_order(counts).astype(float).equals(in_sorted_order(paper).astype(float))


@contextmanager
def _collect_notes() -> Iterator[list[str]]:
    """Yield a list that, after the block, holds what the library logged in it."""
    notes: list[str] = []
    logger = logging.getLogger("starkmeans")
    handler, level = logging.handlers.BufferingHandler(sys.maxsize), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield notes
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        notes += dict.fromkeys(record.getMessage() for record in handler.buffer)
