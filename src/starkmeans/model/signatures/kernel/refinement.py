"""Signatures and rates together, by NMF's multiplicative updates, with Nesterov's momentum on their logarithms.

An update is the ratio of the score's positive term to its negative term. Only rates that are not 0 take any work, and
one that has dwindled to nothing is dropped. Steps are small, so 2(a − b)/(a + b) stands for ln(a/b), and
(2 + x)/(2 − x) for exp(x).
"""

from typing import NamedTuple

import numpy as np

from starkmeans.jit.arrays import Integers, Mask, Singles, aligned_zeros
from starkmeans.jit.compiling import entry_point, inlined
from starkmeans.jit.simd import WIDE, Vector, load_wide, store, total, where, wide_zeros
from starkmeans.model.signatures.kernel.likelihood import TINY, Observed, mean_at, sample_of, split_score
from starkmeans.model.signatures.kernel.vectors import at_least

_MOMENTUM, _MAX_VELOCITY, _MAX_STEP = np.float32(0.9), np.float32(0.25), np.float32(0.7)
_STEP_SIZE = np.float32(1.2)
"""2 would be a whole multiplicative update. Rates and weights step at once, and both answer the same residuals."""
_MIN_WEIGHT, _MIN_RATE = 1e-6, 0.05
"""The least rate is a share of the sample's detection limit."""


class SparseRates(NamedTuple):
    """The rates that are not 0, a sample after another. Each sample's range shrinks as its rates are dropped."""

    table: Singles  # all rates, as samples by signatures; `refine` writes the new ones into it
    rows: Integers  # the samples
    starts: Integers
    stops: Integers
    members: Integers
    values: Singles
    velocities: Singles
    detection_limits: Singles  # of every sample in the cohort
    case_weights: Singles  # likewise


def sparse_rates(table: Singles, rows: Integers, limits: Singles, case_weights: Singles) -> SparseRates:
    positions, members = np.divmod(np.flatnonzero(table[rows] != 0), table.shape[1])
    bounds, values = np.searchsorted(positions, np.arange(len(rows) + 1)), table[rows[positions], members]
    starts, stops = bounds[:-1], bounds[1:].copy()
    return SparseRates(table, rows, starts, stops, members, values, np.zeros_like(values), limits, case_weights)


class Gradient(NamedTuple):
    """Scratch space for the two terms of the score."""

    positive: Singles  # (signatures, channels) by each weight, summed over the samples
    negative: Singles
    velocities: Singles
    sample_positive: Singles  # (channels,) by one sample's means
    sample_negative: Singles
    masses: Singles  # (signatures,) the sum of each one's weights, which drifts from 1
    penalties: Singles  # the penalty's slope by each of its weights


def new_gradient(n_signatures: int, width: int) -> Gradient:
    by_weight, by_channel = aligned_zeros((3, n_signatures, width), np.float32), aligned_zeros((2, width), np.float32)
    masses, penalties = np.ones(n_signatures, np.float32), np.zeros(n_signatures, np.float32)
    return Gradient._make([*by_weight, *by_channel, masses, penalties])


@entry_point
def refine(
    observed: Observed, signatures: Singles, free: Mask, penalty: float, steps: int, rates: SparseRates, work: Gradient
) -> None:
    """Lower deviance / 2 + penalty × Σ ln(1 + rate / detection limit). Only the free signatures change."""
    for _ in range(steps):
        for position, row in enumerate(rates.rows):
            sample, entries = sample_of(observed, row), slice(rates.starts[position], rates.stops[position])
            members, values = rates.members[entries], rates.values[entries]
            for channel in range(0, signatures.shape[1], WIDE):
                mean = mean_at(sample, signatures, members, values, channel)
                split_score(sample, channel, mean, work.sample_positive, work.sample_negative)
            _add_to_signatures(free, members, values, rates.case_weights[row], work)
            _step_rates(signatures, rates, position, penalty, work)
        for signature in range(len(signatures)):
            if free[signature]:
                _step_signature(signatures, signature, work)
    for position, row in enumerate(rates.rows):
        rates.table[row] = 0
        for entry in range(rates.starts[position], rates.stops[position]):
            rates.table[row, rates.members[entry]] = rates.values[entry] * work.masses[rates.members[entry]]


@inlined
def _step_rates(signatures: Singles, rates: SparseRates, position: int, penalty: float, work: Gradient) -> None:
    row, kept = rates.rows[position], rates.starts[position]
    detection_limit, case_weight = rates.detection_limits[row], rates.case_weights[row]
    for entry in range(rates.starts[position], rates.stops[position]):
        member, value, mass = rates.members[entry], rates.values[entry], work.masses[rates.members[entry]]
        penalty_slope = np.float32(penalty) / (detection_limit + value * mass)
        work.penalties[member] += penalty_slope * value * case_weight
        positives = negatives = wide_zeros(signatures)
        for channel in range(0, signatures.shape[1], WIDE):
            weights = load_wide(signatures, (member, channel))
            positives = positives + weights * load_wide(work.sample_positive, channel)
            negatives = negatives + weights * load_wide(work.sample_negative, channel)
        positive, negative = total(positives), total(negatives) + penalty_slope * mass
        step = _STEP_SIZE * (positive - negative) / (positive + negative)
        velocity = min(max(_MOMENTUM * rates.velocities[entry] + step, -_MAX_VELOCITY), _MAX_VELOCITY)
        change = min(max(_MOMENTUM * velocity + step, -_MAX_STEP), _MAX_STEP)
        value *= (np.float32(2) + change) / (np.float32(2) - change)
        if value * mass > _MIN_RATE * detection_limit or step > 0:
            rates.members[kept], rates.values[kept], rates.velocities[kept] = member, value, velocity
            kept += 1
    rates.stops[position] = kept


@inlined
def _add_to_signatures(free: Mask, members: Integers, values: Singles, case_weight: float, work: Gradient) -> None:
    positive, negative, _, sample_positive, sample_negative, _, _ = work
    for member, rate in zip(members, values):  # noqa: B905, as numba has no `strict`
        if free[member]:
            value = rate * case_weight
            for channel in range(0, len(sample_positive), WIDE):
                place = (member, channel)
                store(positive, place, load_wide(positive, place) + load_wide(sample_positive, channel) * value)
                store(negative, place, load_wide(negative, place) + load_wide(sample_negative, channel) * value)


@inlined
def _step_signature(signatures: Singles, signature: int, work: Gradient) -> None:
    masses = wide_zeros(signatures)
    for channel in range(0, signatures.shape[1], WIDE):
        place = (signature, channel)
        positive = load_wide(work.positive, place) + TINY
        negative = load_wide(work.negative, place) + (work.penalties[signature] + TINY)
        step = _STEP_SIZE * (positive - negative) / (positive + negative)
        velocity = _clipped(_MOMENTUM * load_wide(work.velocities, place) + step, _MAX_VELOCITY)
        change = _clipped(_MOMENTUM * velocity + step, _MAX_STEP)
        weights = load_wide(signatures, place) * (2.0 + change) / (2.0 - change)
        store(work.velocities, place, where(weights < _MIN_WEIGHT, 0.0, velocity))
        store(signatures, place, where(weights == 0.0, weights, at_least(weights, _MIN_WEIGHT)))
        store(work.positive, place, wide_zeros(signatures))
        store(work.negative, place, wide_zeros(signatures))
        masses = masses + weights
    work.masses[signature], work.penalties[signature] = total(masses), 0


@inlined
def _clipped(changes: Vector, limit: float) -> Vector:
    return 0.0 - at_least(0.0 - at_least(changes, -limit), -limit)
