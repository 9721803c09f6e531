"""Tests of transcriptional strand asymmetry.

The null is that a base is as likely to mutate on either strand. Then each channel's calls fall on the transcribed
strand in the share that its context has there, which is not quite a half.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtr, stdtr

from starkmeans.channels import SBS96, SUBSTITUTIONS
from starkmeans.model.common.arrays import Matrix
from starkmeans.model.common.q_values import q_values
from starkmeans.model.positions.calls import CONTEXTS, NO_STRAND, Ints, SampleCalls
from starkmeans.model.positions.kataegis import Clusters

_COUNTS = ["transcribed", "untranscribed", "tested_transcribed", "tested_untranscribed"]
_COLUMNS = ["sample", "signature", "substitution", *_COUNTS, "share", "expected_share", "p_value", "q_value"]

_FEWEST_CALLS = 10
"""Of a signature and substitution, for the normal approximation."""
_OTHERS_SPREAD = 0.25
"""The prior's standard deviation for the other signatures' excess shares, which lie within ±0.5."""
_NULL_ERROR = 0.005
"""The standard error that is allowed for an expected share. Without it, a large cohort would find every flaw there."""
_HALF_WEIGHT = 1000
"""In a sample with so many calls of a substitution each counts half, so that no hypermutated one decides alone."""


class Stranded(NamedTuple):
    """One sample's calls in transcripts."""

    counts: Ints  # (channels of SBS96, transcribed and untranscribed)
    tested: Ints  # the same, without those that are not independent
    expected: Matrix  # (channels,) the transcribed strand's share under the null
    carried: Ints  # the places of its signatures
    chances: Matrix  # (channels, carried), whatever the strand

    def of_channels(self, rows: slice) -> "Stranded":
        return Stranded(self.counts[rows], self.tested[rows], self.expected[rows], self.carried, self.chances[rows])

    @property
    def to_sum(self) -> Matrix:
        """(channels, 5): the four counts, and how many of the tested calls the transcribed strand should have."""
        return np.column_stack([self.counts, self.tested, self.expected * self.tested.sum(axis=1)])


def strand_counts(calls: SampleCalls, clusters: Clusters) -> tuple[Ints, Ints]:
    """All calls; and those to test. One lesion makes a doublet or a cluster, which counts once for a substitution."""
    is_new = calls.starts_event.copy()
    for start, stop in zip(clusters.start, clusters.stop, strict=True):
        is_new[start + 1 : stop] = False
    rows = np.flatnonzero(calls.strand != NO_STRAND)
    kinds = 2 * (np.cumsum(is_new) * len(SUBSTITUTIONS) + calls.substitution) + calls.strand
    cells = (2 * calls.channel + calls.strand)[rows]
    independent = cells[~pd.Index(kinds[rows]).duplicated()]
    every, tested = (np.bincount(some, minlength=2 * len(SBS96)).reshape(-1, 2) for some in (cells, independent))
    return every, tested


def asymmetry_table(samples: dict[str, Stranded], signatures: pd.Index, patients: Ints) -> pd.DataFrame:
    """The samples' tests are one family for the q-values, and the signatures' are another."""
    parts = [_sample_tests(samples), _signature_tests(list(samples.values()), signatures, patients)]
    return pd.concat([part.assign(q_value=q_values(part["p_value"])) for part in parts], ignore_index=True)[_COLUMNS]


def _sample_tests(samples: dict[str, Stranded]) -> pd.DataFrame:
    """Exact binomial tests. Contexts differ in their shares, which can only make the count vary less than that."""
    sums = np.array([one.to_sum for one in samples.values()]).reshape(-1, CONTEXTS, 5).sum(axis=1)
    table = pd.DataFrame(sums[:, :4].astype(np.int64), columns=_COUNTS)
    on, off = table[_COUNTS[2:]].to_numpy().T
    totals = np.where(on + off > 0, on + off, np.nan)
    expected = sums[:, 4] / totals
    return table.assign(
        sample=np.repeat(list(samples), len(SUBSTITUTIONS)),
        signature="",
        substitution=SUBSTITUTIONS * len(samples),
        share=(on / totals).round(4),
        expected_share=expected.round(4),
        p_value=np.minimum(2 * np.minimum(bdtr(on, on + off, expected), bdtr(off, on + off, 1 - expected)), 1),
    )


def _signature_tests(samples: Sequence[Stranded], signatures: pd.Index, patients: Ints) -> pd.DataFrame:
    """A row for each signature that any sample carries, and each substitution."""
    carried = np.unique(np.concatenate([one.carried for one in samples]))
    samples = [one._replace(carried=np.searchsorted(carried, one.carried)) for one in samples]
    tables = []
    for number, substitution in enumerate(SUBSTITUTIONS):
        rows = slice(number * CONTEXTS, (number + 1) * CONTEXTS)
        parts = [one.of_channels(rows) for one in samples]
        sums = np.zeros((len(carried), 5))
        for one in parts:
            sums[one.carried] += one.chances.T @ one.to_sum
        totals = sums[:, 2:4].sum(axis=1)
        expected = sums[:, 4] / np.where(totals > 0, totals, np.nan)
        excess, p_values = np.full((2, len(carried)), np.nan)
        if len(tested := np.flatnonzero(totals >= _FEWEST_CALLS)):
            excess[tested], p_values[tested] = _regression(parts, len(carried), tested, patients)
        table = pd.DataFrame(sums[:, :4].round(2), columns=_COUNTS).assign(
            sample="",
            signature=signatures[carried],
            substitution=substitution,
            share=(expected + excess).clip(0, 1).round(4),
            expected_share=expected.round(4),
            p_value=p_values,
        )
        tables.append(table)
    return pd.concat(tables).sort_index(kind="stable").reset_index(drop=True)


def _regression(samples: Sequence[Stranded], n_signatures: int, tested: Ints, patients: Ints) -> tuple[Matrix, Matrix]:
    """The `tested` signatures' excess shares on the transcribed strand, and their p-values, for one substitution.

    A call is on the transcribed strand with the probability e + Σ w·β, where e is its expected share, w is its chance
    to be from a signature, and β is that signature's excess. All β are estimated together by weighted least squares, so
    that a signature is not given the asymmetry of another that shares its channels. Each is estimated without
    shrinkage, while a ridge prior holds the others.
    """
    sizes = np.array([one.tested.sum() for one in samples])
    # A patient's samples may have all their calls in common.
    copies = np.bincount(patients)[patients]
    weights = 1 / (1 + sizes / _HALF_WEIGHT) / copies
    weights /= weights[sizes > 0].max()
    information, noise = np.zeros((2, n_signatures, n_signatures))
    scores, blocks = np.zeros((len(samples), n_signatures)), []
    for score, one, weight, n_copies in zip(scores, samples, weights, copies, strict=True):
        # A share's variance is at most a quarter, which is taken for all.
        totals, own = one.tested.sum(axis=1), np.ix_(one.carried, one.carried)
        blocks.append(4 * weight * (one.chances.T * totals) @ one.chances)
        information[own] += blocks[-1]
        noise[own] += weight * n_copies * blocks[-1]
        score[one.carried] = 4 * weight * (one.tested[:, 0] - totals * one.expected) @ one.chances

    inverse = np.linalg.inv(information + np.eye(n_signatures) / _OTHERS_SPREAD**2)
    contrasts = inverse[tested] / (inverse @ information).diagonal()[tested, None]
    excess, leaks = contrasts @ scores.sum(axis=0), contrasts @ information
    leaks[np.arange(len(tested)), tested] = 0
    within = ((contrasts @ noise) * contrasts).sum(axis=1)
    floor = _OTHERS_SPREAD**2 * (leaks**2).sum(axis=1) + _NULL_ERROR**2

    shrunk = inverse @ scores.sum(axis=0)
    residuals, leverages = np.zeros((2, patients.max() + 1, len(tested)))
    for score, one, block, patient in zip(scores, samples, blocks, patients, strict=True):
        own_contrasts = contrasts[:, one.carried]
        residuals[patient] += own_contrasts @ (score[one.carried] - block @ shrunk[one.carried])
        leverages[patient] += ((own_contrasts @ block) * (one.carried == tested[:, None])).sum(axis=1)
    # Each residual is then of its own signature's estimate, so that they sum to 0.
    residuals -= leverages * residuals.sum(axis=0)
    return excess, _p_values(excess, within + floor, *_between_patients(residuals, leverages, within))


def _between_patients(residuals: Matrix, leverages: Matrix, within: Matrix) -> tuple[Matrix, Matrix]:
    """How far the jackknife's estimate of the variance exceeds that of the counts, and its degrees of freedom."""
    leverages = np.abs(leverages) / np.abs(leverages).sum(axis=0)
    jackknife = ((residuals / (1 - leverages).clip(0.1)) ** 2).sum(axis=0)
    return (jackknife - within).clip(0), (1 / (leverages**2).sum(axis=0) - 1).clip(1)


def _p_values(excess: Matrix, known: Matrix, estimated: Matrix, freedom: Matrix) -> Matrix:
    """Two-sided, with Satterthwaite's degrees of freedom for a variance of which only a part is estimated."""
    variance = known + estimated
    freedom = freedom / (estimated / variance).clip(1e-4) ** 2
    return 2 * stdtr(freedom, -np.abs(excess) / np.sqrt(variance))
