"""A first look at all inputs, before any job starts and before Snakemake removes an earlier result."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from starkmeans.channels import SBS96
from starkmeans.errors import InputError, collect_warnings
from starkmeans.inputs.counts import read_counts
from starkmeans.inputs.sheets import read_sheet
from starkmeans.inputs.signatures import read_signatures
from starkmeans.locations import BUNDLED_COUNTS
from starkmeans.model.denoise import in_sorted_order
from starkmeans.pipeline.costs import TYPICAL, Size
from starkmeans.pipeline.loading import load_cohort, load_new_cohort
from starkmeans.pipeline.settings import Settings
from starkmeans.storage.tables import read_matrix


@dataclass(frozen=True)
class Findings:
    """Calls take too long to count here, so for them only the headers are checked and the size is a guess."""

    size: Size = TYPICAL
    is_paper: bool = False
    warnings: list[str] = field(default_factory=list)
    groups: pd.DataFrame | None = None
    erank: float | None = None


def preflight(settings: Settings, samples: pd.DataFrame | None = None) -> Findings:
    """Raise `InputError` for whatever would stop a job later. `samples` are the calls' counts, if they are at hand."""
    if Path(settings["outdir"]).is_file():
        raise InputError(f"Setting outdir: {settings['outdir']} is a file. Name a folder.")
    if samples is None and settings["calls"]:
        _check_calls(settings)
        _check_extras(settings, list(SBS96))
        return Findings()
    with collect_warnings() as warnings:
        cohort, prepared = load_cohort(read_counts(settings["counts"]) if samples is None else samples, settings)
        _check_extras(settings, list(cohort.counts.index))
    size = Size(len(cohort.counts), len(cohort.members), prepared.n_clusters, len(cohort.groups))
    return Findings(size, _is_paper(cohort.counts), warnings, cohort.table(), prepared.erank)


def _check_calls(settings: Settings) -> None:
    from starkmeans.inputs.calls.counting import check_call_files
    from starkmeans.inputs.calls.files import find_call_files

    genome = settings["genome"]
    check_call_files(find_call_files(settings["calls"]), genome and Path(genome), settings["normals"])
    if settings["samples"]:
        read_sheet(settings["samples"])


def _check_extras(settings: Settings, channels: list[str]) -> None:
    if settings["signatures"]:
        read_signatures(settings["signatures"], channels)
    if settings["new_counts"]:
        load_new_cohort(settings, channels)


def _is_paper(counts: pd.DataFrame) -> bool:
    paper = read_matrix(BUNDLED_COUNTS["paper"])
    return in_sorted_order(counts).astype(float).equals(in_sorted_order(paper).astype(float))
