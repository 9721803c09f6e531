"""The whole of *K-means in one process: runs until the winner is settled."""

from starkmeans.clustering.runs import Progress, Runner
from starkmeans.clustering.stopping import Outcome, StoppingRule, outcome_of
from starkmeans.clustering.tally import Tally


def find_ultimate(runner: Runner, rule: StoppingRule, threads: int = 1, progress: Progress | None = None) -> Outcome:
    """Do the runs that the workflow would do, and stop where it would stop."""
    first, *later = rule.looks
    outcome = outcome_of(runner.tally(0, first, threads, progress), rule)
    for look in later:
        if outcome.settled:
            break
        more = runner.tally(outcome.tally.runs, look, threads, progress)
        outcome = outcome_of(Tally.merge([outcome.tally, more]), rule)
    return outcome
