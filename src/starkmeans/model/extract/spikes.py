"""Spikes: far too many mutations in one channel of a sample that is otherwise well explained.

Such a count is an outlier, and no process. The search is given the count that the sample's other channels lead one to
expect, so that no signature is made of it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import pdtrc

from starkmeans.jit.arrays import Doubles, Integers, Mask
from starkmeans.model.extract.candidate import Candidate
from starkmeans.model.signatures.samples import padded_for_simd

_FEW_CARRIERS = 2.5
_DWARFS = 20
"""A spike is alone too if it is so many times the next excess, as a very deep sample never fits exactly."""
_BY_CHANCE = 0.01


class Spikes(NamedTuple):
    rows: Integers
    channels: Integers
    expected: Doubles


def without_spikes(model: Candidate) -> Candidate:
    """They are looked for afresh, since a signature that was born after the last look may explain some."""
    (rows, channels, expected), counts = find_spikes(model), model.observed.counts.copy()
    counts[rows, channels] = expected
    if not len(changed := np.flatnonzero((counts != model.samples.counts).any(axis=1))):
        return model
    return replace(model, samples=model.samples.with_counts(counts)).selected(rows=changed)


def find_spikes(model: Candidate) -> Spikes:
    """A signature of one or two patients may have been made of a spike, and is not allowed to explain it."""
    is_doubtful, least = (model.carriers < _FEW_CARRIERS) & model.is_free, model.hyper.spike_length
    if is_doubtful.any() and not is_doubtful.all():
        model = model.keeping(~is_doubtful).selected(rows=np.flatnonzero(model.rates[:, is_doubtful].any(axis=1)))
    samples, residuals = model.observed, model.observed.counts - model.means
    # Pearson's statistic is quicker, and no smaller for an excess.
    rows = np.flatnonzero(
        (residuals > np.sqrt(2 * least * model.likelihood.variance(model.means, samples.totals))).any(axis=1)
    )
    channels = _excesses(model, rows).argmax(axis=1)
    if not len(rows):
        return Spikes(rows, channels, np.zeros(0))

    counts, opportunities = samples.counts.copy(), samples.opportunities.copy()
    counts[rows, channels] = opportunities[rows, channels] = 0
    masked = replace(samples.with_counts(counts), padded_opportunities=padded_for_simd(opportunities))
    refitted = replace(replace(model, samples=masked).selected(rows=rows), samples=samples)
    excesses, places = _excesses(refitted, rows), np.arange(len(rows))
    spikes, excesses[places, channels] = excesses[places, channels], 0
    is_spike = (spikes > least) & (excesses.max(axis=1) < np.maximum(least / 2, spikes / _DWARFS))
    is_spike &= ~_recurs(channels, is_spike * model.samples.case_weights[rows], samples.n_channels)
    return Spikes(rows[is_spike], channels[is_spike], refitted.means_of(rows)[places, channels][is_spike])


def _excesses(model: Candidate, rows: Integers) -> Doubles:
    """(rows, channels): the terms of the half deviance, for the counts that are above their means."""
    counts, means = model.observed.counts[rows].astype(np.float64), model.means_of(rows).astype(np.float64).clip(1e-12)
    return np.where(counts > means, model.likelihood.deviance_terms(counts, means, model.observed.totals[rows]), 0)


def _recurs(channels: Integers, case_weights: Doubles, n_channels: int) -> Mask:
    """A channel that stands out in more patients than chance allows may hold a sharp signature, as of slippage."""
    patients = np.bincount(channels, case_weights, n_channels).round()
    chances = n_channels * pdtrc(np.maximum(patients - 1, 0), patients.sum() / n_channels)
    return ((patients > _FEW_CARRIERS) & (chances < _BY_CHANCE))[channels]
