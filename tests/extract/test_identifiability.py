"""The kernel of the transfers between signatures, against the same formulas in plain NumPy."""

import numpy as np
import pytest

from starkmeans.model.signatures.kernel.identifiability import Estimates, new_pair, transfer_pairs


def mean_transfer(target, donor, weight_errors, ratios, ratio_errors):
    lowest = -min(((target + 2 * weight_errors) / (donor + 1e-12)).min(), 0.9)
    highest = np.clip((ratios + 2 * ratio_errors).min(), 0, 3)
    if (highest - lowest) ** 2 * (donor @ donor) < 0.03**2 * (target @ target):
        return 0.0
    if donor.max() > 0.75:
        transfers, log_posterior = prior_under_one_peak(target, donor, weight_errors, highest)
    else:
        transfers = lowest + (highest - lowest) * np.linspace(0, 1, 25)
        log_posterior = log_prior_of_weights(target + transfers[:, None] * donor, weight_errors)
    log_posterior += log_prior_of_ratios(ratios - transfers[:, None], ratio_errors)
    posterior = np.exp(log_posterior - log_posterior.max())
    return float(posterior @ transfers / posterior.sum())


def prior_under_one_peak(target, donor, errors, highest):
    peak = donor.argmax()
    others = np.delete(np.log((target + np.sqrt(target**2 + 4 * errors**2)) / 2), peak)
    weights = np.geomspace(1e-4, target[peak] + highest * donor[peak] + 2e-4, 25)
    scores = (np.log(weights) - others.mean()) / np.sqrt(max(others.var(), 0.2))
    return (weights - target[peak]) / donor[peak], -(((scores - 0.5) / 1.25) ** 2) / 2


def log_prior_of_weights(weights, errors):
    roots = np.sqrt(weights**2 + 4 * errors**2)
    logs = np.log(weights + roots)
    below_zero = (np.minimum(weights, 0) / errors) ** 2 / 2
    return -(np.log(roots) + below_zero).sum(axis=1) - weights.shape[1] / 2 * np.log(logs.var(axis=1) + 0.01)


def log_prior_of_ratios(ratios, errors):
    squared = (ratios / errors) ** 2
    spike = (1 + squared / 8) ** -4.5 / errors

    roots = np.sqrt(ratios**2 + 4 * errors**2)
    logs, noise = np.log((ratios + roots) / 2), (errors / roots) ** 2
    presence = np.clip(ratios / (3 * errors), 0, 1) ** 2
    n_present = presence.sum(axis=1, keepdims=True)
    squares = (logs - ((presence * logs).sum(axis=1, keepdims=True) - 1) / (n_present + 1)) ** 2
    spread = ((presence * (squares - noise)).sum(axis=1, keepdims=True) + 2) / (n_present + 1)
    variances = np.maximum(spread, 0.2) + noise
    slab = np.exp(-(squares / variances + squared * (ratios < 0)) / 2) / (np.sqrt(variances) * roots)

    share = (n_present + 1) / (ratios.shape[1] + 2)
    return np.log(share * slab + (1 - share) * spike).sum(axis=1)


def transfer_plainly(model, target, donor):
    weights, rates, carriers = model.weights, model.rates, np.flatnonzero(model.rates[target])
    if not len(carriers):
        return
    ratio_errors = (model.rate_errors[donor, carriers] + 1e-3) / rates[target, carriers]
    ratios = (rates + model.absent_rates)[donor, carriers] / rates[target, carriers]
    best = np.argsort(ratio_errors, kind="stable")[:60]
    errors = np.maximum(model.weight_errors[target], model.min_errors[donor])
    transfer = mean_transfer(weights[target], weights[donor], errors, ratios[best], ratio_errors[best])
    moved = np.maximum(weights[target] + transfer * weights[donor], 0.1 * np.minimum(weights[target], errors))
    rates[donor] = np.maximum(rates[donor] - transfer * rates[target], 0)
    rates[target] *= moved.sum()
    weights[target] = moved / moved.sum()


def draw_model(seed, n_samples, peak):
    """Of four signatures, the first is in every sample and the last in none."""
    rng, shape = np.random.default_rng(seed), (4, n_samples)
    rates = rng.lognormal(6, 1, shape) * (rng.random(shape) < np.array([[1], [0.9], [0.4], [0]]))
    weights = rng.dirichlet(np.full(50, 2.0), 4)
    weights[0] = (1 - peak) * weights[0] + peak * (np.arange(50) == 7)
    return Estimates(
        weights=weights,
        weight_errors=rng.uniform(1e-4, 1e-3, (4, 50)),
        min_errors=np.array([0, 5e-4, 0, 0]),
        rates=rates,
        rate_errors=rng.uniform(5, 50, shape).astype(np.float32),
        absent_rates=(rng.normal(0, 20, shape) * (rates == 0)).astype(np.float32),
    )


@pytest.mark.parametrize("peak", [0, 0.9])
@pytest.mark.parametrize("n_samples", [1, 30, 200])
@pytest.mark.parametrize("seed", range(4))
def test_the_kernel_transfers_as_plain_numpy_does(seed, n_samples, peak):
    before, plain, compiled = (draw_model(seed, n_samples, peak) for _ in range(3))
    targets, donors = np.argwhere(~np.eye(4, dtype=bool)).T.copy()
    for target, donor in zip(targets, donors, strict=True):
        transfer_plainly(plain, target, donor)
    transfer_pairs(targets, donors, compiled, new_pair(50))
    assert not np.allclose(compiled.weights, before.weights)
    np.testing.assert_allclose(compiled.weights, plain.weights, rtol=1e-8)
    np.testing.assert_allclose(compiled.rates, plain.rates, rtol=1e-8, atol=1e-8)
