"""Kataegis, strand asymmetry and the points of a rainfall plot, as the user's tables."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from starkmeans.channels import SBS96, SUBSTITUTIONS, sbs96_of
from starkmeans.cohort import Cohort
from starkmeans.model.common.arrays import Matrix, Tables
from starkmeans.model.positions.attribution import Attribution, Attributor
from starkmeans.model.positions.calls import Ints, SampleCalls
from starkmeans.model.positions.kataegis import Clusters, find_clusters
from starkmeans.model.positions.rules import FALSE_DISCOVERY_RATE
from starkmeans.model.positions.strands import Stranded, asymmetry_table, strand_counts
from starkmeans.model.signatures.atlas.scales import stated_log_scales
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.model.signatures.relations import patient_numbers
from starkmeans.model.signatures.result import SignatureFit

_KATAEGIS = [
    *("sample", "chromosome", "start", "end", "mutations", "events", "mean_distance", "background_distance"),
    *("p_value", *SUBSTITUTIONS, "coordination", *Attribution._fields),
]
_MOST_POINTS = 20_000
"""Of a rainfall plot, within the clusters and again outside them."""


class Strands(NamedTuple):
    """What is known of the bases in transcripts."""

    shares: Matrix | None = None  # for each channel of SBS96, its context's share on the transcribed strand
    is_of_regions: bool = False  # or else of whole transcripts, which say little of an exome's


def position_tables(
    samples: Iterable[tuple[str, SampleCalls]],
    cohort: Cohort,
    fit: SignatureFit,
    processes: pd.Series | None = None,
    strands: Strands | None = None,
    with_rainfall: bool = False,
) -> Tables:
    """`samples` may leave out those with no calls. Without `strands`, there is no table of strand asymmetry."""
    signatures, names = _BySample(fit), cohort.samples.columns
    attribute = Attributor(signatures.weights, processes)
    # The assays that are not stated may be of any species, so they set no limit.
    log_scales = pd.Series(stated_log_scales(cohort, DEFAULTS), names)
    sizes = (1e6 * DEFAULTS.genome_megabases * np.exp(log_scales)).mask(log_scales == 0, np.inf)
    rows, counts, tables = [], {}, {}
    for name, calls in samples:
        clusters = find_clusters(calls, sizes[name])
        for start, stop, *measures in zip(*clusters, strict=True):
            own = calls.channel[start:stop][calls.starts_event[start:stop]]
            rows.append([name, *_described(calls, start, stop, *measures), *attribute(own, *signatures.of(name))])
        if strands:
            counts[name] = strand_counts(calls, clusters)
        if with_rainfall:
            tables["rainfall"] = _rainfall(name, calls, clusters)
    tables["kataegis"] = pd.DataFrame(rows, columns=_KATAEGIS)
    if strands:
        nothing, halves = np.zeros((len(SBS96), 2), np.int64), np.full(len(SBS96), 0.5)
        # Regions that are only a mask of the genome do not say what an exome covers.
        is_known = (log_scales == 0) & (np.array(cohort.assays or "") != "exome")
        is_known |= strands.is_of_regions & ~np.isnan(cohort.megabases or np.nan)
        stranded = {
            name: Stranded(
                *counts.get(name, (nothing, nothing)),
                strands.shares if strands.shares is not None and is_known[name] else halves,
                *signatures.chances(name),
            )
            for name in names
        }
        patients = patient_numbers(cohort.patients or [""] * len(names))
        tables["strand_asymmetry"] = asymmetry_table(stranded, fit.signatures.columns, patients)
    return tables


def positions_record(tables: Tables, channels: str) -> dict[str, Any]:
    """What summary.json says of them."""
    clusters = tables["kataegis"]
    record: dict[str, Any] = {
        "kataegis": {"channels": channels, "clusters": len(clusters), "samples": clusters["sample"].nunique()}
    }
    if (tests := tables.get("strand_asymmetry")) is not None:
        record["strand_asymmetry"] = {
            "tests": int(tests["p_value"].notna().sum()),
            "found": int((tests["q_value"] < FALSE_DISCOVERY_RATE).sum()),
            "false_discovery_rate": FALSE_DISCOVERY_RATE,
        }
    return record


class _BySample:
    """A fit in the channels of SBS96. Probabilities that went by a call's strand could not be used to test strands."""

    def __init__(self, fit: SignatureFit) -> None:
        self._fit, self._activities = fit, fit.activities.to_numpy()
        self._summing = np.array(SBS96)[:, None] == np.array(list(map(sbs96_of, fit.signatures.index)))
        self.weights = pd.DataFrame(self._summing @ fit.signatures.to_numpy(), SBS96, fit.signatures.columns)
        self._allowed = fit.intervals["evidence"].notna().to_numpy().reshape(self._activities.shape)

    def of(self, sample: str) -> tuple[Matrix, np.ndarray]:
        """Its activities, and which signatures it is allowed."""
        row = self._fit.activities.index.get_loc(sample)
        return self._activities[row], self._allowed[row] if self._allowed[row].any() else ~self._allowed[row]

    def chances(self, sample: str) -> tuple[Ints, Matrix]:
        """The signatures that it carries, and each channel's chances to be from them."""
        carried = np.flatnonzero(self.of(sample)[0])
        parts = self._fit.probabilities(sample).to_numpy()[:, carried] * self._fit.fitted[sample].to_numpy()[:, None]
        parts = self._summing @ parts
        return carried, parts / parts.sum(axis=1, keepdims=True).clip(1e-300)


def _described(
    calls: SampleCalls, start: int, stop: int, events: int, distance: float, background: float, p_value: float
) -> list[Any]:
    bases = calls.ref[start:stop][calls.starts_event[start:stop]]
    return [
        calls.chromosomes[calls.chromosome[start]],
        *calls.position[[start, stop - 1]],
        *(stop - start, events, round(distance, 1), round(background), float(f"{p_value:.3g}")),
        *np.bincount(calls.substitution[start:stop], minlength=len(SUBSTITUTIONS)),
        (bases[1:] == bases[:-1]).mean().round(3),
    ]


def _rainfall(sample: str, calls: SampleCalls, clusters: Clusters) -> pd.DataFrame:
    """Of very many calls an even selection is kept, each with its true distance."""
    is_clustered = np.zeros(len(calls), bool)
    for start, stop in zip(clusters.start, clusters.stop, strict=True):
        is_clustered[start:stop] = True
    parts = (np.flatnonzero(is_clustered), np.flatnonzero(~is_clustered))
    rows = np.sort(np.concatenate([part[:: max(-(-len(part) // _MOST_POINTS), 1)] for part in parts]))
    columns = {
        "sample": sample,
        "chromosome": np.array(calls.chromosomes, object)[calls.chromosome[rows]],
        "position": calls.position[rows],
        "substitution": np.array(SUBSTITUTIONS, object)[calls.substitution[rows]],
        "distance": np.where(np.isinf(calls.distance[rows]), np.nan, calls.distance[rows]),
    }
    return pd.DataFrame(columns)
