"""Samples that share most of their mutations, told from their counts alone.

Independent counts differ at least by their sampling noise, so that their chi-square of homogeneity is about its degrees
of freedom, or more. Shared mutations add no noise: with a share f in common, it falls to 1 - f times that.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Positions = NDArray[np.intp]

_FALSE_ALARM = 1e-3
"""The chance of any false pair in a cohort whose samples all have one spectrum, which is the worst case."""
_MOST_CHANCE = 1e-7
"""Of one pair, however small the cohort."""
_MOST_RATIO = 0.5
"""Of the chi-square to its degrees of freedom. Above it, less than half of the mutations need be shared."""
_LEAST_MUTATIONS = 20
_LEAST_TO_SEE_NOISE = 6
_TREES, _LEAF, _NEIGHBOURS = 4, 512, 3
_CELLS_AT_ONCE = 100_000


def near_duplicates(counts: pd.DataFrame) -> list[list[str]]:
    """The sets of samples (columns) that share most of their mutations, with all names in sorted order."""
    values, names = counts.to_numpy().T, counts.columns.tolist()
    is_usable = values.sum(axis=1) >= _LEAST_MUTATIONS
    if values.dtype.kind == "f":
        # Fractions are means or were scaled, and their noise is not that of counts.
        is_usable &= (values == np.rint(values)).all(axis=1)
    used = np.array(sorted(np.flatnonzero(is_usable).tolist(), key=names.__getitem__), np.intp)
    if len(used) < 2:
        return []
    samples = np.ascontiguousarray(values[used], np.float32)
    pairs = _candidates(samples)
    most_chance = min(_MOST_CHANCE, _FALSE_ALARM / (len(used) * (len(used) - 1) / 2))
    parts = np.array_split(pairs, 1 + len(pairs) * samples.shape[1] // _CELLS_AT_ONCE)
    pairs = np.vstack([part[_are_too_close(samples[part[:, 0]], samples[part[:, 1]], most_chance)] for part in parts])
    if not len(pairs) or _lack_noise(samples):
        return []
    return [[names[used[at]] for at in members] for members in _connected(pairs)]


def _lack_noise(samples: NDArray[np.float32]) -> bool:
    """Whether these are exact mixtures of a few signatures, rounded, as in some synthetic cohorts.

    Any two with like mixtures are then too close. Rounding leaves a variance of 1/12 in most directions, where
    sampling leaves the mean count.
    """
    distinct = np.unique(samples[:: 1 + len(samples) // 500], axis=0).astype(np.float64)
    distinct = distinct[:, distinct.mean(axis=0) >= 1]
    if min(distinct.shape) < _LEAST_TO_SEE_NOISE:
        return False
    return bool(np.median(np.linalg.svd(distinct, compute_uv=False)) ** 2 / max(distinct.shape) < 2 / 12)


def _connected(pairs: Positions) -> list[list[int]]:
    """The sets that the pairs link, each in order."""
    # Few cohorts have any pair, and scipy would add to the start of every run.
    from scipy import sparse

    linked, size = np.unique(pairs), pairs.max() + 1
    links = sparse.csr_array((np.ones(len(pairs)), tuple(pairs.T)), (size, size))
    _, labels = sparse.csgraph.connected_components(links, directed=False)
    return sorted(members.tolist() for _, members in pd.Series(linked).groupby(labels[linked]))


def _are_too_close(one: NDArray[np.float32], other: NDArray[np.float32], most_chance: float) -> NDArray[np.bool_]:
    """For each row of the two. Both samples are taken as they are, whatever their assays."""
    both = one.astype(np.float64) + other
    share = (one.sum(axis=1, dtype=np.float64) / both.sum(axis=1))[:, None]
    # The twelfth is the variance of rounding. Without it, a few counts that agree by chance would give exactly 0.
    squares = (one - share * both) ** 2 + 1 / 12
    chi_square = np.divide(squares, both * share * (1 - share), out=np.zeros_like(both), where=both > 0).sum(axis=1)
    half_freedom = np.maximum(np.count_nonzero(both, axis=1) - 1, 1) / 2
    ratio = np.minimum(chi_square / (2 * half_freedom), _MOST_RATIO)
    # The lower tail of the chi-square distribution, by its saddlepoint approximation.
    chance = (ratio * np.exp(1 - ratio)) ** half_freedom / (np.sqrt(2 * np.pi * half_freedom) * (1 - ratio))
    # Neither has over twice the other's mutations.
    is_of_one_size = np.abs(share[:, 0] - 1 / 2) <= 1 / 6
    return is_of_one_size & (ratio < _MOST_RATIO) & (chance < most_chance)


def _candidates(samples: NDArray[np.float32]) -> Positions:
    """(pairs, 2): each sample with its nearest few, by random projection trees (Dasgupta and Freund, 2008)."""
    totals, occupied = samples.sum(axis=1), np.count_nonzero(samples, axis=1)
    points = np.sqrt(samples / totals[:, None])
    random, found = np.random.default_rng(0), []
    for _ in range(_TREES if len(points) > _LEAF else 1):
        for leaf in _leaves(points, np.arange(len(points)), random):
            cosines, rows = points[leaf] @ points[leaf].T, np.arange(len(leaf))
            nearest = rows
            for _ in range(min(_NEIGHBOURS, len(leaf) - 1)):
                cosines[rows, nearest] = -1
                nearest = cosines.argmax(axis=1)
                # Hellinger's distance gives about the chi-square, and spares most pairs the test.
                rough = 8 * (1 - cosines[rows, nearest]) / (1 / totals[leaf] + 1 / totals[leaf[nearest]])
                found.append(np.sort([leaf, leaf[nearest]], axis=0)[:, rough < 0.8 * occupied[leaf]])
    first, second = np.hstack(found)
    return np.column_stack(np.divmod(np.unique(first * len(points) + second), len(points)))


def _leaves(points: NDArray[np.float32], members: Positions, random: np.random.Generator) -> Iterator[Positions]:
    """Halve the members across the line between two of them, until few are left."""
    if len(members) <= _LEAF:
        yield members
        return
    one, other = points[random.choice(members, 2, replace=False)]
    for half in np.array_split(members[np.argsort(points[members] @ (one - other), kind="stable")], 2):
        yield from _leaves(points, half, random)
