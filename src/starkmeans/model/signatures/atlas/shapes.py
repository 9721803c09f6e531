"""Signatures' shapes, moved towards the mutations that were attributed to them."""

import numpy as np

from starkmeans.jit.arrays import Doubles
from starkmeans.model.signatures.atlas.tissue_priors import normalised
from starkmeans.model.signatures.cohort_model import CohortModel


def attributed_counts(model: CohortModel, weights: Doubles) -> Doubles:
    """(signatures, channels), on the genome's scale. They are tempered, so that no hypermutator sets a shape.

    `weights` are what each sample counts for.
    """
    samples, sums = model.samples, np.zeros(model.signatures.weights.shape)
    for rows in samples.batches(4096):
        rates = model.rates[rows] * model.likelihood.tempering(samples.totals[rows]) * weights[rows, None]
        means = model.means_of(rows)
        sums += rates.T @ np.divide(samples.counts[rows], means, out=np.ones_like(means), where=means > 0)
    return sums * model.signatures.weights


def adapted(shapes: Doubles, counts: Doubles, pseudo_mutations: float) -> Doubles:
    """The posterior mean under a Dirichlet prior about `shapes`. Peaks stay, and low weights give way."""
    return normalised(pseudo_mutations * shapes + counts)
