"""A matrix made ready for the kernels, in ways that leave every k-means as it was."""

import numpy as np
from numpy.typing import ArrayLike

from starkmeans.clustering.kernel.arrays import Doubles, aligned_zeros, padded
from starkmeans.clustering.kernel.coordinates import new_coordinates, to_blocks
from starkmeans.clustering.kernel.pairwise import distance_table, new_pairwise
from starkmeans.clustering.kernel.screen import Screen

MOST_CLUSTERS = 2**16 - 1
MOST_TABLE_ROWS = 2048
"""The table of pairs then takes 16 MB; beyond that, reading it costs more than the arithmetic that it saves."""


class Points:
    """The rows, centred and scaled, in no more columns than there are rows. Threads share them."""

    def __init__(self, matrix: ArrayLike, n_clusters: int, use_table: bool | None = None) -> None:
        values = np.array(matrix, np.float64, order="C")
        if values.ndim != 2 or values.size == 0 or not np.isfinite(values).all():
            raise ValueError("The matrix must have rows and columns, and hold finite numbers only.")
        values = _near_one(values)
        values = _near_one(values - values.mean(axis=0))
        if values.shape[1] > len(values):
            values = _rotate(values)
        n_distinct = len(np.unique(values + 0.0, axis=0))
        if not 1 <= n_clusters <= n_distinct:
            raise ValueError(f"Cannot make {n_clusters} clusters of {n_distinct} distinct rows.")
        if n_clusters > MOST_CLUSTERS:
            raise ValueError(f"At most {MOST_CLUSTERS:,} clusters can be made.")

        self.n_clusters = n_clusters
        self.n_rows, self.n_columns = values.shape
        self.radius = float(np.linalg.norm(values, axis=1).max())
        self.rows: Doubles = aligned_zeros((self.n_rows, padded(self.n_columns)))
        self.rows[:, : self.n_columns] = values
        if use_table is None:
            # A move costs a row of the table, and a step without the table costs columns × clusters.
            use_table = self.n_rows <= min(MOST_TABLE_ROWS, 256 + 4 * self.n_columns * n_clusters)
        self._table = distance_table(self.rows) if use_table and n_clusters > 1 else None
        self._blocks = to_blocks(self.rows, self.n_columns)

    def new_screen(self) -> Screen:
        """A screen for one thread."""
        if self._table is None:
            return new_coordinates(self.rows, self._blocks, self.radius, self.n_clusters)
        return new_pairwise(self.rows, self._table, self.n_clusters)


def _near_one(values: Doubles) -> Doubles:
    """Scale by a power of two, which is exact, so that squares fit single precision."""
    return np.ldexp(values, -np.frexp(np.abs(values).max())[1])


def _rotate(values: Doubles) -> Doubles:
    """Reflect n rows into their first n columns (Householder), which keeps all distances.

    LAPACK would be quicker, but its last bits depend on the CPU, and it does not keep equal rows equal.
    """
    columns = np.ascontiguousarray(values.T)
    for row in range(len(values)):
        remaining = columns[row:]
        mirror = remaining[:, row].copy()
        mirror[0] += np.copysign(np.sqrt((mirror * mirror).sum()), mirror[0])
        squared_length = (mirror * mirror).sum()
        if squared_length > 1e-200:
            remaining -= mirror[:, None] * ((mirror[:, None] * remaining).sum(axis=0) * (2 / squared_length))
    return columns[: len(values)].T
