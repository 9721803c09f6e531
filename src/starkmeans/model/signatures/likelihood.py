"""How counts scatter about their means. kernel/likelihood.py has the same formulas for compiled code."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy.optimize import brentq
from scipy.special import xlogy

from starkmeans.jit.arrays import Doubles, Integers, Singles
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.kernel.likelihood import Observed
from starkmeans.model.signatures.samples import Samples, tempering


@dataclass(frozen=True)
class Likelihood:
    """Overdispersed counts: Var(x) = μ·(1 + n/α) + μ²/r, in a sample of n mutations.

    With an infinite α this is the negative binomial. Otherwise it is a quasi-likelihood: the negative binomial of
    counts and means that are both tempered by the factor 1 / (1 + n/α). Counts and means are samples by channels, and
    `totals` are those samples' n.
    """

    dispersion: float  # r
    concentration: float = np.inf  # α; infinite if the signatures are exact

    def tempering(self, totals: Doubles) -> Singles:
        """(samples, 1): what each mutation counts for."""
        return tempering(totals, self.concentration)

    def variance(self, means: Singles, totals: Doubles) -> Singles:
        return means / self.tempering(totals) + means * means / np.float32(self.dispersion)

    def score(self, samples: Samples, means: Singles) -> Singles:
        """The log-likelihood's slope by each mean on the genome's scale: opportunity · (x − μ) / Var(x)."""
        return samples.opportunities * (samples.counts - means) / self.variance(means, samples.totals).clip(1e-12)

    def information(self, samples: Samples, means: Singles) -> Singles:
        """Fisher's information about the same: opportunity² / Var(x)."""
        return samples.opportunities_of() ** 2 / self.variance(means, samples.totals).clip(1e-12)

    def half_deviance(self, counts: np.ndarray, means: Doubles, totals: Doubles) -> Doubles:
        """(samples,): the sum of the channels' terms."""
        return self.deviance_terms(counts, means, totals).sum(axis=1)

    def deviance_terms(self, counts: np.ndarray, means: np.ndarray, totals: Doubles) -> Doubles:
        """x·ln(x/μ) − (x + r)·ln((x + r)/(μ + r)), of the tempered counts and means."""
        r, counts, means = self.dispersion, counts * self.tempering(totals), means * self.tempering(totals)
        return xlogy(counts, counts / means) - (counts + r) * np.log((counts + r) / (means + r))

    def simulate(self, means: Doubles, totals: Doubles, rng: np.random.Generator) -> Doubles:
        """Counts with these means and the model's variance. They are whole numbers only if α is infinite."""
        r, tempering = self.dispersion, self.tempering(totals).astype(np.float64)
        return rng.negative_binomial(r, r / (r + means * tempering)) / tempering

    def fitted_to(
        self, residuals: Singles, means: Singles, totals: Doubles, n_fitted: Integers, hyper: Hyperparameters
    ) -> Self:
        """With the r at which Pearson's χ² equals its degrees of freedom, shrunk towards the usual r.

        `n_fitted` is each sample's number of signatures. Means of 1 or less say too little of r, and are left out.
        A term of χ² is the Poisson's, (x − μ)² / μ, over Var(x) / μ, which is 1 + μ/r for tempered counts.
        """
        residuals, means = residuals * self.tempering(totals), means * self.tempering(totals)
        freedom, is_used = (np.maximum(means.shape[1] - n_fitted, 1) / means.shape[1]).astype(np.float32), means > 1
        poisson_terms, means = (residuals**2 / freedom[:, None])[is_used] / means[is_used], means[is_used]

        @cache  # brentq asks for the bounds again
        def excess(log_r: float) -> float:
            terms = np.minimum(poisson_terms / (1 + means * np.float32(np.exp(-log_r))), hyper.max_pearson_term)
            shrinkage = hyper.dispersion_shrinkage * (log_r - np.log(hyper.usual_dispersion))
            return float(terms.sum(dtype=np.float64)) - len(terms) + shrinkage

        least, greatest = hyper.dispersion_bounds
        if excess(np.log(least)) >= 0:
            return replace(self, dispersion=least)
        if excess(np.log(greatest)) <= 0:
            return replace(self, dispersion=greatest)
        return replace(self, dispersion=float(np.exp(brentq(excess, np.log(least), np.log(greatest), xtol=0.01))))

    def for_kernels(self, samples: Samples, backgrounds: Doubles) -> Observed:
        """The kernels know only the negative binomial, so they get tempered counts and opportunities."""
        counts, opportunities = samples.tempered(self.concentration)
        return counts, opportunities, samples.totals, backgrounds, float(self.dispersion)
