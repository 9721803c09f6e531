"""From settings to cohorts: the same for the first look at the inputs and for the jobs."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.inputs.cohorts.assays import Assay
from starkmeans.inputs.cohorts.checks import check_cohort, check_empty_channels, check_sums
from starkmeans.inputs.cohorts.grouping import group_new_samples, group_samples
from starkmeans.inputs.cohorts.origins import Megabases, Names, with_megabases, with_patients, with_tissues
from starkmeans.inputs.count_tables.counts import read_counts
from starkmeans.inputs.genome.intervals import read_regions
from starkmeans.inputs.sheets.annotations import Annotations, annotate
from starkmeans.inputs.sheets.sheet import plain, read_sheet
from starkmeans.inputs.sheets.tissue_names import AUTO
from starkmeans.model.common.method import Method
from starkmeans.model.methods import METHODS
from starkmeans.pipeline.named_files import Settings

logger = logging.getLogger(__name__)

_COLUMN_KEYS = ("sample_column", "group_column")
_LARGEST_EXOME = 200
"""In megabases. Regions beyond this are a mask of the genome, and do not say what an exome covers."""


def load_cohort(samples: pd.DataFrame, settings: Settings, atlas_tissues: Sequence[str] | None = None) -> Cohort:
    """The samples with all that is known of each. Whether a method can fit them is not checked here."""
    method = METHODS[settings["method"]]
    cohort, found = load_groups(samples, settings, method.keeps_empty_samples)
    cohort = _with_origins(cohort, found, settings, settings["samples"], atlas_tissues)
    if method.fits_catalogue:
        return with_megabases(cohort, settings["megabases"] or _megabases_of_regions(cohort, settings["regions"]))
    return cohort


def load_groups(samples: pd.DataFrame, settings: Settings, keep_empty: bool) -> tuple[Cohort, Annotations]:
    """The samples with their groups and scales, and all that the sheet says."""
    path, exclude, found = settings["samples"], settings["exclude"], Annotations()
    sample_column, group_column = (settings[key] for key in _COLUMN_KEYS)
    if path:
        sheet, with_origins = read_sheet(path, sample_column, group_column), METHODS[settings["method"]].uses_origins
        found = annotate(sheet, list(samples.columns), sample_column, group_column, set(exclude), with_origins)
    return group_samples(samples, found.groups, exclude, path, **_options(found, settings, keep_empty)), found


def load_new_cohort(settings: Settings, channels: Sequence[str]) -> Cohort:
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
    return _with_origins(cohort, found, settings, path, None)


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


def _with_origins(
    cohort: Cohort, found: Annotations, settings: Settings, sheet: str | None, atlas_tissues: Sequence[str] | None
) -> Cohort:
    if not METHODS[settings["method"]].uses_origins:
        return cohort
    tissue = stated_tissue(found, settings)
    cohort = with_tissues(cohort, tissue, atlas_tissues, has_groups=found.has_types, sheet=sheet)
    return with_patients(cohort, found.patients)


def _megabases_of_regions(cohort: Cohort, path: str | None) -> Megabases:
    if not path or not (megabases := read_regions(Path(path), None).bases / 1e6):
        return None
    logger.info("%s covers %s megabases.", path, f"{megabases:,.6g}")
    if cohort.assays is None or megabases <= _LARGEST_EXOME:
        return megabases
    return {name: megabases for name, assay in zip(cohort.samples, cohort.assays, strict=True) if assay != "exome"}


def _options(found: Annotations, settings: Settings, keep_empty: bool) -> dict[str, Any]:
    return {"assay": _assay(found, settings), "opportunities": settings["opportunities"], "keep_empty": keep_empty}


def _assay(found: Annotations, settings: Settings) -> Assay:
    """The sheet's word for each sample, and the setting's where the sheet has none."""
    if found.assays is None:
        return settings["assay"]
    return {sample: assay or settings["assay"] for sample, assay in found.assays.items()}
