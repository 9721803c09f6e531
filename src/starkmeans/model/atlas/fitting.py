"""Known signatures fitted under an atlas, as far as the data bear it out."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, softmax

from starkmeans.jit.arrays import Doubles, Integers, Mask
from starkmeans.model.atlas.cohort import AtlasCohort
from starkmeans.model.atlas.scales import Scales, inferred_scales, mixture_posteriors
from starkmeans.model.atlas.shapes import adapted, attributed_counts
from starkmeans.model.atlas.tissue_priors import TissuePriors
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.fitting import fit_cohort
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.misspecification import concentration_of
from starkmeans.model.signatures.prior import ActivityPrior, LeaveOneOutLearner
from starkmeans.model.signatures.relations import Relations, SumsOfOthers
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import best_selection, dense_starts, log_evidence, select
from starkmeans.model.signatures.signature_set import SignatureSet
from starkmeans.model.signatures.strata import Strata
from starkmeans.model.signatures.wording import NOTHING, PRIORS_ALONE, SHAPES_AND_PRIORS

NO_TISSUE = -1


@dataclass(frozen=True)
class AtlasFit:
    strata: Strata
    used: str  # what of the atlas the data bore out
    log_scales: Doubles  # each sample's part of a whole genome


def under_atlas(
    samples: Samples,
    allowed: Mask,
    tissues: Integers,
    stated_scales: Doubles,
    relations: Relations,
    priors: TissuePriors,
    dispersion: float,
    hyper: Hyperparameters,
) -> AtlasCohort:
    """`tissues` are places among the atlas's, or NO_TISSUE."""
    chances = np.where(tissues[:, None] == NO_TISSUE, 1 / len(priors), np.eye(len(priors))[tissues])
    scales = inferred_scales(samples.totals, stated_scales, chances, relations.weights, priors, hyper)
    likelihood = Likelihood(dispersion, hyper.usual_concentration)
    return AtlasCohort(samples, allowed, scales, chances, priors, likelihood, hyper)


def fit_with_atlas(cohort: AtlasCohort, relations: Relations) -> AtlasFit:
    """Where the catalogue's own shapes fit better, as in synthetic cohorts, the cohort is trusted with its priors."""
    used, hyper = _borne_out(cohort), cohort.hyper
    if used == NOTHING:
        base = ActivityPrior.flat(cohort.allowed, hyper)
    elif used == PRIORS_ALONE:
        base = cohort.prior(cohort.chances)
    else:
        return AtlasFit(_fit_tumours(_with_tissues_weighed(cohort, relations), relations), used, cohort.scales.means)
    signatures, learner = SignatureSet.of(cohort.priors.catalogue), LeaveOneOutLearner(base, relations, hyper)
    return AtlasFit(fit_cohort(cohort.samples, signatures, learner, relations, hyper), used, cohort.scales.means)


def trial_evidence(cohort: AtlasCohort) -> Doubles:
    """(3, samples): the log evidence with the atlas's shapes and priors, with its priors alone, and with nothing."""
    hyper, uncorrected = cohort.hyper, replace(cohort, priors=cohort.priors.with_catalogue_shapes())
    by_atlas = [logsumexp(each.evidence_by_tissue(), axis=1, b=each.chances) for each in (cohort, uncorrected)]
    flat = cohort.model(cohort.priors.catalogue, ActivityPrior.flat(cohort.allowed, hyper))
    return np.array([*by_atlas, log_evidence(flat, best_selection(flat, hyper.quick, [next(dense_starts(flat))]))])


def _borne_out(cohort: AtlasCohort) -> str:
    hyper, n_samples = cohort.hyper, len(cohort.samples)
    rows = np.unique(np.linspace(0, n_samples - 1, hyper.trial_samples).round().astype(int))
    whole, priors_alone, nothing = trial_evidence(cohort.take(rows))

    def is_better(one: Doubles, other: Doubles) -> bool:
        in_all, for_each = hyper.atlas_head_start
        return bool(np.clip(one - other, -hyper.max_preference, hyper.max_preference).sum() > in_all + for_each * len(rows))

    if is_better(nothing, whole) and is_better(nothing, priors_alone):
        return NOTHING
    return PRIORS_ALONE if is_better(priors_alone, whole) else SHAPES_AND_PRIORS


def _with_tissues_weighed(cohort: AtlasCohort, relations: Relations) -> AtlasCohort:
    """Samples with no tissue get the posterior chance of each. Their tissues' frequencies are learnt among them."""
    rows, chances = np.flatnonzero(cohort.chances.max(axis=1) < 1), cohort.chances.copy()
    if len(rows):
        batches = np.array_split(rows, -(-len(rows) // 4096))
        likelihoods = softmax(np.vstack([cohort.take(batch).evidence_by_tissue() for batch in batches]), axis=1)
        chances[rows] = mixture_posteriors(likelihoods, chances[rows[0]], relations.weights[rows], cohort.hyper)
    return replace(cohort, chances=chances)


def _fit_tumours(cohort: AtlasCohort, relations: Relations) -> Strata:
    """The cohort moves the atlas's prevalences, shapes and noise, but gently: its own first calls may be wrong."""
    hyper, first = cohort.hyper, cohort.strata()
    fit, selections = first, [select(model, hyper.thorough) for model in first.models]
    for _ in range(hyper.atlas_rounds):
        fit = fit.with_rates([each.rates for each in selections])
        likelihood = noise_of(fit, relations, hyper)
        models = []
        for rows, model, start, selection in zip(fit.rows, fit.models, first.models, selections, strict=True):
            some, kin = replace(cohort.take(rows), likelihood=likelihood), relations.take(rows)
            kin = Relations(np.zeros(len(rows), int), kin.patients)
            usual, pseudo = some.chances @ some.priors.prevalence, hyper.atlas_pseudo_patients
            carriers = SumsOfOthers(selection.inclusion, kin).in_cohort()
            others = SumsOfOthers(some.allowed, kin).in_cohort()
            prevalence = (pseudo * usual + carriers.clip(0)) / (pseudo + others)
            counts = attributed_counts(model, kin.weights) * (1 - 1 / kin.weights.sum())
            shapes = adapted(start.signatures.weights, counts, hyper.atlas_pseudo_mutations)
            models.append(replace(some.model(shapes, some.prior(some.chances, prevalence)), rates=model.rates))
        fit = replace(fit, models=models)
        selections = [best_selection(model, hyper.thorough, [start.rates]) for model, start in zip(models, first.models, strict=True)]
    return fit.with_rates([each.rates for each in selections])


def noise_of(fit: Strata, relations: Relations, hyper: Hyperparameters) -> Likelihood:
    """A cohort may be noisier than the atlas's genomes, but is never taken to be more exact."""
    concentration = min(concentration_of(fit, relations, hyper), hyper.usual_concentration)
    rows, bounded = fit.samples.evenly_spaced(), replace(hyper, dispersion_bounds=hyper.atlas_dispersion_bounds)
    (means, n_fitted), likelihood = fit.fit_of(rows), replace(fit.likelihood, concentration=concentration)
    return likelihood.fitted_to(fit.samples.counts[rows] - means, means, fit.samples.totals[rows], n_fitted, bounded)
