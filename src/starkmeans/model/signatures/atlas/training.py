"""The cohort that an atlas is learnt from, and the estimates that its activities give."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from starkmeans.jit.arrays import Doubles, Mask, Singles
from starkmeans.model.signatures.atlas.cohort import AtlasCohort
from starkmeans.model.signatures.atlas.scales import Scales
from starkmeans.model.signatures.atlas.tissue_priors import TissuePriors, normalised
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.relations import Relations, summing
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.strata import Strata


@dataclass(frozen=True)
class TrainingSet:
    samples: Samples
    allowed: Mask  # samples by signatures
    log_scales: Doubles  # each sample's part of a genome, as it was stated
    relations: Relations
    catalogue: Doubles  # (signatures, channels)
    floors: Doubles  # (tissues, signatures) least prevalences, or NaN
    hyper: Hyperparameters

    def strata(self, priors: TissuePriors) -> Strata:
        """A model for each tissue, in their order."""
        hyper, scales = self.hyper, Scales(self.log_scales, np.zeros(len(self.samples)))
        chances = np.eye(len(priors))[self.relations.tissues]
        likelihood = Likelihood(hyper.usual_dispersion, hyper.atlas_concentration_bounds[1])
        return AtlasCohort(self.samples, self.allowed, scales, chances, priors, likelihood, hyper).strata()

    def priors(self, rates: Singles, inclusion: Singles, shapes: Doubles) -> TissuePriors:
        hyper, burdens = self.hyper, (np.log(self.samples.totals) - self.log_scales)[:, None]
        usual, spreads = self._moments(burdens, np.ones_like(burdens), burdens.mean(), burdens.var() + 1)
        # Sizes are taken against the tissue's burden, so that a tissue with no carrier can borrow from the others.
        sizes = np.log(np.maximum(rates, 1e-9)) - self.log_scales[:, None] - usual[self.relations.tissues]
        carried = np.where(rates > 0, inclusion, 0).astype(np.float64)
        offsets, scales = self._moments(sizes, carried, hyper.slab_location, hyper.slab_scale**2)
        return TissuePriors(
            catalogue=self.catalogue,
            shapes=shapes,
            prevalence=self._prevalence(inclusion),
            size_locations=usual + offsets,
            size_scales=scales,
            burden_locations=usual[:, 0],
            burden_scales=spreads[:, 0],
            inflation=np.full(len(self.catalogue), hyper.learning_inflation),
        )

    def shapes(self, fit: Strata) -> Doubles:
        """Posterior means under Dirichlet priors: all tissues' about the catalogue's, and each tissue's about those.

        Peaks stay, and low weights give way.
        """
        pseudo, strata = self.hyper.shape_pseudo_mutations, zip(fit.rows, fit.models, strict=True)
        counts = np.array([_attributed(model, self.relations.weights[rows]) for rows, model in strata])
        return normalised(pseudo * normalised(pseudo * self.catalogue + counts.sum(axis=0)) + counts)

    @cached_property
    def _by_tissue(self) -> csr_array:
        return summing(self.relations.tissues, self.relations.weights)

    def _prevalence(self, inclusion: Singles) -> Doubles:
        hyper, patients, carriers = self.hyper, self._by_tissue.sum(axis=1)[:, None], self._by_tissue @ inclusion
        # A geometric mean keeps what belongs to one tissue rare in the others.
        usual = np.exp(np.log(np.maximum(carriers / patients, hyper.prevalence_bounds[0])).mean(axis=0))
        prevalence = (carriers + hyper.tissue_shrinkage * usual) / (patients + hyper.tissue_shrinkage)
        return np.clip(np.fmax(prevalence, self.floors), *hyper.prevalence_bounds)

    def _moments(self, values: Doubles, weights: Doubles, mean: float, variance: float) -> tuple[Doubles, Doubles]:
        """Each tissue's mean and spread, shrunk by one patient towards all tissues', as those are to the given."""
        counts, moments = self._by_tissue @ weights, []
        for power, given in ((1, mean), (2, mean**2 + variance)):
            sums = self._by_tissue @ (weights * values**power)
            in_all = (sums.sum(axis=0) + given) / (counts.sum(axis=0) + 1)
            moments.append((sums + in_all) / (counts + 1))
        return moments[0], np.sqrt(moments[1] - moments[0] ** 2 + self.hyper.leave_one_out_min_scale**2)


def _attributed(model: CohortModel, weights: Doubles) -> Doubles:
    """(signatures, channels) mutations on the genome's scale, tempered so that no hypermutator sets a shape."""
    samples, sums = model.samples, np.zeros(model.signatures.weights.shape)
    for rows in samples.batches(4096):
        rates = model.rates[rows] * model.likelihood.tempering(samples.totals[rows]) * weights[rows, None]
        means = model.means_of(rows)
        sums += rates.T @ np.divide(samples.counts[rows], means, out=np.ones_like(means), where=means > 0)
    return sums * model.signatures.weights
