"""The parts of the model together, with the samples' rates."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from starkmeans.jit.arrays import Integers, Mask, Singles
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.kernel import refinement
from starkmeans.model.signatures.kernel.laplace import ModelArrays
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.prior import ActivityPrior
from starkmeans.model.signatures.samples import Samples, padded_for_simd
from starkmeans.model.signatures.signature_set import SignatureSet


@dataclass(frozen=True)
class CohortModel:
    """What every algorithm of `fit` and `extract` works on. `dataclasses.replace` swaps a part."""

    samples: Samples
    signatures: SignatureSet
    likelihood: Likelihood
    prior: ActivityPrior
    rates: Singles  # (samples, signatures) expected mutations on the genome's scale; 0 for an absent signature
    hyper: Hyperparameters

    @property
    def background(self) -> float:
        """The share of a sample's mutations that each channel gets from no signature."""
        return self.hyper.background_share / self.samples.n_channels

    def means_of(self, rows: Integers | slice) -> Singles:
        """Some samples' expected counts: μ = opportunities × (rates · weights + background × total)."""
        means = self.rates[rows] @ self.signatures.weights
        means += (self.background * self.samples.totals[rows, None]).astype(np.float32)
        return means * self.samples.opportunities_of(rows)

    @cached_property
    def arrays(self) -> ModelArrays:
        """The parts, as the kernels take them."""
        backgrounds = self.hyper.background_share * self.samples.totals / self.samples.n_channels + 1e-12
        return self.likelihood.for_kernels(self.samples, backgrounds), self.prior, self.signatures.padded_weights

    @property
    def detection_limits(self) -> Singles:
        """Roughly the smallest rate that each sample could show."""
        per_mutation = self.hyper.mutations_per_detection * self.likelihood.dispersion
        return (1 + self.samples.totals / per_mutation).astype(np.float32)

    def take(self, rows: Integers) -> "CohortModel":
        samples, prior = self.samples.take(rows), self.prior.take(rows)
        return CohortModel(samples, self.signatures, self.likelihood, prior, self.rates[rows], self.hyper)

    def with_likelihood_fitted(self) -> Self:
        rows = self.samples.evenly_spaced()
        means, totals, n_fitted = self.means_of(rows), self.samples.totals[rows], np.count_nonzero(self.rates[rows], 1)
        likelihood = self.likelihood.fitted_to(self.samples.counts[rows] - means, means, totals, n_fitted, self.hyper)
        return replace(self, likelihood=likelihood)

    def refined(self, steps: int, penalty: float = 0, rows: Integers | None = None, free: Mask | bool = True) -> Self:
        """With better rates for `rows`, and better weights for the `free` signatures that are not held fixed.

        The prior has no say. Rates of 0 stay 0, and a sparsity `penalty` drives further ones to 0.
        """
        rows = np.arange(len(self.samples)) if rows is None else rows
        sparse = refinement.sparse_rates(self.rates.copy(), rows, self.detection_limits, self.samples.case_weights)
        weights, is_free = padded_for_simd(self.signatures.weights), free & ~self.signatures.is_fixed
        work = refinement.new_gradient(*weights.shape)
        refinement.refine(self.arrays[0], weights, is_free, float(penalty), steps, sparse, work)
        weights /= work.masses[:, None]
        return replace(self, signatures=replace(self.signatures, padded_weights=weights), rates=sparse.table)
