"""Confidence intervals of the weights, by a parametric bootstrap."""

from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from starkmeans.model.common.arrays import Matrix
from starkmeans.model.extract.candidate import Candidate


def weight_intervals(model: Candidate, seed: int) -> tuple[Matrix, Matrix]:
    """(free signatures, channels) lows and highs of 95% intervals. They are symmetric in the weights' square roots."""
    replicates, case_weights = model.hyper.bootstrap_replicates, model.samples.case_weights
    roots, rng = np.sqrt(_free_weights(model)), np.random.default_rng([seed, 12])
    variances = np.mean([(np.sqrt(_refitted_replicate(model, rng)) - roots) ** 2 for _ in range(replicates)], axis=0)
    # Simulated samples are independent, and a patient's real ones are not.
    variances *= case_weights.sum() / (case_weights**2).sum()
    errors = round(stdtrit(replicates, 0.975), 2) * np.sqrt(variances)  # Student's t, as it is tabulated
    return np.maximum(roots - errors, 0) ** 2, np.minimum(roots + errors, 1) ** 2


def _refitted_replicate(model: Candidate, rng: np.random.Generator) -> Matrix:
    counts = model.likelihood.simulate(model.means.astype(np.float64), model.samples.totals, rng)
    replicate = replace(model, samples=model.samples.with_counts(counts))
    return _free_weights(replicate.selected().refined(model.hyper.bootstrap_steps))


def _free_weights(model: Candidate) -> Matrix:
    return model.signatures.weights[model.is_free].astype(np.float64)
