"""The baseline that the paper argues against: non-negative matrix factorisation of the de-noised matrix."""

import warnings

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from sklearn.decomposition import NMF
from sklearn.exceptions import ConvergenceWarning

from starkmeans.model.denoise import Matrix
from starkmeans.model.reference import cosines


def nmf_starts(denoised: Matrix, n_signatures: int, n_starts: int, rng: np.random.Generator) -> Matrix:
    """(starts, channels, signatures) from random starts, with the Kullback-Leibler loss. Columns sum to 1."""
    found = []
    for seed in rng.integers(2**32, size=n_starts):
        nmf = NMF(
            n_signatures, init="random", solver="mu", beta_loss="kullback-leibler", max_iter=2000, random_state=seed
        )
        with warnings.catch_warnings():
            # A start that is still creeping at the limit is as usable as one that stopped just before it.
            warnings.simplefilter("ignore", ConvergenceWarning)
            signatures = nmf.fit_transform(denoised)
        found.append(signatures / np.maximum(signatures.sum(axis=0), 1e-300))
    return np.array(found)


def agreement(one: Matrix, other: Matrix) -> float:
    """The mean cosine of two sets of signatures, paired off at best. One without a partner counts as 0."""
    similarity = cosines(one, other)
    return float(similarity[linear_sum_assignment(similarity, maximize=True)].sum() / max(similarity.shape))


def align(starts: Matrix) -> Matrix:
    """Put every start's signatures in one order: that of the most typical start, and then of their mean."""
    template = max(starts, key=lambda one: sum(agreement(one, other) for other in starts[:20]))
    for _ in range(3):
        starts = np.array([one[:, linear_sum_assignment(cosines(template, one), maximize=True)[1]] for one in starts])
        template = starts.mean(axis=0)
    # The most peaked first, so that the numbering does not hang on the seed.
    return starts[:, :, np.argsort(-(template**2).sum(axis=0), kind="stable")]


def nmf_tables(channels: pd.Index, starts: Matrix) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The mean and the standard deviation of the aligned starts, as channels by signatures."""
    aligned = align(starts)
    names = [f"NMF-{number + 1}" for number in range(starts.shape[2])]
    mean, sd = aligned.mean(axis=0), aligned.std(axis=0, ddof=1)
    return pd.DataFrame(mean, channels.rename("MutationType"), names), pd.DataFrame(
        sd, channels.rename("MutationType"), names
    )
