"""What a user reads while the runs go on."""

import logging
import time
from pathlib import Path
from typing import Any

from starkmeans.clustering.tally import Tally
from starkmeans.pipeline.shard_plan import shards_in

logger = logging.getLogger(__name__)

_EVERY_SECONDS = 10


class ShardProgress:
    """Logs how far a shard is, and the time left if all shards go at its pace."""

    def __init__(self, runs: range, snakemake: Any) -> None:
        # These come as resources, as a change to a parameter would have finished shards done again.
        resources = snakemake.resources
        self._max_runs, self._may_stop, self._slots = resources.all_runs, resources.may_stop, resources.slots
        self._runs, self._folder = runs, Path(snakemake.output.shard).parent
        self._inputs_changed = max(Path(file).stat().st_mtime for file in snakemake.input)
        self._first: tuple[float, int] | None = None
        self._told = time.monotonic()

    def __call__(self, reached: int) -> None:
        now, done = time.monotonic(), reached - self._runs.start
        # The pace is measured from the first finished run, so that it leaves out compiling.
        if self._first is None:
            self._first = (now, done) if done else None
            if not done and now - self._told >= _EVERY_SECONDS:
                self._told = now
                logger.info(
                    f"Runs {self._runs.start:,} to {self._runs.stop:,}: starting. The kernels compile on first use."
                )
        elif done > self._first[1] and (now - self._told >= _EVERY_SECONDS or done == len(self._runs)):
            self._told = now
            pace = (now - self._first[0]) / (done - self._first[1])
            finished = sum(map(len, shards_in(self._folder, self._inputs_changed)))
            left = max(self._max_runs - finished - done, 0) * pace / self._slots
            logger.info(
                f"Runs {self._runs.start:,} to {self._runs.stop:,}: {done / len(self._runs):.0%} done, "
                f"at {1000 * pace:.2f} ms a run. "
                f"{'At most' if self._may_stop else 'About'} {duration(left)} left "
                f"for all {self._max_runs:,}."
            )


def log_look(tally: Tally, p_value: float) -> None:
    counts = " to ".join(f"{count:,}" for count in [*tally.counts[:2], 0][:2])
    logger.info(f"After {tally.runs:,} runs the leader is ahead by {counts} (p = {p_value:.2g}).")


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.0f} {unit}"
    return f"{seconds:.0f} s"
