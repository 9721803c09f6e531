"""From counts to the matrix that is clustered."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from starkmeans.clustering.erank import effective_rank
from starkmeans.clustering.scaling import row_sd, scale_rows
from starkmeans.errors import InputError, listed

Matrix = NDArray[np.float64]

LEAST_GROUPS = 3
LEAST_SD = 1e-10


def denoise(counts: pd.DataFrame | NDArray[np.number]) -> Matrix:
    """X′: ln(1 + count), less each column's mean. Its exponential is the de-noised matrix G′."""
    logs = np.log1p(np.array(counts, np.float64, order="C"))
    return logs - logs.mean(axis=0)


def in_sorted_order(counts: pd.DataFrame) -> pd.DataFrame:
    """Groups are computed on in sorted order, so that the order of the input changes no bit of a result."""
    return counts[sorted(counts.columns)]


@dataclass(frozen=True)
class Prepared:
    matrix: Matrix  # X′ / σ′: (channels, groups in sorted order)
    scales: pd.Series  # σ′
    erank: float
    n_clusters: int


def prepare(counts: pd.DataFrame, clusters: int | str = "auto") -> Prepared:
    """De-noise and scale counts of channels by groups, and fix K. Refuses counts that the method cannot use."""
    if counts.shape[1] < LEAST_GROUPS:
        raise InputError(
            f"The method needs at least {LEAST_GROUPS} groups with mutations, and there are {counts.shape[1]}"
            f"{': ' if counts.shape[1] else ''}{listed(counts.columns)}. Add groups, split them, or exclude fewer."
        )
    logs = denoise(in_sorted_order(counts))
    scales = pd.Series(row_sd(logs), counts.index, name="sigma")
    if (scales < LEAST_SD).any():
        raise InputError(
            f"After de-noising, the channels {listed(scales.index[scales < LEAST_SD])} are the same in every group, "
            "so they cannot be scaled. Are the groups copies of one another? Use groups that differ."
        )
    matrix, erank = scale_rows(logs), effective_rank(logs)
    n_clusters = round(erank) if clusters == "auto" else int(clusters)
    n_distinct = len(np.unique(matrix, axis=0))
    if n_clusters > n_distinct:
        raise InputError(f"clusters: {n_clusters} is more than the {n_distinct} distinct channels. Ask for fewer.")
    return Prepared(matrix, scales, erank, n_clusters)
