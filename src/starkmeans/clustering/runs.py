"""Runs (aggregated clusterings), on one thread or several."""

import itertools
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np
from numpy.typing import ArrayLike, NDArray

from starkmeans.clustering.kernel.aggregation import Samplings, align_and_vote, elect, sample
from starkmeans.clustering.kernel.arrays import Integers, aligned_zeros
from starkmeans.clustering.kernel.coordinates import new_blocks, new_coordinates
from starkmeans.clustering.kernel.starts import new_urn
from starkmeans.clustering.kernel.state import new_state
from starkmeans.clustering.points import Points
from starkmeans.clustering.tally import Tally

Progress = Callable[[int], object]
"""Called several times a second with the number of the runs so far."""

_LABELS_AT_ONCE = 2**24


class Runner:
    """Does the runs of one problem. Run r depends on the matrix, `n_clusters`, `samplings`, `seed` and r alone."""

    def __init__(self, matrix: ArrayLike, n_clusters: int, samplings: int, seed: int) -> None:
        self.points = Points(matrix, n_clusters)
        self.samplings = samplings
        self.seed = seed

    def tally(self, start: int, stop: int, threads: int = 1, progress: Progress | None = None) -> Tally:
        """Tally the runs from `start` up to, but not including, `stop`."""
        step = max(threads, _LABELS_AT_ONCE // self.points.n_rows)
        return Tally.merge(
            self._tally_at_once(range(first, min(first + step, stop)), threads, progress)
            for first in range(start, stop, step)
        )

    def _tally_at_once(self, runs: range, threads: int, progress: Progress | None) -> Tally:
        partitions = np.zeros((len(runs), self.points.n_rows), np.min_scalar_type(self.points.n_clusters))
        if self.points.n_clusters == 1:
            return Tally.of_runs(partitions)
        unconverged = np.zeros(len(runs), np.int64)
        finished = np.zeros(len(runs), np.bool_)
        tickets, cancelled = itertools.count(), threading.Event()

        def work() -> None:
            worker = Worker(self.points, self.samplings, cancelled)
            while (position := next(tickets)) < len(runs) and not cancelled.is_set():
                votes, unconverged[position] = worker.run(self.seed, runs[position])
                partitions[position] = label_rows(votes)
                finished[position] = True

        # The calling thread only waits, so that it hears Ctrl-C.
        with ThreadPoolExecutor(threads) as pool:
            try:
                busy = {pool.submit(work) for _ in range(min(threads, len(runs)))}
                while busy:
                    ended, busy = wait(busy, timeout=0.2)
                    for future in ended:
                        future.result()
                    if progress:
                        progress(runs.start + int(finished.sum()))
            finally:
                cancelled.set()
        return Tally.of_runs(partitions, int(unconverged.sum()))


class Worker:
    """The memory for runs on one thread."""

    def __init__(self, points: Points, samplings: int, cancelled: threading.Event | None = None) -> None:
        n_clusters, n_stacked = points.n_clusters, samplings * points.n_clusters
        centres = aligned_zeros((n_stacked, points.rows.shape[1]))
        self.samplings = Samplings(centres, np.zeros((samplings, points.n_rows), np.uint16))
        self._of_rows = points.new_screen(), new_state(points.n_rows, n_clusters), new_urn(points.rows, n_clusters)
        stacked = new_coordinates(centres, new_blocks(n_stacked, points.n_columns), points.radius, n_clusters)
        self._of_centres = stacked, new_state(n_stacked, n_clusters), new_urn(centres, n_clusters)
        self._votes_shape = (points.n_rows, n_clusters)
        self._cancelled = cancelled or threading.Event()
        # Compiled code cannot be interrupted, so it gets a fraction of a second's work at a time.
        self._at_once = max(1, 10**8 // (points.rows.size * n_clusters))

    def run(self, seed: int, number: int) -> tuple[Integers, int]:
        """One run's (rows, clusters) votes, and how many of its k-means did not converge."""
        # Unlike a Generator's methods, a bit generator's raw stream is the same in every version of NumPy.
        shape = (len(self.samplings.labels) + 1, 2, self._votes_shape[1])
        bits = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(number,))).random_raw(shape)
        votes = np.zeros(self._votes_shape, np.int64)
        unconverged = self.sample(bits[:-1])
        if not self._cancelled.is_set():
            unconverged += not align_and_vote(*self._of_centres, bits[-1], self.samplings, votes)
        return votes, unconverged

    def sample(self, bits: NDArray[np.uint64]) -> int:
        """Fill `samplings` from (samplings, 2, clusters) random words. Returns how many did not converge."""
        unconverged = 0
        for first in range(0, len(bits), self._at_once):
            if not self._cancelled.is_set():
                unconverged += sample(
                    *self._of_rows, bits, first, min(first + self._at_once, len(bits)), self.samplings
                )
        return unconverged


def label_rows(votes: Integers) -> Integers:
    labels = np.empty(len(votes), np.int64)
    elect(votes, labels, np.zeros((3, votes.shape[1]), np.int64))
    return labels
