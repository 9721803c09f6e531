"""An atlas's section, learnt from a cohort whose tissues are known."""

from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np
import pandas as pd
from scipy.stats import norm

from starkmeans.cohort import Cohort
from starkmeans.jit.arrays import Doubles, Mask, Singles
from starkmeans.model.common.capped import by_name
from starkmeans.model.signatures.atlas.atlas import Section
from starkmeans.model.signatures.atlas.cohort import AtlasCohort
from starkmeans.model.signatures.atlas.fingerprints import fingerprints_of
from starkmeans.model.signatures.atlas.fitting import fit_known, noise_of
from starkmeans.model.signatures.atlas.scales import Scales, stated_log_scales
from starkmeans.model.signatures.atlas.shapes import adapted, attributed_counts
from starkmeans.model.signatures.atlas.tissue_priors import TissuePriors
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import DEFAULTS, Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.relations import Relations, summing
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import NO_MOVES, best_selection, select
from starkmeans.model.signatures.strata import Strata

_MIN_NULL_SCORES = 100


def learn_section(
    cohort: Cohort,
    signatures: pd.DataFrame,
    *,
    start: pd.DataFrame | None = None,
    allowed: Mask | None = None,
    floors: pd.DataFrame | None = None,
    earlier: Section | None = None,
    threads: int = 1,
    hyper: Hyperparameters = DEFAULTS,
) -> Section:
    """Go round from some first activities: adapt the shapes, select each sample's set, and learn the priors.

    Args:
        cohort: each of its samples has a tissue.
        start: the first activities, as samples by signatures. Without it they are those of a fit, under `earlier`.
        allowed: samples by signatures: what each may be given while the atlas is learnt.
        floors: tissues by signatures: the least prevalence, or NaN.
    """
    signatures = signatures / signatures.sum()
    allowed = np.ones((len(cohort.groups), signatures.shape[1]), np.bool_) if allowed is None else allowed
    order = np.array(by_name(cohort))
    order = order[cohort.samples.to_numpy().any(axis=0)[order]]
    cohort, allowed = cohort.of_samples(order), allowed[order]
    if start is None:
        rates = fit_known(cohort, signatures, allowed, earlier, threads, hyper).strata.gathered(attrgetter("rates"))
    else:
        rates = (
            start.reindex(cohort.samples.columns, columns=signatures.columns).fillna(0).to_numpy(np.float32) * allowed
        )

    learner = _Learner.of(cohort, signatures, allowed, floors, threads, hyper)
    inclusion, shapes = (rates > 0).astype(np.float32), learner.catalogue[None].repeat(len(learner.tissues), axis=0)
    for rounds_left in reversed(range(hyper.atlas_learning_rounds + 1)):
        priors = learner.priors(rates, inclusion, shapes)
        fit = _refitted(learner.strata(priors), rates)
        shapes = learner.shapes(fit)
        priors, rates = replace(priors, shapes=shapes), fit.gathered(attrgetter("rates"))
        fit = learner.strata(priors)
        if rounds_left:
            sets = [
                best_selection(model, hyper.thorough, [rates[rows]])
                for rows, model in zip(fit.rows, fit.models, strict=True)
            ]
            rates, inclusion = fit.joined([each.rates for each in sets]), fit.joined([each.inclusion for each in sets])

    # What was ruled out is the surest to be absent, so its scores count too.
    fit = _refitted(replace(learner, allowed=np.ones_like(allowed)).strata(priors), rates)
    ratios = np.divide(shapes, learner.catalogue, out=np.ones_like(shapes), where=learner.catalogue > 0)
    return Section(
        channels=list(signatures.index),
        signatures=list(signatures.columns),
        tissues=learner.tissues,
        patients=np.bincount(
            learner.relations.tissues[np.unique(learner.relations.sites, return_index=True)[1]]
        ).tolist(),
        fingerprints=fingerprints_of(signatures),
        prevalence=priors.prevalence,
        size_locations=priors.size_locations,
        size_scales=priors.size_scales,
        # Factors that kept each signature's sum at 1 would each be an equation for its weights.
        log_factors=np.log(ratios) - np.log(ratios).mean(axis=2, keepdims=True),
        burden_locations=priors.burden_locations,
        burden_scales=priors.burden_scales,
        inflation=_inflation(fit, priors.prevalence, hyper),
        dispersion=round(noise_of(fit, learner.relations, hyper).dispersion, 1),
    )


@dataclass(frozen=True)
class _Learner:
    samples: Samples
    allowed: Mask
    log_scales: Doubles
    tissues: list[str]
    relations: Relations
    catalogue: Doubles
    floors: Doubles
    hyper: Hyperparameters

    @classmethod
    def of(
        cls,
        cohort: Cohort,
        signatures: pd.DataFrame,
        allowed: Mask,
        floors: pd.DataFrame | None,
        threads: int,
        hyper: Hyperparameters,
    ) -> "_Learner":
        assert cohort.tissues
        relations = Relations.of(cohort)
        samples, scales, names = (
            Samples.of(cohort, threads),
            stated_log_scales(cohort, hyper),
            sorted(set(cohort.tissues)),
        )
        least = pd.DataFrame(floors).reindex(names, columns=signatures.columns).to_numpy(np.float64)
        return cls(samples, allowed, scales, names, relations, signatures.to_numpy(np.float64).T, least, hyper)

    def priors(self, rates: Singles, inclusion: Singles, shapes: Doubles) -> TissuePriors:
        hyper, by_tissue = self.hyper, summing(self.relations.tissues, self.relations.weights)
        patients, carriers = by_tissue.sum(axis=1)[:, None], by_tissue @ inclusion
        # A geometric mean keeps what belongs to one tissue rare in the others.
        usual = np.exp(np.log(np.maximum(carriers / patients, hyper.prevalence_bounds[0])).mean(axis=0))
        prevalence = (carriers + hyper.tissue_shrinkage * usual) / (patients + hyper.tissue_shrinkage)

        burdens = (np.log(self.samples.totals) - self.log_scales)[:, None]
        overall = burdens.mean(), burdens.var() + 1
        locations, scales = self._moments(burdens, np.ones_like(burdens), *overall)
        # Sizes are taken against the tissue's burden, so that a tissue with no carrier can borrow from the others.
        sizes = np.log(np.maximum(rates, 1e-9)) - self.log_scales[:, None] - locations[self.relations.tissues]
        carried = np.where(rates > 0, inclusion, 0).astype(np.float64)
        offsets, spreads = self._moments(sizes, carried, hyper.slab_location, hyper.slab_scale**2)
        return TissuePriors(
            self.catalogue,
            shapes,
            np.clip(np.fmax(prevalence, self.floors), *hyper.prevalence_bounds),
            offsets + locations,
            spreads,
            locations[:, 0],
            scales[:, 0],
            np.full(len(self.catalogue), hyper.learning_inflation),
        )

    def _moments(self, values: Doubles, weights: Doubles, mean: float, variance: float) -> tuple[Doubles, Doubles]:
        """Each tissue's mean and spread, shrunk by one patient towards all tissues', as those are to the given."""
        by_tissue = summing(self.relations.tissues, self.relations.weights)
        counts, moments = by_tissue @ weights, []
        for power, given in ((1, mean), (2, mean**2 + variance)):
            sums = by_tissue @ (weights * values**power)
            moments.append((sums + (sums.sum(axis=0) + given) / (counts.sum(axis=0) + 1)) / (counts + 1))
        return moments[0], np.sqrt(moments[1] - moments[0] ** 2 + self.hyper.leave_one_out_min_scale**2)

    def strata(self, priors: TissuePriors) -> Strata:
        """A model for each tissue, in their order."""
        hyper, scales = self.hyper, Scales(self.log_scales, np.zeros(len(self.samples)))
        chances, noise = (
            np.eye(len(self.tissues))[self.relations.tissues],
            Likelihood(hyper.usual_dispersion, hyper.atlas_concentration_bounds[1]),
        )
        return AtlasCohort(self.samples, self.allowed, scales, chances, priors, noise, hyper).strata()

    def shapes(self, fit: Strata) -> Doubles:
        """All tissues' shapes are shrunk towards the catalogue's, and each tissue's towards those."""
        weights, pseudo = self.relations.weights, self.hyper.shape_pseudo_mutations
        counts = np.array(
            [attributed_counts(model, weights[rows]) for rows, model in zip(fit.rows, fit.models, strict=True)]
        )
        return adapted(adapted(self.catalogue, counts.sum(axis=0), pseudo), counts, pseudo)


def _refitted(fit: Strata, rates: Singles) -> Strata:
    """With the sets of `rates`, each at its mode."""
    modes = [select(model, NO_MOVES, start=rates[rows]).rates for rows, model in zip(fit.rows, fit.models, strict=True)]
    return fit.with_rates(modes)


def _inflation(fit: Strata, prevalence: Doubles, hyper: Hyperparameters) -> Doubles:
    """How much wider than the normal's the tail of each signature's squared score is, in samples that lack it."""
    scores = [
        _null_scores(model, usual < hyper.rare_prevalence) for model, usual in zip(fit.models, prevalence, strict=True)
    ]
    table = pd.DataFrame(np.vstack(scores))
    ratios = (table.quantile(hyper.null_quantile).clip(lower=0) / norm.ppf(hyper.null_quantile)) ** 2
    return (
        ratios.where(table.count() >= _MIN_NULL_SCORES, hyper.learning_inflation)
        .clip(*hyper.inflation_bounds)
        .to_numpy()
    )


def _null_scores(model: CohortModel, is_rare: Mask) -> Doubles:
    """The score tests' z of absent signatures, in the samples whose noise is more misfit than counting; else NaN."""
    errors = select(model, (-np.inf, 1)).standard_errors
    scores = model.likelihood.score(model.samples, model.means_of(slice(None))) @ model.signatures.weights.T * errors
    is_large = model.likelihood.tempering(model.samples.totals) < 0.6
    return np.where(is_large & is_rare & (model.rates == 0), scores, np.nan)
