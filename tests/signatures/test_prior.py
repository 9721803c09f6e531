"""The activity prior: its density, its two learners, and a fit with another prior in their place."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from numba import njit
from scipy import stats
from scipy.sparse import csr_array
from scipy.special import expit

from starkmeans.model.signatures.fitting import fit_cohort
from starkmeans.model.signatures.hyperparameters import DEFAULTS, Hyperparameters
from starkmeans.model.signatures.kernel import prior as kernel
from starkmeans.model.signatures.prior import ActivityPrior, LeaveOneOutLearner, PooledLearner
from starkmeans.model.signatures.relations import Relations, SumsOfOthers
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import Selection
from starkmeans.model.signatures.signature_set import SignatureSet

from signatures.plain import draw_cohort, draw_signatures

RATES = np.array([[10, 0], [20, 5], [0, 5], [40, 0], [0, 7]], np.float32)
SELECTION = Selection(RATES, (RATES > 0).astype(np.float32), np.zeros_like(RATES), np.zeros(5))
SAMPLES = Samples.from_arrays(RATES)


@njit(_nrt=False)  # as the kernels are compiled: they count no references
def penalty_and_slope(arrays, rate):
    prior = kernel.prior_of(arrays, 0, 1000.0)
    base, slope, _ = kernel.slab_terms(prior, 0, rate)
    return kernel.slab_penalty(prior, base), slope


@pytest.mark.parametrize("degrees_of_freedom", [3, 8])
@pytest.mark.parametrize("rate", [0.1, 200.0, 1e5])
def test_the_slab_is_students_t_on_the_log_share(rate, degrees_of_freedom):
    prior = ActivityPrior.of(
        np.full((1, 1), 0.3), -1.5, 0.75, Hyperparameters(slab_degrees_of_freedom=degrees_of_freedom)
    )
    log_density, log_share = stats.t(degrees_of_freedom, -1.5, 0.75).logpdf, np.log(rate / 1000)
    penalty, slope = penalty_and_slope(prior, rate)
    assert penalty == pytest.approx(log_density(-1.5) - log_density(log_share))
    assert slope == pytest.approx((log_density(log_share - 1e-4) - log_density(log_share + 1e-4)) / 2e-4)


def leaving_one_out(shape, tissues, patients):
    relations = Relations(np.array(tissues), np.array(patients))
    return LeaveOneOutLearner(ActivityPrior.flat(np.ones(shape, bool), DEFAULTS), relations, DEFAULTS)


@pytest.mark.parametrize("kind", [np.asarray, csr_array])
@pytest.mark.parametrize("patients", [range(30), np.arange(30) % 7, [0] * 30], ids=["unrelated", "related", "one"])
def test_sums_of_the_others_leave_out_the_whole_patient(patients, kind):
    rng, patients = np.random.default_rng(0), np.array(patients)
    tissues, values = rng.integers(3, size=30), rng.poisson(1, (30, 4)).astype(float)
    same_patient, same_tissue = (labels[:, None] == labels for labels in (patients, tissues))
    weights, sums = ~same_patient / same_patient.sum(axis=0), SumsOfOthers(kind(values), Relations(tissues, patients))
    assert sums.in_cohort() == pytest.approx(weights @ values)
    assert sums.in_tissue(slice(5, 20)) == pytest.approx(((weights * same_tissue) @ values)[5:20])


def test_further_samples_of_a_patient_change_no_prior():
    rows = [0, 1, 2, 3, 4, 1, 1, 4]
    once = leaving_one_out((5, 2), [0, 0, 0, 1, 1], range(5)).learn(SELECTION, SAMPLES)
    learner = leaving_one_out((8, 2), np.array([0, 0, 0, 1, 1])[rows], rows)
    again = learner.learn(Selection(*(part[rows] for part in SELECTION)), SAMPLES.take(rows))
    assert np.array(again[:3]) == pytest.approx(np.array(once[:3])[:, rows], abs=1e-6)


def test_a_prior_is_learnt_from_the_others_in_whatever_blocks():
    learner = leaving_one_out(RATES.shape, [0, 0, 0, 1, 1], range(5))
    whole = learner.learn(SELECTION, SAMPLES)
    # Of the first sample's others, two of four carry the first signature and three the second; in its tissue, 1, 2.
    in_cohort = (np.array([2, 3]) + 2 * 0.5) / (4 + 2)
    assert expit(-whole.absence_log_odds[0]) == pytest.approx((np.array([1, 2]) + 2 * in_cohort) / (2 + 2))
    assert all(map(np.array_equal, replace(learner, cells_per_block=4).learn(SELECTION, SAMPLES), whole))


def test_the_pooled_prior_has_the_moments_of_all_carriers():
    prior = PooledLearner(Hyperparameters(pseudo_carriers=0, pooled_min_scale=0)).learn(SELECTION, SAMPLES)
    log_shares = np.log([[1, 0.8, 1], [0.2, 1, 1]])
    assert expit(-prior.absence_log_odds[0]) == pytest.approx([0.6, 0.6])
    assert prior.locations[0] == pytest.approx(log_shares.mean(axis=1))
    assert prior.scales[0] == pytest.approx(log_shares.std(axis=1))


@dataclass
class Saved:
    """A prior that learns nothing from the cohort."""

    prior: ActivityPrior

    def initial(self, n_signatures):
        return self.prior

    def learn(self, selection, totals):
        return self.prior


def fitted_with(learner, table, counts):
    samples, signatures = Samples.from_arrays(counts.to_numpy().T), SignatureSet.of(table.to_numpy().T, list(table))
    unrelated = Relations(np.zeros(len(samples), np.int64), np.arange(len(samples)))
    return fit_cohort(samples, signatures, learner, unrelated, DEFAULTS).models[0].rates


@pytest.mark.parametrize("n_samples", [40, 600], ids=["small", "with restarts"])
def test_a_fit_takes_either_learner(n_samples):
    table = draw_signatures(6)
    counts, activities = draw_cohort(table, n_samples, 5000)
    for learner in (PooledLearner(DEFAULTS), leaving_one_out(activities.shape, [0] * n_samples, range(n_samples))):
        assert ((fitted_with(learner, table, counts) > 0) == (activities > 0)).mean(axis=None) > 0.98


@pytest.mark.parametrize(("prevalences", "chosen"), [((0.9, 0.01), 0), ((0.01, 0.9), 1)])
def test_a_saved_prior_decides_what_the_counts_cannot(prevalences, chosen):
    table = draw_signatures(1)
    counts, twins = draw_cohort(table, 10, 1000)[0], table.assign(twin=table["S0"])
    rates = fitted_with(Saved(ActivityPrior.of(np.array([prevalences]), -0.5, 1.0, DEFAULTS)), twins, counts)
    assert rates[:, chosen].all() and not rates[:, 1 - chosen].any()
