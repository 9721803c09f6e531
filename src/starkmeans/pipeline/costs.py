"""Rough time and memory from the size of a problem, for shard sizes, schedulers and `starkmeans check`."""

import math
from typing import NamedTuple

_PYTHON_MB = 600
_SLOW_NODE = 10


class Size(NamedTuple):
    channels: int
    groups: int
    clusters: int
    samples: int = 0

    def run_seconds(self, samplings: int) -> float:
        """For one run on one core, fitted to the shapes in docs/performance.md. Expect it within a factor of three."""
        columns = min(self.groups, self.channels)
        sampling = 5e-9 * self.channels * self.clusters * (1 + min(self.channels / 300, columns / 4))
        alignment = 0.45e-9 * self.clusters**2 * columns
        return 1e-4 + samplings * (sampling + alignment)

    def shard_mb(self, samplings: int, runs: int) -> float:
        stacked = samplings * self.clusters * (12 * (min(self.groups, self.channels) + 16) + 4 * self.clusters + 64)
        matrices = 40 * self.channels * (self.groups + 16) + 4 * min(self.channels, 2048) ** 2
        return (stacked + matrices + 4 * self.channels * (samplings + runs)) / 1e6

    def tally_mb(self, runs: int) -> float:
        """If every run gave another partition."""
        return runs * (3 * self.channels + 250) / 1e6

    def samples_mb(self) -> float:
        return 40 * self.channels * max(self.samples, self.groups) / 1e6

    def bootstrap_mb(self, replicates: int, top: int) -> float:
        draws = 24 * replicates * (4 * top * self.channels + self.groups * self.clusters) / 1e6
        return draws + self.samples_mb() + self.shard_mb(200, 25)

    def bootstrap_seconds(self, replicates: int) -> float:
        """At the largest budget for reclustering."""
        return replicates * (1.25 * 25 * self.run_seconds(200) + self.samples_mb() / 1e3)

    def nmf_seconds(self, starts: int) -> float:
        return starts * (0.3 + 2e-6 * self.channels * self.groups * (10 + self.clusters))


TYPICAL = Size(channels=96, groups=30, clusters=10, samples=3000)


def memory_request(data_mb: float, attempt: int) -> int:
    """Megabytes to ask a scheduler for. Each retry doubles it."""
    return math.ceil(_PYTHON_MB + 1.5 * data_mb) * 2 ** (attempt - 1)


def time_request(seconds: float, attempt: int) -> int:
    """Minutes to ask a scheduler for, with room to compile and for a slow node. Each retry doubles it."""
    return math.ceil(5 + _SLOW_NODE * seconds / 60) * 2 ** (attempt - 1)
