"""Least-squares effects, with p-values and intervals from permutations of the patients.

Activities are mostly zeros with a long tail, and their spread differs by tissue, so the t distribution does not hold.
"""

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.regression.linear_model import WLS

from starkmeans.model.associations.contrast import ROUNDING, Contrast, Floats

PERMUTATIONS = 19_999
ALPHA = 0.05
"""The intervals hold the effects that are not rejected at this level."""

_CELLS_AT_ONCE = 2_000_000
_LEAST_P_VALUE = 1e-300


def permutation_test(contrast: Contrast) -> pd.DataFrame:
    """For each response: `effect`, `low`, `high` and `p_value`. If the patients are too few, the interval is endless.

    The statistic is the score Σ x·y. Under an effect β it is xy − β·xx, so each permutation is at least as extreme as
    the data over one range of β, and the interval needs no search.
    """
    weights = contrast.within_weights()
    xy = contrast.x @ contrast.y + weights * contrast.within_xy.sum(axis=0)
    xx = contrast.x @ contrast.x + weights * contrast.within_xx.sum()
    null_xy, null_xx = _permuted_products(contrast, weights)

    is_unchanged = np.abs(null_xx) >= xx * (1 - ROUNDING)
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = (xy - null_xy) / (xx - null_xx), (xy + null_xy) / (xx + null_xx)
    lows, highs = np.where(is_unchanged, -np.inf, np.minimum(*ends)), np.where(is_unchanged, np.inf, np.maximum(*ends))
    rank = round(ALPHA * (PERMUTATIONS + 1)) - 1
    return pd.DataFrame(
        {
            "effect": _effects(contrast, weights),
            "low": np.partition(lows, rank - 1, axis=0)[rank - 1],
            "high": np.partition(highs, -rank, axis=0)[-rank],
            "p_value": _p_values(xy, null_xy),
        }
    )


def _effects(contrast: Contrast, weights: Floats) -> list[float]:
    """A patient's own slope enters as one more observation."""
    paired = contrast.is_paired
    spread = np.sqrt(contrast.within_xx[paired])
    x, y = np.r_[contrast.x, spread], np.r_[contrast.y, contrast.within_xy[paired] / spread[:, None]]
    is_within = np.arange(len(x)) >= len(contrast.x)
    return [
        WLS(response, x, np.where(is_within, weight, 1), hasconst=False).fit().params[0]
        for response, weight in zip(y.T, weights, strict=True)
    ]


def _permuted_products(contrast: Contrast, weights: Floats) -> tuple[Floats, Floats]:
    """Σ x'·y and Σ x'·x, as (permutations, responses).

    x' has the patients' values shuffled within each stratum, and each patient's own deviations reversed at random.
    """
    rng, paired = np.random.default_rng(0), contrast.is_paired
    between, within = np.c_[contrast.x, contrast.y], np.c_[contrast.within_xx, contrast.within_xy][paired]
    starts, step = np.flatnonzero(np.diff(contrast.strata)) + 1, max(_CELLS_AT_ONCE // len(between), 1)
    xy, xx = np.empty((2, PERMUTATIONS, len(weights)))
    for start in range(0, PERMUTATIONS, step):
        rows = slice(start, min(start + step, PERMUTATIONS))
        shuffled = np.tile(contrast.x, (rows.stop - start, 1))
        for stratum in np.split(shuffled, starts, axis=1):
            rng.permuted(stratum, axis=1, out=stratum)
        across, own = shuffled @ between, rng.choice([-1.0, 1.0], (len(shuffled), len(within))) @ within
        xy[rows], xx[rows] = across[:, 1:] + weights * own[:, 1:], across[:, :1] + weights * own[:, :1]
    return xy, xx


def _p_values(scores: Floats, null: Floats) -> Floats:
    """Two-sided. Ties count half (the mid-p), as a rare signature has many.

    Beyond every permutation, the tail is that of a Pearson type III distribution with their variance and skewness.
    """
    spread = np.maximum(np.sqrt((null**2).mean(axis=0)), np.finfo(float).tiny)
    z, null = np.abs(scores) / spread, null / spread
    excess = np.abs(null) - z
    as_extreme = (excess > ROUNDING).sum(axis=0) + (np.abs(excess) <= ROUNDING).sum(axis=0) / 2
    counted = (as_extreme + 1) / (PERMUTATIONS + 1)
    tail = 2 * stats.pearson3.sf(z, np.abs((null * null * null).mean(axis=0)))
    return np.where(as_extreme > 0, counted, np.clip(tail, _LEAST_P_VALUE, counted))
