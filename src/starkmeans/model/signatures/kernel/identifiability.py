"""The posterior mean of the transfer from a donor signature to a target. extract/identifiability.py says what that is.

The likelihood is flat in the transfer, so its posterior comes from priors on the target's weights and on the ratios of
the donor's rates to the target's. It is summed on a grid.
"""

import math
from typing import NamedTuple

import numpy as np

from starkmeans.jit.arrays import Doubles, Integers, Singles
from starkmeans.jit.compiling import entry_point, inlined

_GRID_POINTS, _MAX_CARRIERS, _MIN_LOG_VARIANCE = 25, 60, 0.2
_MIN_RANGE = 0.03
"""Of the target's length. A shorter range could not change a cosine by 0.001."""
_ONE_CHANNEL = 0.75
"""A donor with so much of its weight in one channel, such as slippage, is taken to bear on that channel alone."""
_PEAK_MEAN, _PEAK_SPREAD = 0.5, 1.25
"""Such a channel mutates readily under any process. This is about how the logarithm of its weight lies in COSMIC's
other indel and doublet signatures, in standard deviations of each one's own channels."""
_LEAST_WEIGHT = 1e-4


class Estimates(NamedTuple):
    """A row for each signature. The weights and the rates are changed."""

    weights: Doubles
    weight_errors: Doubles
    min_errors: Doubles  # of a target's weights, with this signature as its donor
    rates: Doubles
    rate_errors: Singles
    absent_rates: Singles  # what least squares would give a sample that does not carry it


class Pair(NamedTuple):
    """Scratch space for one target and one donor."""

    weight_errors: Doubles  # the target's
    ratios: Doubles  # of the donor's rate to the target's, in the carriers that tell it best
    ratio_errors: Doubles
    transfers: Doubles  # the grid
    log_posterior: Doubles  # of each


def new_pair(n_channels: int) -> Pair:
    return Pair._make([np.zeros(n_channels), *np.zeros((2, _MAX_CARRIERS)), *np.zeros((2, _GRID_POINTS))])


@entry_point
def transfer_pairs(targets: Integers, donors: Integers, fit: Estimates, pair: Pair) -> None:
    """One after another, so each sees what the earlier ones did."""
    for number in range(len(targets)):
        target, donor = targets[number], donors[number]
        n_ratios = _gather_ratios(fit, target, donor, pair)
        if n_ratios:
            for channel in range(len(pair.weight_errors)):
                pair.weight_errors[channel] = max(fit.weight_errors[target, channel], fit.min_errors[donor])
            transfer = _posterior_mean(fit.weights[target], fit.weights[donor], n_ratios, pair)
            _apply(fit, target, donor, transfer, pair.weight_errors)


@inlined
def _gather_ratios(fit: Estimates, target: int, donor: int, pair: Pair) -> int:
    """Those with the least errors, by insertion. Returns their number."""
    ratios, errors, size = pair.ratios, pair.ratio_errors, 0
    for row in range(fit.rates.shape[1]):
        if fit.rates[target, row] == 0:
            continue
        error = (fit.rate_errors[donor, row] + np.float32(1e-3)) / fit.rates[target, row]
        if size == len(errors) and errors[-1] <= error:
            continue
        size = min(size + 1, len(errors))
        place = size - 1
        while place and errors[place - 1] > error:
            ratios[place], errors[place] = ratios[place - 1], errors[place - 1]
            place -= 1
        ratios[place] = (fit.rates[donor, row] + fit.absent_rates[donor, row]) / fit.rates[target, row]
        errors[place] = error
    return size


@inlined
def _apply(fit: Estimates, target: int, donor: int, transfer: float, errors: Doubles) -> None:
    weights, mass = fit.weights[target], 0.0
    for channel in range(len(weights)):
        least = 0.1 * min(weights[channel], errors[channel])
        weights[channel] = max(weights[channel] + transfer * fit.weights[donor, channel], least)
        mass += weights[channel]
    for channel in range(len(weights)):
        weights[channel] /= mass
    for row in range(fit.rates.shape[1]):
        fit.rates[donor, row] = max(fit.rates[donor, row] - transfer * fit.rates[target, row], 0.0)
        fit.rates[target, row] *= mass


@inlined
def _posterior_mean(target: Doubles, donor: Doubles, n_ratios: int, pair: Pair) -> float:
    """Over the range in which no weight and no ratio is more than two errors below 0."""
    lowest, highest, target_square, donor_square, peak = -0.9, 3.0, 0.0, 0.0, 0
    for channel in range(len(target)):
        lowest = max(lowest, -(target[channel] + 2 * pair.weight_errors[channel]) / (donor[channel] + 1e-12))
        target_square += target[channel] ** 2
        donor_square += donor[channel] ** 2
        peak = channel if donor[channel] > donor[peak] else peak
    for place in range(n_ratios):
        highest = max(min(highest, pair.ratios[place] + 2 * pair.ratio_errors[place]), 0.0)
    if (highest - lowest) ** 2 * donor_square < _MIN_RANGE**2 * target_square:
        return 0.0

    if donor[peak] > _ONE_CHANNEL:
        _grid_of_one_weight(target, peak, donor[peak], highest, pair)
    else:
        _grid_of_all_weights(target, donor, lowest, highest, pair)
    best, mass, moment = -np.inf, 0.0, 0.0
    for point in range(_GRID_POINTS):
        pair.log_posterior[point] += _log_prior_of_ratios(pair.transfers[point], n_ratios, pair)
        best = max(best, pair.log_posterior[point])
    for point in range(_GRID_POINTS):
        posterior = math.exp(pair.log_posterior[point] - best)
        mass += posterior
        moment += posterior * pair.transfers[point]
    return moment / mass


@inlined
def _grid_of_all_weights(target: Doubles, donor: Doubles, lowest: float, highest: float, pair: Pair) -> None:
    for point in range(_GRID_POINTS):
        transfer = pair.transfers[point] = lowest + point * (highest - lowest) / (_GRID_POINTS - 1)
        pair.log_posterior[point] = _log_prior_of_weights(target, donor, transfer, pair.weight_errors)


@inlined
def _grid_of_one_weight(target: Doubles, peak: int, donor_weight: float, highest: float, pair: Pair) -> None:
    """The weight under the peak is log-normal like the others, on a grid that is even in its logarithm.

    It is not smoothed by its error, which the peak makes so large that the prior's shape would be lost.
    """
    logs = squares = 0.0
    for channel in range(len(target)):
        if channel != peak:
            log = _smooth_log(target[channel], pair.weight_errors[channel])[0]
            logs += log
            squares += log**2
    location = logs / (len(target) - 1)
    spread = math.sqrt(max(squares / (len(target) - 1) - location**2, _MIN_LOG_VARIANCE))
    least, most = math.log(_LEAST_WEIGHT), math.log(target[peak] + highest * donor_weight + 2 * _LEAST_WEIGHT)
    for point in range(_GRID_POINTS):
        log = least + point * (most - least) / (_GRID_POINTS - 1)
        pair.transfers[point] = (math.exp(log) - target[peak]) / donor_weight
        pair.log_posterior[point] = -((((log - location) / spread - _PEAK_MEAN) / _PEAK_SPREAD) ** 2) / 2


@inlined
def _smooth_log(value: float, error: float) -> tuple[float, float]:
    """A logarithm that goes on smoothly below 0, and one over its slope."""
    root = math.sqrt(value**2 + 4 * error**2)
    return math.log((value + root) / 2), root


@inlined
def _log_prior_of_weights(target: Doubles, donor: Doubles, transfer: float, errors: Doubles) -> float:
    """Log-normal weights of any variance, whose logarithms are smoothed by their errors."""
    log_prior = logs = squares = 0.0
    for channel in range(len(target)):
        weight = target[channel] + transfer * donor[channel]
        log, root = _smooth_log(weight, errors[channel])
        log_prior -= math.log(root) + (min(weight, 0.0) / errors[channel]) ** 2 / 2
        logs += log
        squares += log**2
    return log_prior - len(target) / 2 * math.log(squares / len(target) - (logs / len(target)) ** 2 + 0.01)


@inlined
def _log_prior_of_ratios(transfer: float, n_ratios: int, pair: Pair) -> float:
    """Some ratios are 0 but for their errors (a spike), and the others are log-normal (a slab)."""
    n_present, location, log_variance = _slab(transfer, n_ratios, pair)
    share, log_prior = (n_present + 1) / (n_ratios + 2), 0.0
    for place in range(n_ratios):
        ratio, error = pair.ratios[place] - transfer, pair.ratio_errors[place]
        log, root = _smooth_log(ratio, error)
        variance, below_zero = log_variance + (error / root) ** 2, (min(ratio, 0.0) / error) ** 2
        slab = math.exp(-((log - location) ** 2 / variance + below_zero) / 2) / (math.sqrt(variance) * root)
        spike = 1 / (math.sqrt(1 + (ratio / error) ** 2 / 8) ** 9 * error)
        log_prior += math.log(share * slab + (1 - share) * spike)
    return log_prior


@inlined
def _slab(transfer: float, n_ratios: int, pair: Pair) -> tuple[float, float, float]:
    """How many ratios stand clear of 0, and the mean and the variance of their logarithms."""
    n_present = logs = squares = 0.0
    for place in range(n_ratios):
        ratio, error = pair.ratios[place] - transfer, pair.ratio_errors[place]
        if ratio > 0:
            log, root = _smooth_log(ratio, error)
            presence = min(ratio / (3 * error), 1.0) ** 2
            n_present += presence
            logs += presence * log
            squares += presence * (log**2 - (error / root) ** 2)
    # One pseudo-carrier, with a logarithm of -1 and a variance of 2, steadies a slab of few.
    location = (logs - 1) / (n_present + 1)
    log_variance = (squares - 2 * location * logs + location**2 * n_present + 2) / (n_present + 1)
    return n_present, location, max(log_variance, _MIN_LOG_VARIANCE)
