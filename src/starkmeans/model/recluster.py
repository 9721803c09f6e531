"""*K-means on a small budget, for the many data sets of a bootstrap or a cross-validation."""

from dataclasses import dataclass

import numpy as np

from starkmeans.clustering.runs import Runner
from starkmeans.clustering.scaling import scale_rows
from starkmeans.model.denoise import Matrix
from starkmeans.model.weights import Labels


@dataclass(frozen=True)
class Budget:
    n_clusters: int
    samplings: int
    runs: int

    @classmethod
    def after(cls, n_clusters: int, samplings: int, runs_done: int) -> "Budget":
        """So small that a few hundred reclusterings take about a tenth of the main search, at most."""
        return cls(n_clusters, min(samplings, 200), min(max(runs_done // 500, 1), 25))

    def winner(self, logs: Matrix, rng: np.random.Generator) -> Labels:
        """The most frequent clustering of de-noised logarithms X′."""
        matrix = scale_rows(logs)
        # Resampling can make sparse channels equal.
        n_clusters = min(self.n_clusters, len(np.unique(matrix, axis=0)))
        return Runner(matrix, n_clusters, self.samplings, int(rng.integers(2**63))).tally(0, self.runs).winner
