"""Which of a sample's rearrangements are clustered, by the method of Nik-Zainal and others (2016).

The distances between neighbouring breakpoints are fitted with a piecewise constant function. A piece is a cluster if
its breakpoints are ten times as dense as in the sample's whole genome. The constants are the authors'.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from starkmeans.inputs.files.arrow import Flags, Ints

_FEWEST, _PENALTY, _DENSER, _GENOME = 10, 25, 10, 3e9
_MEDIAN_WINDOW, _MAD_TO_SD = 25, 1.4826

_Floats = NDArray[np.float64]


def clustered_breakpoints(contigs: Ints, positions: Ints) -> Flags:
    """Of all the breakpoints of one sample, in any order."""
    is_clustered = np.zeros(len(contigs), bool)
    if np.bincount(contigs).max(initial=0) <= _FEWEST:
        return is_clustered
    order = np.lexsort((positions, contigs))
    positions, starts = positions[order], np.flatnonzero(np.diff(contigs[order], prepend=-1))
    distances = np.diff(positions, prepend=0).astype(float)
    distances[starts] = positions[starts]
    distances = distances.clip(1)
    penalty, farthest = _PENALTY * _noise(distances), _GENOME / len(positions) / _DENSER
    for first, last in pairwise([*starts.tolist(), len(positions)]):
        if last - first <= _FEWEST:
            continue
        span = int(positions[last - 1] - positions[first])
        for start, end in pairwise(first + piecewise_constant(distances[first:last], _FEWEST, penalty)):
            # The authors' code also asks that a cluster be no sparser than its chromosome's breakpoints as a whole.
            is_denser = (end - start) * span >= (last - first) * int(positions[end - 1] - positions[start])
            is_clustered[order[start:end]] = is_denser and distances[start:end].mean() <= farthest
    return is_clustered


def piecewise_constant(values: _Floats, fewest: int, penalty: float) -> Ints:
    """The bounds of the pieces, of `fewest` values or more, with the least squared error plus `penalty` for each.

    It is exact. Starts that can no longer be the best are dropped (PELT; Killick and others, 2012), so the time grows
    in proportion to the values.
    """
    size = len(values)
    if size < 2 * fewest:
        return np.array([0, size])
    sums = np.append(0, np.cumsum(values))
    best, last_start = np.append(0, np.full(size, np.inf)), np.zeros(size + 1, np.int64)
    starts = np.zeros(1, np.int64)
    # No piece lies between two ends that are under `fewest` apart, so that many are found at once.
    for first_end in range(fewest, size + 1, fewest):
        ends = np.arange(first_end, min(first_end + fewest, size + 1))
        starts = np.append(starts, np.arange(max(first_end - fewest, fewest), first_end))
        lengths = ends[:, None] - starts
        # The values' squares add the same to every choice, and are left out.
        costs = best[starts] - (sums[ends, None] - sums[starts]) ** 2 / lengths
        costs[lengths < fewest] = np.inf
        best[ends], last_start[ends] = costs.min(axis=1) + penalty, starts[costs.argmin(axis=1)]
        starts = starts[(costs[0] < best[first_end]) | (lengths[0] < fewest)]
    bounds = [size]
    while bounds[-1]:
        bounds.append(int(last_start[bounds[-1]]))
    return np.array(bounds[::-1])


def _noise(values: _Floats) -> float:
    """A robust standard deviation about the running median."""
    windows = sliding_window_view(np.pad(values, _MEDIAN_WINDOW // 2, "edge"), _MEDIAN_WINDOW)
    residuals = values - np.median(windows, axis=1)
    return _MAD_TO_SD * float(np.median(abs(residuals - np.median(residuals))))
