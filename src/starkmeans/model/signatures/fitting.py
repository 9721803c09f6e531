"""Known signatures fitted to a cohort: selection and empirical Bayes in turn."""

from dataclasses import replace

import numpy as np

from starkmeans.jit.arrays import Integers
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.misspecification import concentration_of
from starkmeans.model.signatures.prior import ActivityPrior, PriorLearner
from starkmeans.model.signatures.relations import Relations
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import Effort, Selection, best_selection, dense_starts, stuck_samples
from starkmeans.model.signatures.signature_set import SignatureSet
from starkmeans.model.signatures.strata import Strata


def fit_cohort(
    samples: Samples, signatures: SignatureSet, learner: PriorLearner, relations: Relations, hyper: Hyperparameters
) -> Strata:
    """The signatures are first taken as exact. Unless the residuals bear that out, the fit starts again with their α.

    It then keeps the first fit's dispersion, since what a sparser fit leaves out is no noise.
    """

    def fit(likelihood: Likelihood) -> Strata:
        is_exact, shape = likelihood.concentration == np.inf, (len(samples), len(signatures))

        def guarded(prior: ActivityPrior) -> ActivityPrior:
            return prior if is_exact else prior.inflated(hyper.log_odds_inflation, likelihood.tempering(samples.totals))

        prior = guarded(learner.initial(len(signatures)))
        model = CohortModel(samples, signatures, likelihood, prior, np.zeros(shape, np.float32), hyper)
        # In a large cohort, only the samples that seem to have stuck get the dense starts.
        starts = list(dense_starts(model)) if len(samples) <= hyper.small_cohort else []
        selection = best_selection(model, hyper.quick, starts)
        if not starts:
            # Their misfits would pass for noise, and their signatures for usual.
            _restart(model, selection, stuck_samples(model, selection.neg_log_posteriors), hyper.quick)
        for rounds_left in reversed(range(hyper.learning_rounds)):
            prior = guarded(learner.learn(selection, samples.totals))
            model = replace(model, prior=prior, rates=selection.rates)
            model = model.with_likelihood_fitted() if is_exact else model
            selection = best_selection(model, hyper.thorough, [] if rounds_left else starts)
        if not starts:
            worst_first = np.argsort(-selection.neg_log_posteriors, kind="stable")
            _restart(model, selection, worst_first[: int(hyper.restarted_share * len(samples))], hyper.thorough)
        return Strata.whole(replace(model, rates=selection.rates))

    exact = fit(Likelihood(hyper.initial_dispersion))
    if (concentration := concentration_of(exact, relations, hyper.usual_concentration, hyper)) == np.inf:
        return exact
    likelihood = replace(exact.likelihood, concentration=concentration)
    del exact  # for a lower peak of memory
    return fit(likelihood)


def _restart(model: CohortModel, selection: Selection, rows: Integers, effort: Effort) -> None:
    """Give some samples the dense starts as well, and put the best that they find into `selection`."""
    if len(rows):
        some = replace(model, rates=selection.rates).take(rows)
        rates, inclusion, errors, objectives = selection
        best = best_selection(some, effort, list(dense_starts(some)))
        rates[rows], inclusion[rows], errors[rows], objectives[rows] = best
