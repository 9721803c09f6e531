"""Rows on a common scale, so that they cluster by their pattern and not by their size."""

import numpy as np
from numpy.typing import NDArray


def row_sd(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    return matrix.std(axis=1, ddof=1)


def scale_rows(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each row over its standard deviation. Rows are not centred, and a constant one is left as it is."""
    if matrix.shape[1] < 2:
        return matrix.copy()
    sd = row_sd(matrix)
    return matrix / np.where(sd > 1e-14 * np.abs(matrix).max(axis=1), sd, 1)[:, None]
