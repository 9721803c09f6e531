"""Selection, sampling and refinement against plain arithmetic."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import softmax

from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.posterior import posterior_draws, pregenerate
from starkmeans.model.signatures.prior import ActivityPrior
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import NO_MOVES, select
from starkmeans.model.signatures.signature_set import SignatureSet

from signatures.plain import draw_cohort, draw_signatures, half_deviance, objectives_of_all_sets

PREVALENCE, LOCATION, SCALE = 0.3, -1.5, 1.2
N_SIGNATURES, N_SAMPLES = 5, 4
CHANNELS = range(27)  # no whole number of vectors


def model_of(counts, weights, r, rates):
    prior = ActivityPrior.of(np.full((1, len(weights)), PREVALENCE), LOCATION, SCALE, DEFAULTS)
    return CohortModel(Samples.from_arrays(counts), SignatureSet.of(weights), Likelihood(r), prior, rates, DEFAULTS)


@pytest.fixture(scope="module", params=[(40, 1000), (400, 30), (100_000, 8)], ids=str)
def case(request):
    """Signatures that are much alike, so that the choice among them is often close."""
    mutations, r = request.param
    signatures = draw_signatures(N_SIGNATURES, CHANNELS, seed=r, flatness=1)
    counts = draw_cohort(signatures, N_SAMPLES, mutations, dispersion=r)[0].to_numpy().T
    weights, log_odds = signatures.to_numpy().T, np.log(1 / PREVALENCE - 1)
    plain = [objectives_of_all_sets(sample, weights, r, log_odds, LOCATION, SCALE) for sample in counts]
    return model_of(counts, weights, r, np.zeros((N_SAMPLES, N_SIGNATURES), np.float32)), plain


def test_the_descent_finds_the_set_that_an_exhaustive_search_does(case):
    model, plain = case
    selection = select(model, DEFAULTS.thorough)
    for rates, objective, sets in zip(selection.rates, selection.neg_log_posteriors, plain, strict=True):
        plain_objective, plain_rates = sets[tuple(np.flatnonzero(rates))]
        assert plain_objective == pytest.approx(min(objective for objective, _ in sets.values()), abs=0.2)
        assert objective == pytest.approx(plain_objective, abs=0.3)
        assert np.abs(rates[rates > 0] - plain_rates).sum() < 0.1 * plain_rates.sum()


def test_every_set_that_matters_has_the_plain_objective(case):
    model, plain = case
    for members in plain[0]:
        start = np.outer(model.samples.totals, np.isin(range(N_SIGNATURES), members)) / len(members)
        for objective, sets in zip(select(model, NO_MOVES, start=start).neg_log_posteriors, plain, strict=True):
            if sets[members][0] < min(objective for objective, _ in sets.values()) + 5:
                assert objective == pytest.approx(sets[members][0], abs=0.5)


def test_the_chain_holds_each_signature_as_often_as_enumeration_says(case):
    model, plain = case
    model = replace(model, rates=select(model, DEFAULTS.thorough).rates)
    draws = posterior_draws(model, pregenerate(model, 4000), np.arange(N_SAMPLES))
    for present, sets in zip((draws > 0).mean(axis=2), plain, strict=True):
        holds = np.array([np.isin(range(N_SIGNATURES), members) for members in sets])
        assert present == pytest.approx(softmax([-objective for objective, _ in sets.values()]) @ holds, abs=0.06)


@pytest.fixture(scope="module")
def blurred():
    """No signature is in every sample, as the others could then take on any amount of it."""
    signatures = draw_signatures(3, CHANNELS)
    counts, activities = draw_cohort(signatures, 60, 5000, dispersion=200, has_common=False)
    weights = signatures.to_numpy().T
    start = 0.6 * weights + 0.4 / len(CHANNELS)
    return model_of(counts.to_numpy().T, start, 200, activities.to_numpy(np.float32)), weights


def test_refining_recovers_signatures_and_keeps_zeros(blurred):
    start, true = blurred
    refined, counts = start.refined(200), start.samples.counts
    found = refined.signatures.weights
    assert np.abs(found - true).sum(axis=1).max() < 0.08 < np.abs(start.signatures.weights - true).sum(axis=1).min()
    assert refined.signatures.padded_weights.sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert np.array_equal(refined.rates > 0, start.rates > 0)
    assert half_deviance(counts, refined.rates @ found, 200) < half_deviance(counts, start.rates @ true, 200)


@pytest.mark.parametrize("is_held_by_the_set", [False, True])
def test_refining_leaves_other_rows_and_held_signatures_alone(blurred, is_held_by_the_set):
    start, free = blurred[0], np.array([True, False, True])
    if is_held_by_the_set:
        start, free = replace(start, signatures=replace(start.signatures, is_fixed=~free)), True
    refined = start.refined(20, rows=np.arange(30), free=free)
    assert np.array_equal(refined.rates[30:], start.rates[30:]) and not np.allclose(
        refined.rates[:30], start.rates[:30]
    )
    pairs = zip(refined.signatures.weights, start.signatures.weights, strict=True)
    assert [np.allclose(*pair) for pair in pairs] == [False, True, False]


def test_a_penalty_drives_needless_rates_to_zero(blurred):
    (start, true), rates = blurred, blurred[0].rates
    dense = replace(start, signatures=SignatureSet.of(true, known_as=list("abc")), rates=rates + 100)
    free, penalised = (dense.refined(200, penalty).rates for penalty in (0, 2))
    assert (penalised[rates == 0] > 0).mean() < 0.05 < (free[rates == 0] > 0).mean()
    assert penalised[rates > 200].all()
