"""Error bars and stability, from resampling the data."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from starkmeans.clustering.tally import Tally
from starkmeans.cohort import Cohort
from starkmeans.model.denoise import Matrix, denoise, in_sorted_order
from starkmeans.model.recluster import Budget
from starkmeans.model.weights import Labels, all_factors, exposure_table, fit_factors, headline_factors, weight_table
from starkmeans.names import cluster_name

LEVEL = 0.95
_PERCENTILES = (50 * (1 - LEVEL), 50 * (1 + LEVEL))


@dataclass(frozen=True)
class Bootstrap:
    cohort: Cohort
    n_replicates: int
    seed: int

    def replicates(self) -> Iterator[Matrix]:
        """X′ of each resampled cohort, with the groups in sorted order. Every call gives the same ones."""
        values = self.cohort.samples.to_numpy()
        groups = [
            np.array(values[:, columns], np.float64, order="C") for _, columns in sorted(self.cohort.members.items())
        ]
        rng = np.random.default_rng([self.seed, 1])
        for _ in range(self.n_replicates):
            yield denoise(np.column_stack([_resample(samples, rng) for samples in groups]))

    def units(self) -> pd.DataFrame:
        """What is resampled in each group."""
        table = self.cohort.table()[["samples"]]
        return table.assign(resampled=np.where(table["samples"] > 1, "samples", "counts"))

    def weight_intervals(self, leaders: Labels) -> pd.DataFrame:
        """The weight table with `low` and `high`. The clusterings are held fixed."""
        draws = [np.concatenate([one.weights for _, one in all_factors(logs, leaders)]) for logs in self.replicates()]
        table = weight_table(self.cohort.counts, leaders)
        low, high = _interval(table["weight"].to_numpy(), np.array(draws))
        return table.assign(low=low, high=np.minimum(high, 1))

    def exposure_intervals(self, labels: Labels) -> pd.DataFrame:
        """`group`, `cluster`, `exposure`, `low`, `high`, in the headline variant."""
        counts = self.cohort.counts
        exposures = exposure_table(counts, headline_factors(counts, labels))
        draws = [fit_factors(logs, labels).exposures(logs).T for logs in self.replicates()]
        input_order = pd.Index(sorted(counts.columns)).get_indexer(counts.columns)
        low, high = _interval(exposures.to_numpy(), np.array(draws)[:, input_order])
        table = exposures.rename_axis(columns="cluster").stack().reset_index(name="exposure")
        return table.assign(low=low.ravel(), high=high.ravel())

    def stability(self, labels: Labels, budget: Budget) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Tables of each channel's and each cluster's stability when the replicates are clustered afresh.

        `control` is the same figure for the unchanged data, so it shows what the small budget alone loses.
        """
        rng = np.random.default_rng([self.seed, 2])
        original = denoise(in_sorted_order(self.cohort.counts))
        outcomes = {
            "stability": np.array([budget.winner(logs, rng) for logs in self.replicates()]),
            "control": np.array([budget.winner(original, rng) for _ in range(max(self.n_replicates // 4, 1))]),
        }
        channels = pd.DataFrame({"cluster": list(map(cluster_name, labels))}, self.cohort.counts.index)
        sizes = np.bincount(labels)
        clusters = pd.DataFrame({"size": sizes}, pd.Index(map(cluster_name, range(len(sizes))), name="cluster"))
        for name, winners in outcomes.items():
            channels[name] = Tally.of_runs(winners).confidence(labels)
            clusters[name] = np.mean([_best_jaccard(labels, winner) for winner in winners], axis=0)
        return channels, clusters


def _interval(estimates: Matrix, draws: Matrix) -> tuple[Matrix, Matrix]:
    """The basic bootstrap interval, on the log scale.

    Noise in a logarithm biases the estimates. Plain percentiles would count that bias twice, and this takes it out.
    """
    low, high = np.percentile(draws, _PERCENTILES, axis=0)
    return estimates**2 / high, estimates**2 / low


def _resample(samples: Matrix, rng: np.random.Generator) -> Matrix:
    """A group's counts from its samples drawn with replacement, or from its mutations if it has one sample."""
    if samples.shape[1] > 1:
        times = np.bincount(rng.integers(samples.shape[1], size=samples.shape[1]), minlength=samples.shape[1])
        return (samples * times).sum(axis=1)
    total = samples.sum()
    return rng.multinomial(max(round(total), 1), samples[:, 0] / total).astype(np.float64)


def _best_jaccard(labels: Labels, others: Labels) -> Matrix:
    """For each cluster of `labels`, its largest intersection over union with a cluster of `others`."""
    shared = np.zeros((labels.max() + 1, others.max() + 1))
    np.add.at(shared, (labels, others), 1)
    return (shared / (shared.sum(axis=1, keepdims=True) + shared.sum(axis=0) - shared)).max(axis=1)
