"""What became of each sample's calls."""

from collections import Counter

import numpy as np

from starkmeans.channels import COPY_NUMBERS, REARRANGEMENTS
from starkmeans.inputs.files.arrow import Ints

REASONS = (
    "filter",
    "indel",
    "multi_base",
    "other_allele",
    "unknown_contig",
    "contig_end",
    "no_context",
    "ref_mismatch",
    "n_in_context",
    "not_in_genotype",
    "duplicate",
    "germline",
    "invalid",
    "no_position",
    "outside_regions",
    "substitution",
    "complex",
)
"""Why a call is skipped, in the order of the tally's columns."""

STRUCTURAL_REASONS = {
    COPY_NUMBERS: ("no_copy_number",),
    REARRANGEMENTS: ("mate", "failed_mate", "single_breakend", "insertion", "too_short"),
}
"""The further columns of a tally, if these sets are counted."""
ALL_REASONS = (*REASONS, *(reason for reasons in STRUCTURAL_REASONS.values() for reason in reasons))


class Ledger:
    """Numbers of calls by sample: for each reason, and for what the checks need to know beside them.

    of_others               calls that only the file's other tumours carry
    carried                 in a file of several tumours and no normal; `carried_by_all`, by each of its columns
    unscreened              kept, but held against no normal; of those, `with_fraction` and `like_germline`
    compared, mismatched    with the reference, outside the mitochondrion; the same two with `_indels`
    fits_next               mismatched, but the reference has REF one base on
    mismatched_mitochondrion
    """

    def __init__(self) -> None:
        self.filter_words: Counter[str] = Counter()
        self._totals: dict[str, Ints] = {}

    def add(self, what: str, samples: Ints) -> None:
        """One call for each entry of `samples`."""
        if len(samples):
            self.add_totals(what, np.bincount(samples))

    def add_totals(self, what: str, by_sample: Ints) -> None:
        totals = self._totals.get(what, np.zeros(0, np.int64))
        if len(totals) < len(by_sample):
            totals = np.append(totals, np.zeros(len(by_sample) - len(totals), np.int64))
        totals[: len(by_sample)] += by_sample
        self._totals[what] = totals

    def of(self, sample: int) -> dict[str, int]:
        return {what: int(by[sample]) for what, by in self._totals.items() if sample < len(by) and by[sample]}
