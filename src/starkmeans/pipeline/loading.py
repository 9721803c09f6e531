"""From settings to cohorts: the same for the first look at the inputs and for the jobs."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from starkmeans.channels import channel_sets, set_name_or_other
from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, listed
from starkmeans.inputs.channels.coarser import coarser_sets
from starkmeans.inputs.channels.labels import best_reading
from starkmeans.inputs.cohorts.assays import Assay
from starkmeans.inputs.cohorts.checks import check_cohort, check_empty_channels, check_sums
from starkmeans.inputs.cohorts.grouping import group_new_samples, group_samples
from starkmeans.inputs.cohorts.origins import Megabases, Names, with_megabases, with_patients, with_tissues
from starkmeans.inputs.count_tables.counts import read_counts, read_counts_to_fit
from starkmeans.inputs.count_tables.pairing import Source, fitted_channels
from starkmeans.inputs.genome.intervals import read_regions
from starkmeans.inputs.kinds import set_of_table
from starkmeans.inputs.sheets.annotations import Annotations, annotate
from starkmeans.inputs.sheets.sheet import Sheet, plain, read_sheet
from starkmeans.inputs.sheets.tissue_names import AUTO
from starkmeans.model.common.method import Method
from starkmeans.model.methods import METHODS, catalogue_setting
from starkmeans.pipeline.joint_cohort import all_samples, joint_cohort, split_by_set
from starkmeans.pipeline.named_files import Settings, files_of
from starkmeans.pipeline.sets import several_sets

logger = logging.getLogger(__name__)

_COLUMN_KEYS = ("sample_column", "group_column")
_LARGEST_EXOME = 200
"""In megabases. Regions beyond this are a mask of the genome, and do not say what an exome covers."""


def read_sets(settings: Settings) -> dict[str, pd.DataFrame]:
    """The count tables by channel set. Those of one set are pooled."""
    asked = several_sets(settings)
    if not asked:
        counts = read_one_set(settings, settings["counts"])
        return {set_name_or_other(counts.index): counts}
    set_of = {table: set_of_table(table) for table in settings["counts"]}
    for table in (table for table, name in set_of.items() if name is None):
        read_counts(table, settings["channels_in"])  # A file that cannot be read has a message of its own.
        raise InputError(f"{table}: its channels are of no known set, so it needs a run of its own. Leave it out.")
    for name in (name for name in asked if name not in set_of.values()):
        # The tables of one finer set stand for it. Those of two would hold the same mutations.
        finer = (own for own in set_of.values() if own not in asked and name in coarser_sets(channel_sets()[str(own)]))
        chosen = next(finer, None)
        set_of = {table: name if own == chosen else own for table, own in set_of.items()}
    if others := [table for table, name in set_of.items() if name not in asked]:
        logger.info("Passed over, as they are no tables of %s: %s.", ", ".join(asked), listed(others, 30, str))
    files = {name: [table for table in set_of if set_of[table] == name] for name in asked}
    return {name: read_one_set(settings, tables, name) for name, tables in files.items() if tables}


def read_one_set(settings: Settings, tables: Sequence[str], name: str | None = None) -> pd.DataFrame:
    """The tables pooled, in the channels of the catalogue that is fitted. `name` is the set, in a run of several."""
    key = catalogue_setting(settings)
    sources = Source.of_files(files_of(settings, key) if key else [])

    def fitted(channels: list[str]) -> list[str]:
        if name is None:
            return fitted_channels(sources, channels)
        if (reading := best_reading(channels)) and reading.set_name != name:
            return list(channel_sets()[name])
        return fitted_channels(sources, channels, taken=channel_sets())

    return read_counts_to_fit(tables, settings["channels_in"], fitted)


def load_cohort(samples: pd.DataFrame, settings: Settings, atlas_tissues: Sequence[str] | None = None) -> Cohort:
    """The samples with all that is known of each. Whether a method can fit them is not checked here."""
    cohort, found = load_groups(samples, settings, METHODS[settings["method"]].keeps_empty_samples)
    [cohort] = _with_sizes([_with_origins(cohort, found, settings, settings["samples"], atlas_tissues)], settings)
    return cohort


def load_cohorts(
    tables: Mapping[str, pd.DataFrame], settings: Settings, atlas_tissues: Sequence[str] | None
) -> dict[str, Cohort]:
    """As `load_cohort`, for several sets."""
    found = annotations_of(all_samples(tables), settings)
    whole = joint_cohort(tables, found.groups, settings["exclude"], settings["samples"])
    whole = _with_origins(whole, found, settings, settings["samples"], atlas_tissues)
    cohorts = split_by_set(whole, tables, _assay(found, settings), settings["opportunities"])
    return dict(zip(cohorts, _with_sizes(list(cohorts.values()), settings), strict=True))


def load_groups(samples: pd.DataFrame, settings: Settings, keep_empty: bool) -> tuple[Cohort, Annotations]:
    """The samples with their groups and scales, and all that the sheet says."""
    found = annotations_of(list(samples.columns), settings)
    options = _options(found, settings, keep_empty)
    return group_samples(samples, found.groups, settings["exclude"], settings["samples"], **options), found


def load_new_cohort(settings: Settings, channels: Sequence[str], atlas_tissues: Sequence[str] | None = None) -> Cohort:
    """The samples to score under a model of these channels."""
    samples = read_counts(settings["new_counts"], settings["channels_in"])
    path, found, method = settings["new_samples"], Annotations(), METHODS[settings["method"]]
    if path:
        named = [settings[key] for key in _COLUMN_KEYS]
        sheet = read_sheet(path, *named)
        # The two sheets may come from different places, so a heading that this one lacks is no error.
        sample_column, group_column = (name if name and sheet.headed([plain(str(name))]) else None for name in named)
        found = annotate(sheet, list(samples.columns), sample_column, group_column, (), method.uses_origins)
    source = settings["new_counts"][0]
    options = _options(found, settings, method.keeps_empty_samples)
    cohort = group_new_samples(samples, source, channels, found.groups, path, **options)
    return _with_origins(cohort, found, settings, path, atlas_tissues)


def stated_tissue(found: Annotations, settings: Settings) -> Names:
    """The setting goes before the sheet."""
    return found.tissues if settings["tissue"] == AUTO else settings["tissue"]


def warn_of_cohort(cohort: Cohort, method: Method) -> None:
    """Warn of what would mislead the method."""
    if method.sums_groups:
        check_sums(cohort)
    if method.clusters_channels:
        check_empty_channels(cohort)
    check_cohort(cohort.mutated)


def sheet_of(settings: Settings) -> Sheet:
    return read_sheet(settings["samples"], settings["sample_column"], settings["group_column"])


def annotations_of(samples: list[str], settings: Settings) -> Annotations:
    if not settings["samples"]:
        return Annotations()
    sample_column, group_column = (settings[key] for key in _COLUMN_KEYS)
    sheet, method = sheet_of(settings), METHODS[settings["method"]]
    if method.finds_what_is_new and settings["control"]:
        group_column = group_column or sheet.heading_that_has(settings["control"])
    return annotate(sheet, samples, sample_column, group_column, set(settings["exclude"]), method.uses_origins)


def _with_sizes(cohorts: list[Cohort], settings: Settings) -> list[Cohort]:
    if not catalogue_setting(settings):
        return cohorts
    if settings["megabases"]:
        return [with_megabases(cohort, settings["megabases"]) for cohort in cohorts]
    covered = _megabases_of_regions(settings["regions"])
    return [with_megabases(cohort, _by_assay(cohort, covered)) for cohort in cohorts]


def _with_origins(
    cohort: Cohort, found: Annotations, settings: Settings, sheet: str | None, atlas_tissues: Sequence[str] | None
) -> Cohort:
    if not METHODS[settings["method"]].uses_origins:
        return cohort
    tissue = stated_tissue(found, settings)
    cohort = with_tissues(cohort, tissue, atlas_tissues, has_groups=found.has_types, sheet=sheet)
    return with_patients(cohort, found.patients)


def _megabases_of_regions(path: str | None) -> float | None:
    if not path or not (megabases := read_regions(Path(path), None).bases / 1e6):
        return None
    logger.info("%s covers %s megabases.", path, f"{megabases:,.6g}")
    return megabases


def _by_assay(cohort: Cohort, megabases: float | None) -> Megabases:
    if megabases is None or cohort.assays is None or megabases <= _LARGEST_EXOME:
        return megabases
    return {name: megabases for name, assay in zip(cohort.samples, cohort.assays, strict=True) if assay != "exome"}


def _options(found: Annotations, settings: Settings, keep_empty: bool) -> dict[str, Any]:
    return {
        "assay": _assay(found, settings),
        "opportunities": settings["opportunities"],
        "keep_empty": keep_empty,
        "needs_scale": METHODS[settings["method"]].clusters_channels,
    }


def _assay(found: Annotations, settings: Settings) -> Assay:
    """The sheet's word for each sample, and the setting's where the sheet has none."""
    if found.assays is None:
        return settings["assay"]
    return {sample: assay or settings["assay"] for sample, assay in found.assays.items()}
