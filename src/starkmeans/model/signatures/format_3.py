"""Activities under a saved model of format 3, which must stay what release 1.2 gave.

That release shared priors within groups, knew no patients, and measured the signatures' misfit by a rule of its own.
The steps are those of `fitting`, in its order and with its numbers. Nothing else may use this.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.jit.arrays import Integers
from starkmeans.model.signatures.activities import activities_of
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.fitting import restart
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.prior import ActivityPrior, LeaveOneOutLearner
from starkmeans.model.signatures.relations import Relations, SumsOfOthers
from starkmeans.model.signatures.samples import Samples, fitted_order
from starkmeans.model.signatures.selection import best_selection, dense_starts, stuck_samples
from starkmeans.model.signatures.signature_set import SignatureSet

_SHARED_BY_CHANCE, _SHARED_IN_GENOMES = 0.005, 0.075
"""The shares of the residuals' variance, common to a group's samples, at which the doubt is 0 and 1."""
_DOUBT_OF_ONE, _PSEUDO_PAIRS = 0.2, 5
_LEAST_CONCENTRATION, _MOST_INFLATION = 1000, 3


def activities_as_released(cohort: Cohort, signatures: pd.DataFrame, threads: int) -> pd.DataFrame:
    """Samples by signatures."""
    order, table = fitted_order(cohort), (signatures / signatures.sum()).sort_index(axis="columns")
    samples, groups = Samples.of(cohort.of_samples(order), threads), pd.Series(cohort.groups, dtype=object).iloc[order]
    # Samples that are alone in their groups count as one group.
    numbers = pd.factorize(groups.where(groups.duplicated(keep=False)), sort=True, use_na_sentinel=False)[0]
    flat = ActivityPrior.flat(np.ones((len(samples), table.shape[1]), np.bool_), DEFAULTS)
    parts = samples, SignatureSet.of(table.to_numpy().T, list(table)), Likelihood(DEFAULTS.initial_dispersion), flat
    start = CohortModel(*parts, np.zeros_like(flat.locations), DEFAULTS)
    learner = LeaveOneOutLearner(flat, Relations(numbers, np.arange(len(samples))), DEFAULTS)

    model = _fitted(start, learner, doubt=0)
    if doubt := _doubt(model, numbers):
        likelihood = replace(model.likelihood, concentration=_LEAST_CONCENTRATION / doubt)
        model = _fitted(replace(start, likelihood=likelihood), learner, doubt)
    counts, names = cohort.samples.to_numpy(), cohort.samples.columns.rename("sample")
    activities = activities_of(model, rounded=np.array_equal(counts, counts.round()))
    return pd.DataFrame(activities, names[order], table.columns).reindex(names, fill_value=0)[signatures.columns]


def _fitted(model: CohortModel, learner: LeaveOneOutLearner, doubt: float) -> CohortModel:
    hyper, n_samples = model.hyper, len(model.samples)
    inflation = 1 + (_MOST_INFLATION - 1) * doubt, np.zeros((1, 1), np.float32)
    model = replace(model, prior=model.prior.inflated(*inflation))
    starts = list(dense_starts(model)) if n_samples <= hyper.min_restarted else []
    selection = best_selection(model, hyper.quick, starts)
    if not starts and len(rows := stuck_samples(model, selection.neg_log_posteriors)):
        restart(model, selection, rows, list(dense_starts(model.take(rows))), hyper.quick)
    for rounds_left in reversed(range(hyper.learning_rounds)):
        prior = learner.learn(selection, model.samples).inflated(*inflation)
        model = replace(model, prior=prior, rates=selection.rates)
        model = model if doubt else model.with_likelihood_fitted()
        selection = best_selection(model, hyper.thorough, [] if rounds_left else starts)
    if not starts:
        rows = np.argsort(-selection.neg_log_posteriors, kind="stable")[: int(hyper.restarted_share * n_samples)]
        restart(model, selection, rows, list(dense_starts(model.take(rows))), hyper.thorough)
    return replace(model, rates=selection.rates)


def _doubt(model: CohortModel, groups: Integers) -> float:
    """From the covariance of the standardised residuals of two samples of one group."""
    samples = model.samples
    rows = np.argsort(groups, kind="stable")[:: 1 + samples.counts.size // 1_000_000]
    means = model.means_of(rows)
    floor = 1 + (30 * model.hyper.background_share * means.mean(axis=1, keepdims=True, dtype=np.float64)) ** 2
    residuals = (samples.counts[rows] - means) / np.sqrt(model.likelihood.variance(means, samples.totals[rows]) + floor)
    of_others = SumsOfOthers(residuals, Relations(groups[rows], np.arange(len(rows)))).in_tissue()
    others = np.bincount(groups[rows])[groups[rows]] - 1
    shared = ((residuals * of_others).mean(axis=1) / np.maximum(others, 1)).sum() / max(np.count_nonzero(others), 1)
    measured, pairs = (shared - _SHARED_BY_CHANCE) / (_SHARED_IN_GENOMES - _SHARED_BY_CHANCE), others.sum() / 2
    return float(np.clip((pairs * measured + _PSEUDO_PAIRS * _DOUBT_OF_ONE) / (pairs + _PSEUDO_PAIRS), 0, 1))
