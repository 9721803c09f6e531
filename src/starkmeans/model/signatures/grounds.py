"""What a sample's mutations showed of a signature, and what the prior assumed: one rule, for terminal and report."""

from enum import StrEnum, auto

import numpy as np
import pandas as pd

TELLING = 1
"""The `evidence`, either way, from which the mutations tell. It is a Bayes factor of 10."""
HANDFUL = 10
"""Fewer mutations tell nothing. Their Bayes factor rests on how large the prior takes each signature to be."""


class Grounds(StrEnum):
    SHOWN = auto()
    FAVOURED = auto()  # by the mutations, yet left out or more likely absent
    ASSUMED = auto()  # the mutations cannot tell, and the prior expects it
    OVERRULED = auto()  # the mutations speak against it, and the prior keeps it
    OPEN = auto()  # the mutations cannot tell, and the prior does not settle it
    ASSUMED_ABSENT = auto()
    SHOWN_ABSENT = auto()
    NOT_ALLOWED = auto()


def grounds_of(intervals: pd.DataFrame) -> pd.Series:
    """For each of these rows of activity_intervals.tsv, among which are all that their samples carry."""
    evidence, present, is_carried = intervals["evidence"], intervals["present"], intervals["activity"] > 0
    can_tell = intervals.groupby("sample", observed=True)["activity"].transform("sum") >= HANDFUL
    is_for, is_against = can_tell & (evidence >= TELLING), can_tell & (evidence <= -TELLING)
    is_likely = present >= 0.5
    # Even prior odds would leave the chance that the evidence alone gives.
    is_expected = is_likely & (present > 1 / (1 + 10.0 ** -evidence.clip(-2, 2)))
    rules = {
        Grounds.NOT_ALLOWED: evidence.isna(),
        Grounds.SHOWN: is_for & is_carried & is_likely,
        Grounds.FAVOURED: is_for,
        Grounds.OVERRULED: is_against & (is_carried | is_likely),
        Grounds.SHOWN_ABSENT: is_against,
        Grounds.ASSUMED: is_expected,
        Grounds.OPEN: is_carried | is_likely,
    }
    return pd.Series(np.select(list(rules.values()), list(rules), Grounds.ASSUMED_ABSENT), intervals.index)


def shown_carriers(intervals: pd.DataFrame) -> dict[str, int]:
    """For each signature that any sample's mutations showed, how many samples' did."""
    carried = intervals[intervals["activity"] > 0]
    return samples_by_signature(carried[grounds_of(carried) == Grounds.SHOWN])


def samples_by_signature(rows: pd.DataFrame) -> dict[str, int]:
    return {str(name): int(size) for name, size in sorted(rows["signature"].value_counts().items()) if size}
