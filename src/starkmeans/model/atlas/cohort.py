"""A cohort's samples under an atlas: their priors, their models, and the evidence for each tissue."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from starkmeans.jit.arrays import Doubles, Integers, Mask, Singles
from starkmeans.model.atlas.scales import Scales
from starkmeans.model.atlas.tissue_priors import TissuePriors
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.prior import ActivityPrior
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import log_evidence, select
from starkmeans.model.signatures.signature_set import SignatureSet
from starkmeans.model.signatures.strata import Strata

_USUAL = 0.3
"""A search starts from the signatures that are more prevalent than this."""


@dataclass(frozen=True)
class AtlasCohort:
    samples: Samples
    allowed: Mask  # samples by signatures
    scales: Scales
    chances: Doubles  # (samples, tissues); a row of a known tissue holds a single 1
    priors: TissuePriors
    likelihood: Likelihood
    hyper: Hyperparameters

    def take(self, rows: Integers) -> Self:
        samples, scales = self.samples.take(rows), self.scales.take(rows)
        return replace(self, samples=samples, allowed=self.allowed[rows], scales=scales, chances=self.chances[rows])

    def prior(self, chances: Doubles, prevalence: Doubles | None = None) -> ActivityPrior:
        """Under these chances of the tissues, of which one row may serve all; or with another prevalence."""
        usual_prevalence, locations, scales = self.priors.averaged(chances)
        to_shares = (self.scales.means - np.log(self.samples.totals))[:, None]
        scales = np.sqrt(scales**2 + self.scales.variances[:, None])
        prevalence = usual_prevalence if prevalence is None else prevalence
        return ActivityPrior.of(prevalence, locations + to_shares, scales, self.hyper).within(self.allowed)

    def model(self, shapes: Doubles, prior: ActivityPrior) -> CohortModel:
        """Its rates are a start: the usual signatures, in their usual proportions."""
        rates = (prior.absence_log_odds < np.log(1 / _USUAL - 1)) * np.exp(prior.locations)
        rates *= (self.samples.totals / rates.sum(axis=1).clip(1e-9))[:, None].astype(np.float32)
        prior = prior.inflated(self.priors.inflation, self.likelihood.tempering(self.samples.totals))
        return CohortModel(self.samples, SignatureSet.of(shapes), self.likelihood, prior, rates, self.hyper)

    def strata(self) -> Strata:
        """A sample gets its tissue's shapes if one tissue is more likely than not, and else their mean."""
        tissues = np.where(self.chances.max(axis=1) > 0.5, self.chances.argmax(axis=1), len(self.priors))
        shapes, rows, models = [*self.priors.shapes, self.priors.mean_shapes], [], []
        for tissue in np.unique(tissues):
            rows.append(np.flatnonzero(tissues == tissue))
            some = self.take(rows[-1])
            models.append(some.model(shapes[tissue], some.prior(some.chances)))
        return Strata(self.samples, rows, models)

    def evidence_by_tissue(self) -> Doubles:
        """(samples, tissues): the log marginal likelihoods; −∞ for a tissue that has no chance."""
        evidence = np.full(self.chances.shape, -np.inf)
        for tissue in np.flatnonzero(self.chances.any(axis=0)):
            rows = np.flatnonzero(self.chances[:, tissue])
            some = self if len(rows) == len(self.samples) else self.take(rows)
            model = some.model(self.priors.shapes[tissue], some.prior(np.eye(len(self.priors))[[tissue]]))
            evidence[rows, tissue] = log_evidence(model, select(model, self.hyper.quick))
        return evidence
