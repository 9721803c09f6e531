"""Kataegis and strand asymmetry, for the job that fits a run's first set of substitutions."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from starkmeans.channels import SBS96, channel_sets, sbs96_of
from starkmeans.cohort import Cohort
from starkmeans.inputs.calls.listing import Listed
from starkmeans.inputs.files.arrow import Ints, raw
from starkmeans.inputs.genome.bases import plain_name
from starkmeans.inputs.genome.intervals import Intervals, read_regions
from starkmeans.model.positions.calls import NO_STRAND, TRANSCRIBED, UNTRANSCRIBED, SampleCalls
from starkmeans.model.positions.result import Strands, position_tables, positions_record
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.pipeline.calls import listed_mutations
from starkmeans.pipeline.named_files import Settings
from starkmeans.pipeline.sets import first_substitutions
from starkmeans.storage.atomic import StrPath
from starkmeans.storage.counted import read_strand_shares
from starkmeans.storage.tables import write_table

_LISTED = "SBS384"
"""It has each call's strand, and without `transcripts` it has all calls outside them."""


def write_positions(
    cohort: Cohort,
    fit: SignatureFit,
    processes: pd.Series | None,
    sets: Iterable[str],
    settings: Settings,
    counted: Sequence[StrPath],
    results: Path,
) -> dict[str, Any]:
    """Write the tables if this fit is the one for it, of the `sets` in use. Returns what summary.json says of them."""
    if not settings["calls"] or fit.channels != first_substitutions(sets):
        return {}
    strands = None
    if settings["transcripts"]:
        shares = read_strand_shares(counted[0])
        strands = Strands(None if shares is None else np.array(shares), bool(settings["regions"]))
    names = list(cohort.samples)
    is_one_tumour = settings["method"] == "fit" and len(names) == 1
    tables = position_tables(sample_calls(settings, counted, names), cohort, fit, processes, strands, is_one_tumour)
    for name, table in tables.items():
        write_table(table, results / "tables" / f"{name}.tsv")
    return positions_record(tables, fit.channels)


def sample_calls(
    settings: Settings, counted: Sequence[StrPath], samples: Sequence[str]
) -> Iterator[tuple[str, SampleCalls]]:
    """The substitutions of each sample that has any."""
    regions = read_regions(Path(settings["regions"]), None) if settings.get("regions") else None
    labels = channel_sets()[_LISTED]
    channels = np.array([SBS96.index(sbs96_of(label)) for label in labels])
    strands = np.array([{"T": TRANSCRIBED, "U": UNTRANSCRIBED}.get(label[0], NO_STRAND) for label in labels])
    covered = _Covered(regions) if regions else None
    for sample, pairs in groupby(listed_mutations(settings, counted, samples, _LISTED), lambda pair: pair[0]):
        batches: list[Listed] = [batch for _, batch in pairs]
        columns = [(batch.contig, batch.position, batch.channel, raw(batch.ref)[0]) for batch in batches]
        contig, position, channel, ref = map(np.concatenate, zip(*columns, strict=True))
        names = batches[0].contig_names
        within = covered.positions(names, contig, position) if covered else position
        mitochondrion = next((place for place, name in enumerate(names) if plain_name(name) == "MT"), -1)
        calls = SampleCalls(names, contig, position, channels[channel], strands[channel], ref, within, mitochondrion)
        yield sample, calls


class _Covered:
    def __init__(self, regions: Intervals) -> None:
        self._edges = {contig: regions.edges_on(contig) for contig in regions.contigs}
        self._before = {
            contig: np.cumsum(np.diff(edges, prepend=0) * (np.arange(len(edges)) % 2))
            for contig, edges in self._edges.items()
        }

    def positions(self, names: Sequence[str], contig: Ints, position: Ints) -> Ints:
        """Counting only bases in the regions. A contig that they know by another name keeps its positions."""
        within = position.copy()
        for number in np.unique(contig):
            if (name := plain_name(names[number])) in self._edges:
                rows = slice(*np.searchsorted(contig, [number, number + 1]))
                edge = (np.searchsorted(self._edges[name], position[rows], side="right") - 1).clip(0)
                within[rows] = self._before[name][edge] + position[rows] - self._edges[name][edge] + 1
        return within
