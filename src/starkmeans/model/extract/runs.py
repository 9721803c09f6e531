"""What a run gives, how often a signature occurs among runs, and when there are enough. This needs no kernel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from starkmeans.model.common.arrays import Matrix, cosines

ALIKE = 0.95
"""The cosine from which two runs' signatures count as one."""

MIN_OCCURRENCE = 0.5
"""A signature that fewer of the runs hold is doubtful."""

FIRST_CHECK, MAX_RUNS = 6, 24
_ENOUGH_AGREEMENT = 0.9


class Run(NamedTuple):
    signatures: NDArray[np.float32]  # (signatures, channels), without any that were known
    description_length: float  # at the run's own dispersion


class Agreement(NamedTuple):
    share: float
    is_settled: bool


def interim_checks(max_runs: int = MAX_RUNS) -> list[int]:
    """The numbers of runs after which convergence is checked: each twice the one before, and the cap."""
    doubled = (FIRST_CHECK << doublings for doublings in range(max_runs.bit_length()))
    return [*(n_runs for n_runs in doubled if n_runs < max_runs), max_runs]


def occurrence(signatures: NDArray[np.floating], runs: Sequence[Run]) -> Matrix:
    """For each signature, the share of the runs that hold one like it."""
    return np.mean([nearest_cosines(signatures, run.signatures) >= ALIKE for run in runs], axis=0)


def nearest_cosines(signatures: NDArray[np.floating], others: NDArray[np.floating]) -> Matrix:
    """Each signature's cosine with the nearest of the others; 0 if there are none."""
    return cosines(signatures.T.astype(np.float64), others.T.astype(np.float64)).max(axis=1, initial=0)


def judge(runs: Sequence[Run], has_known: bool = False) -> Agreement:
    """Did the later half of the runs change anything?

    Of the signatures that most runs of one half hold, this is the share that most runs of the other hold too. If
    there are none, that is an answer only beside known signatures: the halves agree that nothing is new.
    """
    if len(runs) < 2:
        return Agreement(0.0, False)
    signatures = np.concatenate([run.signatures for run in runs])
    earlier, later = occurrence(signatures, runs[: len(runs) // 2]), occurrence(signatures, runs[len(runs) // 2 :])
    is_common = np.maximum(earlier, later) > 0.5
    share = float((np.minimum(earlier, later)[is_common] >= 0.5).mean() if is_common.any() else has_known)
    return Agreement(share, share >= _ENOUGH_AGREEMENT and len(runs) >= FIRST_CHECK)
