"""When the most frequent partition can be called the winner."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from starkmeans.clustering.tally import Tally

BATCH = 10_000
_EARLY_LOOKS = (200, 2_000)


def batch_ends(max_runs: int) -> list[int]:
    """200, 2,000, 10,000, each further 10,000, and the last run."""
    return [runs for runs in (*_EARLY_LOOKS, *range(BATCH, max_runs, BATCH)) if runs < max_runs] + [max_runs]


@dataclass(frozen=True)
class StoppingRule:
    """Test the leader at run counts fixed in advance, sharing the error rate equally among them."""

    max_runs: int
    error_rate: float

    @property
    def looks(self) -> list[int]:
        return batch_ends(self.max_runs) if self.error_rate else [self.max_runs]

    @property
    def threshold(self) -> float:
        """The largest p-value that settles the winner. Doing all runs, there is one look, which is judged at 0.01."""
        return (self.error_rate or 0.01) / len(self.looks)

    def settles(self, p_value: float) -> bool:
        return p_value <= self.threshold


@dataclass(frozen=True)
class Outcome:
    tally: Tally
    p_value: float
    settled: bool

    def figures(self) -> dict[str, Any]:
        sizes, runs = np.bincount(self.tally.winner).tolist(), self.tally.runs
        found = {"clusters_found": len(sizes), "sizes": sizes}
        return found | {
            "runs": runs,
            "settled": self.settled,
            "p_value": self.p_value,
            "share": int(self.tally.counts[0]) / runs,
        }

    def warnings(self) -> list[str]:
        tally, messages = self.tally, []
        if not self.settled:
            rivals = ", ".join(f"{count:,}" for count in tally.counts[1:4]) or "none"
            messages.append(
                f"The winner is not settled after {tally.runs:,} runs (p = {self.p_value:.2g}): it has "
                f"{tally.counts[0]:,} of them; its nearest rivals: {rivals}. More runs or another seed may change it. "
                "Allow more runs, or rely only on labels of high confidence."
            )
        if tally.unconverged:
            messages.append(
                f"{tally.unconverged:,} single k-means did not converge within R's limits, and were used as they "
                "stood. Exact ties in the data, or very many rows, cause this."
            )
        return messages


def outcome_of(tally: Tally, rule: StoppingRule) -> Outcome:
    p_value = leader_p_value(tally)
    return Outcome(tally, p_value, rule.settles(p_value))


def leader_p_value(tally: Tally) -> float:
    """The two-sided binomial test, at one half, of the leader against the runner-up (Hung & Fithian, 2019).

    It is written out because importing scipy.stats would take longer than the rest of a look.
    """
    leader, runner_up = int(tally.counts[0]), int(tally.counts[1:2].sum())
    trials = leader + runner_up
    log_first = math.lgamma(trials + 1) - math.lgamma(leader + 1) - math.lgamma(runner_up + 1) - trials * math.log(2)
    tail, term = 0.0, 1.0
    for successes in range(leader, trials + 1):
        tail += term
        term *= (trials - successes) / (successes + 1)
        if term < 1e-17 * tail:
            break
    return min(1.0, 2 * math.exp(log_first) * tail)
