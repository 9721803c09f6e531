"""The negative log posterior of an active set, with its rates integrated out by Laplace's approximation.

    objective = deviance / 2 − ln(prior of the set and its ln(rates)) + ln|H| / 2

All terms are taken at the mode of ln(rates), which Newton's method finds. H is the curvature there.
"""

import math

from starkmeans.jit.arrays import Doubles, Singles
from starkmeans.jit.compiling import inlined
from starkmeans.jit.simd import WIDE, store
from starkmeans.model.signatures.kernel.likelihood import Observed, Sample, differentiate, half_deviance, mean_at
from starkmeans.model.signatures.kernel.prior import Prior, PriorArrays, slab_penalty, slab_terms
from starkmeans.model.signatures.kernel.vectors import dot, multiply
from starkmeans.model.signatures.kernel.workspace import ActiveSet, Workspace

ModelArrays = tuple[Observed, PriorArrays, Singles]
"""A cohort's likelihood, its prior, and the signatures."""

TOLERANCE = 0.05
"""Newton's method stops when another step would gain less than so many nats."""
_MAX_STEPS, _MIN_FACTOR, _MAX_FACTOR = 20, 0.2, 20.0
_MAX_RATE = 1e4
"""As a multiple of the total. Signatures that lack most of a sample's channels would grow without end to reach them."""


@inlined
def evaluate_trial(sample: Sample, prior: Prior, signatures: Singles, to_beat: float, work: Workspace) -> float:
    """Take the trial set's rates to their mode, and return its objective: roughly, if it is clearly over `to_beat`."""
    trial, members, objective = work.trial, work.trial.members[: work.trial.size[0]], math.inf
    for steps in range(_MAX_STEPS):
        for channel in range(0, len(trial.mean), WIDE):
            store(trial.mean, channel, mean_at(sample, signatures, members, trial.rates, channel))
        differentiate(sample, trial.mean, True, work.channel_scores, work.channel_information)
        neg_log_prior = _expand(prior, signatures, trial, work)
        gain, log_volume = _newton_step(trial, work)
        is_done = gain < TOLERANCE or steps == _MAX_STEPS - 1
        if is_done or (steps > 0 and to_beat < math.inf):
            objective = half_deviance(sample, trial.mean) + neg_log_prior - log_volume - min(gain, TOLERANCE)
            if is_done or objective - 2 * gain - 1 > to_beat:
                break
        _take_step(trial, work.step, _MAX_RATE * sample.total)
    return objective


@inlined
def _expand(prior: Prior, signatures: Singles, active: ActiveSet, work: Workspace) -> float:
    """Fill in the log posterior's gradient and curvature by ln(rates). Returns the negative log prior."""
    log_odds, scales, bases = 0.0, 1.0, 1.0
    for place in range(active.size[0]):
        member, rate = active.members[place], active.rates[place]
        multiply(signatures, member, work.channel_information, work.weighted)
        for other in range(place + 1):
            information = dot(signatures, active.members[other], work.weighted)
            active.cholesky[place, other] = rate * active.rates[other] * information
        base, prior_slope, prior_curvature = slab_terms(prior, member, rate)
        score = rate * dot(signatures, member, work.channel_scores)
        work.gradient[place] = score - prior_slope
        active.cholesky[place, place] += prior_curvature + max(-score, 0.0)
        log_odds, scales, bases = log_odds + prior.absence_log_odds[member], scales * prior.scales[member], bases * base
    return log_odds + math.log(scales) + slab_penalty(prior, bases)


@inlined
def _newton_step(active: ActiveSet, work: Workspace) -> tuple[float, float]:
    """Factorise the curvature in place, and solve for the step. Returns its expected gain, and −ln|H| / 2."""
    size, factor, step = active.size[0], active.cholesky, work.step
    gain, determinant = 0.0, 1.0
    for row in range(size):
        for column in range(row):
            value = factor[row, column]
            for inner in range(column):
                value -= factor[row, inner] * factor[column, inner]
            factor[row, column] = value * factor[column, column]
        pivot, value = factor[row, row], work.gradient[row]
        for inner in range(row):
            pivot -= factor[row, inner] * factor[row, inner]
            value -= factor[row, inner] * step[inner]
        # Rounding can leave nothing of a signature that is nearly collinear with the others.
        pivot = max(pivot, 1e-6 * factor[row, row])
        factor[row, row] = 1 / math.sqrt(pivot)
        step[row] = value * factor[row, row]
        gain, determinant = gain + step[row] * step[row] / 2, determinant * pivot
    back_substitute(active, step)
    return gain, -math.log(determinant) / 2


@inlined
def back_substitute(active: ActiveSet, values: Doubles) -> None:
    """Divide by the Cholesky factor's transpose, in place."""
    for row in range(active.size[0] - 1, -1, -1):
        values[row] *= active.cholesky[row, row]
        for column in range(row):
            values[column] -= active.cholesky[row, column] * values[row]


@inlined
def _take_step(active: ActiveSet, step: Doubles, max_rate: float) -> None:
    """Along a straight line in the rates, as the mean is linear in them, and no further than keeps them positive."""
    length = 1.0
    for place in range(active.size[0]):
        if step[place] < _MIN_FACTOR - 1:
            length = min(length, (_MIN_FACTOR - 1) / step[place])
    for place in range(active.size[0]):
        active.rates[place] = min(active.rates[place] * min(1 + length * step[place], _MAX_FACTOR), max_rate)
