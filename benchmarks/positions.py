"""The figures of docs/positions.md: kataegis, its signatures, and strand asymmetry, each beside a simple baseline.

Usage: PYTHONPATH=examples python benchmarks/positions.py [kataegis] [signatures] [strands]
The last two need COSMIC's signatures (docs/catalogues.md). Every figure is a mean over many made-up samples.
"""

import sys

import numpy as np
import pandas as pd
from scipy.stats import binom

from starkmeans import read_signatures
from starkmeans.channels import SBS96
from starkmeans.cohort import Cohort
from starkmeans.model.positions.attribution import Attributor
from starkmeans.model.positions.calls import SampleCalls
from starkmeans.model.positions.kataegis import find_clusters
from starkmeans.model.positions.result import Strands, position_tables
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.storage.causes import shipped_causes

from planted_positions import (
    CHROMOSOME,
    GENOME,
    Exome,
    calls_at,
    planted_clusters,
    stranded_calls,
    uneven_sites,
    with_neighbours,
)

SEEDS = range(100, 200)
"""Those under 100 were used while the methods were made."""
LUNG = pd.Series({"SBS1": 0.05, "SBS2": 0.05, "SBS4": 0.5, "SBS5": 0.25, "SBS13": 0.05, "SBS18": 0.1})


def ours(calls: SampleCalls, covered_bases: float = np.inf) -> np.ndarray:
    """(clusters, 2): the places of the first call, and of the one after the last."""
    return np.column_stack(find_clusters(calls, covered_bases)[:2])


def fixed_rule(calls: SampleCalls) -> np.ndarray:
    """Any 6 substitutions at a mean distance of up to 1 kb. Those that overlap are joined."""
    fits = (calls.position[5:] - calls.position[:-5] <= 5000) & (calls.chromosome[5:] == calls.chromosome[:-5])
    is_inside = np.convolve(fits, np.ones(5)) > 0
    return np.flatnonzero(np.diff(is_inside, prepend=False, append=False)).reshape(-1, 2) + np.array([0, 1])


def null_samples(rng):
    """By name: the calls, and the stated size of the assay."""
    for n_calls in (5_000, 100_000, 1_000_000):
        yield f"{n_calls:,} calls, even", calls_at(rng.integers(0, GENOME, n_calls)), np.inf
    for name, block in (("1 Mb", 10**6), ("100 kb", 10**5), ("10 kb", 10**4)):
        yield f"1,000,000, rates by {name}", calls_at(uneven_sites(rng, 10**6, block, 0.5)), np.inf
    yield (
        "300,000, 5% doublets",
        calls_at(with_neighbours(rng, uneven_sites(rng, 300_000, 10**6, 0.5), 0.05, 1)),
        np.inf,
    )
    yield "50,000, 10% close pairs", calls_at(with_neighbours(rng, rng.integers(0, GENOME, 50_000), 0.1, 300)), np.inf
    yield "1,000 in a genome of 300 kb", calls_at(rng.integers(0, 300_000, 1000)), np.inf
    exome = Exome(rng)
    sites = exome.sites(rng, 10_000)
    yield "exome of 10,000, regions", calls_at(sites, covered=exome.covered), exome.sizes.sum()
    yield "exome of 10,000, assay", calls_at(sites), 28e6
    yield "exome of 10,000, undeclared", calls_at(sites), np.inf


def share_found(planted: np.ndarray, calls: SampleCalls, clusters: np.ndarray) -> float:
    """A planted cluster is found if at least half of its calls are in reported ones."""
    places = np.searchsorted(calls.chromosome * CHROMOSOME + calls.position, planted)
    return ((np.searchsorted(clusters.ravel(), places, side="right") % 2).mean(axis=1) >= 0.5).mean()


def kataegis() -> None:
    rows = [
        (name, len(ours(calls, size)), len(fixed_rule(calls)))
        for seed in SEEDS[:20]
        for name, calls, size in null_samples(np.random.default_rng(seed))
    ]
    show("False clusters in a sample", rows, ["calls"], ["starkmeans", "fixed rule"])
    rows = []
    for n_calls, pairs in ((5_000, 0), (50_000, 0), (50_000, 0.1), (1_000_000, 0)):
        for rng in map(np.random.default_rng, SEEDS[:20]):
            background = with_neighbours(rng, uneven_sites(rng, n_calls, 10**6, 0.5), pairs, 300)
            for size, distance in ((6, 500), (10, 500), (10, 100), (25, 100)):
                planted = planted_clusters(rng, 10, size, distance)
                calls = calls_at(np.append(background, planted))
                found = (share_found(planted, calls, rule(calls)) for rule in (ours, fixed_rule))
                rows.append((n_calls, pairs, size, distance, *found))
    show("Planted clusters found", rows, ["calls", "close pairs", "size", "distance"], ["starkmeans", "fixed rule"])


def signatures() -> None:
    """The tumour's own signatures are SBS1, SBS3 and SBS5. The baseline sums its calls' probabilities under those."""
    catalogue = read_signatures("cosmic", SBS96)
    processes, names = shipped_causes()["process"].reindex(catalogue.columns), catalogue.columns
    activities = pd.Series({"SBS1": 500, "SBS3": 2500, "SBS5": 2000}).reindex(names, fill_value=0).to_numpy(float)
    by_call = catalogue * activities / (catalogue @ activities).to_numpy()[:, None]
    attribute, allowed = Attributor(catalogue, processes), np.ones(len(names), bool)
    rng, rows = np.random.default_rng(SEEDS[0]), []
    for size in (6, 12, 25):
        for _ in range(500):
            share, other = rng.uniform(0.2, 0.8), rng.choice(names)
            causes = {
                "SBS2 with SBS13": {"SBS2": share, "SBS13": 1 - share},
                "one of the tumour's": {rng.choice(names, p=activities / activities.sum()): 1},
                "any in the catalogue": {other: 1},
            }
            for cause, shares in causes.items():
                spectrum = catalogue[list(shares)] @ pd.Series(shares)
                channels, truth = rng.choice(96, size, p=spectrum / spectrum.sum()), max(shares, key=shares.get)
                found = attribute(channels, activities, allowed)
                is_right, is_sure = found.signature == truth, found.probability >= 0.9
                baseline = by_call.iloc[channels].sum().idxmax() == truth
                process = found.process == processes[truth] if len(shares) > 1 else np.nan
                claim = np.nan_to_num(found.probability)
                rows.append((cause, size, is_right, claim, is_sure, is_sure and not is_right, process, baseline))
    measures = ["right", "probability", "sure", "sure and wrong", "process right", "baseline right"]
    show("A cluster's signature", rows, ["cause", "size"], measures)


def asymmetry(rng, catalogue: pd.DataFrame, n_samples: int, mutations: int, share: float, spread: float):
    """The table of lung tumours in which SBS4's C>A has this share on the transcribed strand, give or take `spread`."""
    samples = {}
    for number in range(n_samples):
        shares = np.full((len(LUNG), 6), 0.5) + spread * rng.normal(size=(len(LUNG), 6))
        shares[LUNG.index.get_loc("SBS4"), 0] += share - 0.5
        activities = mutations * rng.lognormal(0, 1 if n_samples > 1 else 0) * rng.dirichlet(10 * LUNG)
        samples[f"s{number}"] = stranded_calls(rng, catalogue, activities, shares)
    counts = pd.DataFrame({name: np.bincount(calls.channel, minlength=96) for name, calls in samples.items()}, SBS96)
    cohort = Cohort(counts, ["lung"] * n_samples)
    return position_tables(samples.items(), cohort, SignatureFit(cohort, catalogue), None, Strands())[
        "strand_asymmetry"
    ]


def strands() -> None:
    """The baseline is a binomial test of the rounded sums of the calls' probabilities."""
    catalogue, rows = read_signatures("cosmic", SBS96)[LUNG.index], []
    for n_samples, mutations in ((1, 5_000), (1, 50_000), (5, 5_000), (40, 5_000)):
        for share, spread in ((0.5, 0), (0.5, 0.05), (0.55, 0), (0.65, 0)):
            if spread and n_samples == 1:
                continue
            for rng in map(np.random.default_rng, SEEDS if n_samples < 10 else SEEDS[:40]):
                table = asymmetry(rng, catalogue, n_samples, mutations, share, spread).dropna(subset="p_value")
                on, off = table[["transcribed", "untranscribed"]].round().to_numpy().T
                table["baseline"] = 2 * binom.cdf(np.minimum(on, off), on + off, 0.5)
                is_sample, is_c_to_a = table["sample"] != "", table["substitution"] == "C>A"
                # Where there is an asymmetry, the tests that it could mislead are those of the same substitution.
                is_near, is_planted = is_c_to_a | (share == 0.5), is_c_to_a & (table["signature"] == "SBS4")
                is_planted &= share != 0.5
                rejected = table[["p_value", "baseline"]] < 0.05
                figures = (
                    rejected["p_value"][is_sample & is_near].mean(),
                    *rejected[is_planted].mean(),
                    *rejected[~is_sample & is_near & ~is_planted].mean(),
                )
                rows.append((n_samples, mutations, share, spread, *figures))
    measures = ["samples' tests", "SBS4", "SBS4, baseline", "others", "others, baseline"]
    show("Share of tests with p < 0.05", rows, ["samples", "mutations", "share", "spread"], measures)


def show(title: str, rows: list[tuple], keys: list[str], measures: list[str]) -> None:
    table = pd.DataFrame(rows, columns=keys + measures).astype(dict.fromkeys(measures, float))
    print(f"\n{title}\n{table.groupby(keys, sort=False).mean().round(3).to_string()}", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (kataegis, signatures, strands)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
