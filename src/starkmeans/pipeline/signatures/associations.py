"""From a cohort and its activities to what is tested: the one way there, for the workflow and for Python."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.errors import collect_warnings
from starkmeans.inputs.sheets.covariates import read_covariates
from starkmeans.inputs.sheets.sheet import plain, read_sheet
from starkmeans.inputs.sheets.tissue_names import AUTO, is_other_tumour
from starkmeans.model.associations.table import Design, Responses
from starkmeans.pipeline.loading import annotations_of
from starkmeans.pipeline.named_files import Settings
from starkmeans.storage.atomic import StrPath
from starkmeans.storage.tables import read_matrix, read_records


def design_of(
    cohorts: Iterable[Cohort], covariates: Mapping[str, pd.Series], stated: Mapping[str, str | None] | None
) -> Design:
    """`stated` has the tissues as they were written, or is None if one was given for all samples."""
    samples = pd.concat(_origins(cohort, stated) for cohort in cohorts)
    samples = samples[~samples.index.duplicated()]
    strata, unadjusted = samples["tissue"], [name for name in covariates if plain(name) == "tissue"]
    if samples["assay"].nunique() > 1:
        # An exome has a hundredth of a genome's mutations.
        strata = (strata + ", " + samples["assay"]).str.removeprefix(", ")
    return Design(covariates, samples["patient"], strata, unadjusted)


def _origins(cohort: Cohort, stated: Mapping[str, str | None] | None) -> pd.DataFrame:
    names = cohort.samples.columns
    tissues = cohort.tissues or [""] * len(names)
    if stated is not None:
        # Tumour types that the atlas lacks have no tissue in a fit, but are no more alike for that.
        types = [stated.get(name) or group for name, group in zip(names, cohort.groups, strict=True)]
        tissues = [tissue or kind * is_other_tumour(kind) for tissue, kind in zip(tissues, types, strict=True)]
    return pd.DataFrame({"tissue": tissues, "patient": cohort.patients or "", "assay": cohort.assays or ""}, names)


def design_of_run(cohorts: Sequence[Cohort], settings: Settings) -> Design:
    samples = list(dict.fromkeys(sample for cohort in cohorts for sample in cohort.samples.columns))
    sheet = read_sheet(settings["samples"], settings["sample_column"], settings["group_column"])
    covariates = read_covariates(sheet, settings["covariates"], samples, settings["sample_column"])
    with collect_warnings():
        # Its warnings were given when the cohort was accepted.
        stated = annotations_of(samples, settings).tissues or {}
    return design_of(cohorts, covariates, stated if settings["tissue"] == AUTO else None)


def read_responses(channels: str, activities: StrPath, fitted: Iterable[StrPath]) -> Responses:
    """With the set's processes, if a table of them is among the `fitted` files."""
    signatures = read_matrix(activities).iloc[:, 1:]
    signatures = signatures[signatures.any(axis="columns")]
    for path in (path for path in fitted if Path(path).name == "processes.tsv"):
        if len(rows := read_records(path).query("channels == @channels")):
            processes = rows.pivot(index="sample", columns="process", values="activity")
            return Responses(channels, signatures, processes.reindex(signatures.index).fillna(0))
    return Responses(channels, signatures)
