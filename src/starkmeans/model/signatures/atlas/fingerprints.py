"""Signatures told by their numbers, without holding those numbers.

A fingerprint is a few projections of a signature. They keep the distances between signatures roughly as they are, and
are far too few to work the weights back from.
"""

import numpy as np
import pandas as pd

from starkmeans.model.common.arrays import Labels, Matrix

UNKNOWN = -1

_FREQUENCIES = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19])
_DAMPING = 0.002
"""Added to each weight before its root is taken, so that a table that was rounded is still recognised."""
_SAME_SIGNATURE = 0.03
"""COSMIC's two human builds are under 0.01 apart, and its two closest signatures over 0.1."""
_SAME_GENOME = 0.011
"""Of the median signature. Tables for the mouse and the rat are further than this from the human ones."""


def fingerprints_of(signatures: pd.DataFrame) -> Matrix:
    """(signatures, projections), of canonical channels by signatures."""
    weights = signatures.to_numpy(np.float64).T
    weights = weights / weights.sum(axis=1, keepdims=True)
    # These look random, and depend on no generator's version.
    directions = np.cos(np.outer(np.arange(1, len(signatures) + 1) ** 2, _FREQUENCIES))
    return (np.sqrt(weights + _DAMPING) @ directions * np.sqrt(2 / len(_FREQUENCIES))).round(3)


def matches_among(known: Matrix, offered: Matrix, slack: float = 1) -> Labels:
    """For each fingerprint, its place among the `known` ones, or UNKNOWN. `slack` widens both tolerances."""
    distances = np.linalg.norm(offered[:, None] - known, axis=2)
    nearest, is_near = distances.min(axis=1), distances.min(axis=1) < slack * _SAME_SIGNATURE
    is_same_genome = is_near.any() and np.median(nearest[is_near]) < slack * _SAME_GENOME
    return np.where(is_near & is_same_genome, distances.argmin(axis=1), UNKNOWN)
