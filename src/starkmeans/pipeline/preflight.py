"""The look at all inputs before anything is changed: as the Snakefile is read, and in the first job."""

import logging
import logging.handlers
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import pandas as pd

from starkmeans.channels import channel_sets, set_name
from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, collect_warnings, how_many
from starkmeans.inputs.cohorts.assays import check_assay
from starkmeans.inputs.cohorts.origins import tissues_line
from starkmeans.inputs.count_tables.counts import read_counts
from starkmeans.inputs.count_tables.signatures import read_signatures
from starkmeans.inputs.sheets.sheet import check_sheet
from starkmeans.inputs.sheets.tissue_names import AUTO, TissueNames
from starkmeans.locations import BUNDLED_COUNTS
from starkmeans.model.common.arrays import in_sorted_order
from starkmeans.model.common.costs import Size
from starkmeans.model.common.method import FirstLook
from starkmeans.model.methods import METHODS
from starkmeans.pipeline.calls import call_files, check_calls, count_all, load_counted
from starkmeans.pipeline.costs import LIKELY_CLUSTERS, guess_size
from starkmeans.pipeline.events import tell
from starkmeans.pipeline.loading import load_cohort, load_new_cohort, warn_of_cohort
from starkmeans.pipeline.named_files import checksums_of, is_bundled
from starkmeans.pipeline.settings import Settings, describe_input, warn_of_idle
from starkmeans.pipeline.signatures.catalogue import atlas_at_hand, check_catalogue, load_catalogue
from starkmeans.storage.tables import read_matrix


@dataclass(frozen=True)
class Findings:
    size: Size
    heading: str  # what is read
    lines: list[str] = field(default_factory=list)  # the readers' notes, then the warnings
    cohort: Cohort | None = None  # unless calls are yet to be counted
    first_look: str = ""  # what the method says of it
    is_paper: bool = False


def preflight(settings: Settings, count_calls: bool = False) -> Findings:
    """Raise `InputError`, with the notes and warnings so far, for whatever would stop a job later.

    Unless `count_calls` is set, only the headers of call files are checked, and the size is a guess.
    """
    try:
        with _collect_notes() as notes, collect_warnings() as warnings:
            warn_of_idle(settings)
            found = _look_at_calls(settings) if settings["calls"] and not count_calls else _look_at_counts(settings)
    except InputError as error:
        for line in (*notes, *(f"Warning: {warning}" for warning in warnings)):
            error.add_note(line)
        raise
    return replace(found, lines=[*notes, *(f"Warning: {warning}" for warning in warnings)])


def accept_cohort(settings: Settings, counted: Sequence[str]) -> tuple[Cohort, dict[str, str]]:
    """For the first job: the checked cohort, from the tables or the `counted` calls, and the inputs' checksums."""
    others = checksums_of(settings, "samples", "opportunities")
    if METHODS[settings["method"]].fits_catalogue and not is_bundled("atlas", settings["atlas"]):
        others |= checksums_of(settings, "atlas")
    if not settings["calls"]:
        samples = read_counts(settings["counts"], settings["channels_in"])
        return _examine(samples, settings)[0], checksums_of(settings, "counts") | others
    samples, _, checksums = load_counted(settings, counted)
    # The first look could not say these.
    with _collect_notes() as notes:
        cohort, first_look = _examine(samples, settings)
    tell("size", size=_size(cohort, first_look))
    for line in [f"Counted {_describe(cohort)}.", *notes]:
        tell("note", line)
    return cohort, checksums | others


def _examine(samples: pd.DataFrame, settings: Settings) -> tuple[Cohort, FirstLook]:
    """Group the samples, refuse a cohort that cannot be fitted, and warn about a doubtful one."""
    method = METHODS[settings["method"]]
    atlas_line, atlas_tissues = atlas_at_hand(settings, list(samples.index)) if method.fits_catalogue else ("", None)
    cohort = load_cohort(samples, settings, atlas_tissues)
    try:
        first_look = method.check_cohort(settings, cohort)
        warn_of_cohort(cohort, method)
    except InputError as error:
        raise InputError(f"{describe_input(settings)}: {error}") from None
    if method.fits_catalogue:
        n_signatures = load_catalogue(settings, cohort, list(samples.columns)).signatures.shape[1]
        first_look = FirstLook(n_signatures, f"Signatures to fit: {n_signatures:,}.\n{atlas_line}")
    if method.uses_origins:
        first_look = first_look._replace(line=f"{first_look.line}\n{tissues_line(cohort)}".strip())
    return cohort, first_look


def _look_at_counts(settings: Settings) -> Findings:
    samples = count_all(settings) if settings["calls"] else read_counts(settings["counts"], settings["channels_in"])
    cohort, first_look = _examine(samples, settings)
    channels = list(samples.index)
    _check_extras(settings, channels)
    size = _size(cohort, first_look)
    heading = f"Input: {describe_input(settings)}: {_describe(cohort)}. Method: {settings['method']}."
    return Findings(size, heading, cohort=cohort, first_look=first_look.line, is_paper=_is_paper(cohort.counts))


def _look_at_calls(settings: Settings) -> Findings:
    check_calls(settings)
    channels, n_files = list(channel_sets()[settings["channels"]]), len(call_files(settings))
    if settings["samples"]:
        check_sheet(settings["samples"], settings["sample_column"], settings["group_column"])
    check_assay(settings["assay"], settings["opportunities"], channels)
    method, atlas_tissues = METHODS[settings["method"]], None
    if method.fits_catalogue:
        check_catalogue(settings, channels)
        _, atlas_tissues = atlas_at_hand(settings, channels)
    if method.uses_origins and settings["tissue"] != AUTO:
        TissueNames(atlas_tissues or ()).check(settings["tissue"])
    _check_extras(settings, channels)
    heading = (
        f"Input: {describe_input(settings)}: {n_files:,} file{'s' * (n_files > 1)} of calls, to count as "
        f"{settings['channels']}. Method: {settings['method']}."
    )
    return Findings(guess_size(settings), heading)


def _size(cohort: Cohort, first_look: FirstLook) -> Size:
    return Size.of(cohort, first_look.n_clusters or LIKELY_CLUSTERS)


def _describe(cohort: Cohort) -> str:
    counts, n_groups = cohort.samples, len(cohort.members)
    return (
        f"{counts.to_numpy().sum():,.0f} mutations in {set_name(counts.index) or f'{len(counts):,} channels'}; "
        f"{how_many(counts.shape[1], 'sample')}, {how_many(n_groups, 'group')}"
    )


def _check_extras(settings: Settings, channels: list[str]) -> None:
    if settings["signatures"]:
        read_signatures(settings["signatures"], channels)
    if settings["new_counts"]:
        load_new_cohort(settings, channels)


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
