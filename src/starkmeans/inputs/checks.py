"""Warnings about groups whose counts would mislead."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from starkmeans.channels import SBS96, sbs96_of, set_name
from starkmeans.errors import listed, warn

LEAST_PER_CHANNEL = 10
"""Below this mean count, sampling noise in ln(1 + count) rivals the differences between cancer types."""

_LEAST_R2 = 0.7
_LEAST_EXCESS_NOISE = 3


def check_groups(counts: pd.DataFrame) -> None:
    """Warn about groups with too few mutations, and about the others if their channel order looks scrambled."""
    least = LEAST_PER_CHANNEL * len(counts)
    is_small = counts.sum() < least
    if is_small.any():
        warn(
            f"Too few mutations for the method (under {least:,}, or {LEAST_PER_CHANNEL} a channel) in "
            f"{listed(counts.columns[is_small], 30)}. Their noise counts as much as any other group's signal: "
            "merge them into larger groups, or name them in `exclude`."
        )
    if scrambled := scrambled_groups(counts.loc[:, ~is_small]):
        warn(
            f"The channel order looks scrambled in {listed(scrambled, 30)}: the counts do not follow the substitution "
            "and its neighbouring bases as real genomes do. Check that the numbers stand beside the right labels."
        )


def scrambled_groups(counts: pd.DataFrame) -> list[str]:
    """The groups in which ln(1 + count) is far from substitution × 5′ base plus substitution × 3′ base."""
    if counts.empty or not (set_name(counts.index) or "").startswith("SBS"):
        return []
    by_context = counts.groupby(sbs96_of).sum().loc[list(SBS96)].to_numpy(np.float64)
    logs = np.log1p(by_context)
    unexplained = (_residuals(logs.reshape(6, 4, 4, -1)) ** 2).sum(axis=(0, 1, 2))
    variation = ((logs - logs.mean(axis=0)) ** 2).sum(axis=0)
    # A flat spectrum has a low R² in any order, but leaves no more than Poisson noise: 9 of each 16 degrees of freedom.
    noise = 9 / 16 * (1 / (1 + by_context)).sum(axis=0)
    flagged = (unexplained > (1 - _LEAST_R2) * variation) & (unexplained > _LEAST_EXCESS_NOISE * noise)
    return list(counts.columns[flagged])


def _residuals(logs: NDArray[np.float64]) -> NDArray[np.float64]:
    """The design is balanced, so the least-squares fit is made of means."""
    without_5_prime = logs - logs.mean(axis=2, keepdims=True)
    return without_5_prime - without_5_prime.mean(axis=1, keepdims=True)
