"""Known signatures fitted to a cohort: selection and empirical Bayes in turn."""

from dataclasses import replace

import numpy as np

from starkmeans.jit.arrays import Integers, Singles
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.misspecification import concentration_of
from starkmeans.model.signatures.prior import ActivityPrior, PriorLearner
from starkmeans.model.signatures.relations import Relations
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import Effort, Selection, best_selection, dense_starts, select, stuck_samples
from starkmeans.model.signatures.signature_set import SignatureSet
from starkmeans.model.signatures.strata import Strata

_SLIGHT_TEMPERING = 0.9


def fit_cohort(
    samples: Samples,
    signatures: SignatureSet,
    learner: PriorLearner,
    relations: Relations,
    hyper: Hyperparameters,
    odds_factors: Singles | None = None,
) -> Strata:
    """The signatures are first taken as exact. Unless the residuals bear that out, the fit starts again with their α.

    It then keeps the first fit's dispersion, since what a sparser fit leaves out is no noise.
    """

    def fit(likelihood: Likelihood) -> Strata:
        is_exact, shape = likelihood.concentration == np.inf, (len(samples), len(signatures))

        def guarded(prior: ActivityPrior) -> ActivityPrior:
            prior = prior.likelier_by(odds_factors)
            return prior if is_exact else prior.inflated(hyper.log_odds_inflation, likelihood.tempering(samples.totals))

        prior = guarded(learner.initial(len(signatures)))
        model = CohortModel(samples, signatures, likelihood, prior, np.zeros(shape, np.float32), hyper)
        # Samples that stuck would have their misfits pass for noise, and their signatures for usual.
        selection = select(model, hyper.quick)
        restarted = _worst_fitted(model, selection)
        starts = list(dense_starts(model.take(restarted)))
        restart(model, selection, restarted, starts, hyper.quick)
        # Small samples show little misfit, and teach the prior slowly.
        is_misfit_felt = np.median(likelihood.tempering(samples.totals)) < _SLIGHT_TEMPERING
        for _ in range(hyper.inexact_rounds if is_misfit_felt else hyper.learning_rounds):
            model = replace(model, prior=guarded(learner.learn(selection, samples)), rates=selection.rates)
            model = model.with_likelihood_fitted() if is_exact else model
            selection = select(model, hyper.thorough)
        restart(model, selection, restarted, starts, hyper.thorough)
        return Strata.whole(replace(model, rates=selection.rates))

    exact = fit(Likelihood(hyper.initial_dispersion))
    if (concentration := concentration_of(exact, relations, hyper.usual_concentration, hyper)) == np.inf:
        return exact
    likelihood = replace(exact.likelihood, concentration=concentration)
    del exact  # for a lower peak of memory
    return fit(likelihood)


def _worst_fitted(model: CohortModel, selection: Selection) -> Integers:
    """Dense starts are slow, so in a large cohort only so many samples get them, and all that seem to have stuck."""
    hyper, objectives = model.hyper, selection.neg_log_posteriors
    n_restarted = max(hyper.min_restarted, int(hyper.restarted_share * len(objectives)))
    return np.union1d(np.argsort(-objectives, kind="stable")[:n_restarted], stuck_samples(model, objectives))


def restart(model: CohortModel, selection: Selection, rows: Integers, starts: list[Singles], effort: Effort) -> None:
    """Search for some samples from further starts as well, and put the best that they find into `selection`."""
    rates, inclusion, errors, objectives = selection
    best = best_selection(replace(model, rates=rates).take(rows), effort, starts)
    rates[rows], inclusion[rows], errors[rows], objectives[rows] = best
