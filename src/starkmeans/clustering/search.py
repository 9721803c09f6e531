"""The whole of *K-means in one process: runs until the winner is settled."""

from dataclasses import dataclass

from starkmeans.clustering.runs import Progress, Runner
from starkmeans.clustering.stopping import StoppingRule, leader_p_value
from starkmeans.clustering.tally import Tally


@dataclass(frozen=True)
class Outcome:
    tally: Tally
    p_value: float
    settled: bool


def find_ultimate(runner: Runner, rule: StoppingRule, threads: int = 1, progress: Progress | None = None) -> Outcome:
    """Do the runs that the workflow would do, and stop where it would stop."""
    so_far: list[Tally] = []
    for start, stop in zip([0, *rule.looks], rule.looks, strict=False):
        so_far = [Tally.merge([*so_far, runner.tally(start, stop, threads, progress)])]
        p_value = leader_p_value(so_far[0])
        if rule.settles(p_value):
            break
    return Outcome(so_far[0], p_value, rule.settles(p_value))
