"""Made-up calls with known clusters and known strand asymmetry, for benchmarks/positions.py and the tests."""

import numpy as np
import pandas as pd

from starkmeans.model.positions.calls import NO_STRAND, SampleCalls

CHROMOSOME, N_CHROMOSOMES = 125_000_000, 24
GENOME = CHROMOSOME * N_CHROMOSOMES


def calls_at(sites, channel=None, strand=None, covered=None) -> SampleCalls:
    """`sites` are on chromosomes laid end to end. `covered` takes a site to its place among the covered bases."""
    sites, rows = np.unique(np.asarray(sites, np.int64), return_index=True)
    chromosome, position = np.divmod(sites, CHROMOSOME)
    within = position if covered is None else covered(sites) - covered(chromosome * CHROMOSOME)
    channel = np.zeros(len(sites), np.int64) if channel is None else np.asarray(channel)[rows]
    strand = np.full(len(sites), NO_STRAND) if strand is None else np.asarray(strand)[rows]
    names = [str(number + 1) for number in range(N_CHROMOSOMES)]
    return SampleCalls(names, chromosome, position, channel, strand, np.zeros(len(sites), np.uint8), within)


def uneven_sites(rng, n_calls: int, block: int, spread: float) -> np.ndarray:
    """Each block has a log-normal rate, and each chromosome a centromere of 5 Mb with no calls."""
    starts = np.arange(0, GENOME, block)
    rates = rng.lognormal(0, spread, len(starts)) * (np.abs(starts % CHROMOSOME - 50e6) > 2.5e6)
    return rng.choice(starts, n_calls, p=rates / rates.sum()) + rng.integers(0, block, n_calls)


def with_neighbours(rng, sites: np.ndarray, share: float, distance: float) -> np.ndarray:
    """So many get a second call, at this mean distance."""
    some = rng.choice(sites, int(share * len(sites)), replace=False)
    return np.append(sites, some + rng.geometric(1 / distance, len(some)))


class Exome:
    """About 35 Mb, in genes of 10 exons. One exon in 20 is long."""

    def __init__(self, rng) -> None:
        shape = (17_000, 10)
        sizes = np.where(rng.random(shape) < 0.05, rng.exponential(1500, shape), rng.gamma(4, 35, shape)) + 1
        steps = np.cumsum(sizes + rng.exponential(3000, shape) + 80, axis=1)
        self.sizes = sizes.astype(np.int64).ravel()
        self.starts = (np.arange(shape[0])[:, None] * (GENOME // shape[0]) + steps - sizes).astype(np.int64).ravel()
        self._before = np.cumsum(self.sizes) - self.sizes

    def sites(self, rng, n_calls: int) -> np.ndarray:
        places = rng.integers(0, self.sizes.sum(), n_calls)
        exons = np.searchsorted(self._before, places, side="right") - 1
        return self.starts[exons] + places - self._before[exons]

    def covered(self, sites: np.ndarray) -> np.ndarray:
        exons = (np.searchsorted(self.starts, sites, side="right") - 1).clip(0)
        return self._before[exons] + (sites - self.starts[exons]).clip(0, self.sizes[exons])


def planted_clusters(rng, n_clusters: int, size: int, distance: float) -> np.ndarray:
    """(clusters, size) sites, with distances that are 10 and an exponential number more."""
    starts = rng.integers(0, N_CHROMOSOMES, n_clusters) * CHROMOSOME + rng.integers(1e6, 120e6, n_clusters)
    return starts[:, None] + np.cumsum(10 + rng.exponential(distance - 10, (n_clusters, size)), axis=1).astype(np.int64)


def stranded_calls(rng, signatures: pd.DataFrame, activities: np.ndarray, shares: np.ndarray) -> SampleCalls:
    """Half of the calls are in genes. `shares` are (signatures, 6): how many of those are on the transcribed strand."""
    counts = rng.poisson(signatures.to_numpy() * activities)
    channel, source = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
    strand = (rng.random(len(channel)) >= shares[source, channel // 16]).astype(np.int64)
    strand[rng.random(len(strand)) < 0.5] = NO_STRAND
    return calls_at(rng.integers(0, GENOME, len(channel)), channel, strand)
