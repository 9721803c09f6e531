"""`present` and `evidence` against numerical integration, for three signatures in twelve channels."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.posterior import posterior_summary
from starkmeans.model.signatures.prior import ActivityPrior
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import select
from starkmeans.model.signatures.signature_set import SignatureSet
from starkmeans.model.signatures.strata import Strata

from signatures.plain import BACKGROUND, DEGREES, draw_signatures

LOCATION, SCALE, DISPERSION = -1.0, 1.0, 50
SETS = np.array(list(product([False, True], repeat=3))[1:])
LOG_SHARES, STEP = np.linspace(-6, 1.5, 51, retstep=True)
ALIKE = draw_signatures(3, range(12), flatness=1).to_numpy().T
PEAKED = np.array([[1] * 12, [1.2, 0.8] * 6, [4, 4, 4, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 0.01, 1e-9]])
PEAKED /= PEAKED.sum(axis=1, keepdims=True)
CASES = {
    "few": (ALIKE, np.rint(12 * ALIKE[0])),
    "a mixture": (ALIKE, np.rint([50, 20, 0] @ ALIKE)),
    "a trace": (ALIKE, np.rint([90, 0, 12] @ ALIKE)),
    "beyond the chain": (ALIKE, np.rint([60, 60, 0] @ ALIKE)),
    "look-alikes": (PEAKED, np.bincount([0, 6, 11], minlength=12)),
}


@cache
def log_marginal_likelihoods(case):
    """Of each set, by a sum over a grid of its members' shares."""
    (weights, counts), found = CASES[case], []
    log_masses = stats.t(DEGREES, LOCATION, SCALE).logpdf(LOG_SHARES) + np.log(STEP)
    for members in SETS:
        places = np.indices([len(LOG_SHARES)] * members.sum()).reshape(members.sum(), -1).T
        means = counts.sum() * (np.exp(LOG_SHARES[places]) @ weights[members] + BACKGROUND / 12)
        log_likelihoods = (counts * np.log(means) - (counts + DISPERSION) * np.log(means + DISPERSION)).sum(axis=1)
        found.append(logsumexp(log_likelihoods + log_masses[places].sum(axis=1)))
    return np.array(found)


def integrated(case, prevalence):
    """The probability that each signature is at work, and the log10 of its Bayes factor."""
    joint = log_marginal_likelihoods(case) + np.log(np.where(SETS, prevalence, 1 - prevalence)).sum(axis=1)
    log_odds = np.array([logsumexp(joint[holds]) - logsumexp(joint[~holds]) for holds in SETS.T])
    return 1 / (1 + np.exp(-log_odds)), (log_odds - np.log(prevalence / (1 - prevalence))) / np.log(10)


def fitted(case, prevalence):
    (weights, counts), prior = CASES[case], ActivityPrior.of(prevalence[None], LOCATION, SCALE, DEFAULTS)
    parts = Samples.from_arrays(counts[None]), SignatureSet.of(weights), Likelihood(DISPERSION), prior
    rates = select(CohortModel(*parts, np.zeros((1, 3), np.float32), DEFAULTS), DEFAULTS.thorough).rates
    return posterior_summary(Strata.whole(CohortModel(*parts, rates, DEFAULTS)))[0, 2:]


@pytest.mark.parametrize("prevalence", [(0.5, 0.5, 0.5), (0.995, 0.3, 0.3), (0.9, 0.1, 1e-4)], ids=str)
@pytest.mark.parametrize("case", CASES)
def test_the_evidence_is_the_bayes_factor(case, prevalence):
    """Within a factor of 2, and a tenth of the logarithm."""
    evidence, exact = fitted(case, np.array(prevalence))[1], integrated(case, np.array(prevalence))[1]
    assert (np.abs(evidence - exact) < 0.3 + 0.1 * np.abs(exact)).all(), (evidence, exact)


@pytest.mark.parametrize("case", ["a mixture", "a trace", "beyond the chain"])
def test_present_is_the_posterior_probability(case):
    prevalence = np.array([0.9, 0.3, 0.3])
    assert fitted(case, prevalence)[0] == pytest.approx(integrated(case, prevalence)[0], abs=0.06)


def test_a_signatures_prevalence_moves_present_and_hardly_the_evidence():
    present, evidence = np.transpose([fitted("a trace", np.array([0.9, 0.3, own]))[:, 2] for own in (1e-4, 0.1, 0.99)])
    assert present[0] < 0.01 and present[-1] > 0.9
    assert np.ptp(evidence) < 0.3
