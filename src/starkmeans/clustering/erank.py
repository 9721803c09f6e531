"""The number of clusters, from the effective rank of the rows' correlation matrix."""

import numpy as np
from numpy.typing import ArrayLike


def effective_rank(matrix: ArrayLike) -> float:
    """exp(entropy of the eigenvalues scaled to sum 1). Constant rows have no correlations and are passed over."""
    rows = np.asarray(matrix, np.float64)
    rows = rows[np.ptp(rows, axis=1) > 0]
    if len(rows) == 0:
        return 1.0
    rows = rows - rows.mean(axis=1, keepdims=True)
    rows /= np.abs(rows).max(axis=1, keepdims=True)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    # The squared singular values are the eigenvalues, so the rows × rows matrix is never formed.
    shares = np.linalg.svd(rows, compute_uv=False) ** 2 / len(rows)
    shares = shares[shares > 0]
    return float(np.exp(-(shares * np.log(shares)).sum()))
