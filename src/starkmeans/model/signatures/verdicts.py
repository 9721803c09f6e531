"""Goodness of fit: each sample beside simulated replicates that hold nothing but its fitted signatures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from starkmeans.model.common.arrays import Matrix
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.strata import Strata
from starkmeans.model.signatures.wording import ENOUGH_MUTATIONS, LACKING, TOO_FEW, WELL_EXPLAINED


def judge_samples(fit: Strata) -> pd.DataFrame:
    """`cosine`, `expected_cosine` and `verdict`.

    A sample lacks something if its deviance is beyond its cohort's noise. That noise is learnt, and can excuse a misfit
    that all samples have. So a sample also lacks something if its cosine is far below what counting alone allows.
    """
    hyper, noise, rng = fit.models[0].hyper, _noise_alone(fit), np.random.default_rng(0)
    measures = fit.gathered(lambda model: _beside_replicates(model, noise, rng))
    cosine, deviance, usual_cosine, usual_deviance, deviance_sd, least_cosine = measures.T

    # The replicates' own spread is uncertain, and cannot be far below that of a chi-square of their mean.
    limit = usual_deviance + hyper.lack_of_fit_z * np.maximum(deviance_sd, np.sqrt(usual_deviance))
    has_enough = fit.samples.totals >= ENOUGH_MUTATIONS
    is_lacking = ((deviance > limit) & (cosine < 1 - hyper.negligible_misfit)) | (has_enough & (cosine < least_cosine))
    verdict = np.select([is_lacking, has_enough], [LACKING, WELL_EXPLAINED], TOO_FEW)
    return pd.DataFrame({"cosine": cosine, "expected_cosine": usual_cosine, "verdict": verdict})


def _beside_replicates(model: CohortModel, noise: Likelihood, rng: np.random.Generator) -> Matrix:
    """(samples, 6): the cosine and the deviance, the replicates' means of both, their deviances' spread, and the least
    cosine that passes.
    """
    samples, hyper, parts = model.samples, model.hyper, []
    for rows in samples.batches(max(2**17 // samples.n_channels, 1)):
        means, totals = model.means_of(rows).astype(np.float64), samples.totals[rows]
        means *= (totals / means.sum(axis=1))[:, None]
        simulated = (noise.simulate(means, totals, rng) for _ in range(hyper.replicates))
        replicates = np.array([_measures(noise, counts, means, totals) for counts in simulated])
        own = _measures(noise, samples.counts[rows], means, totals)
        parts.append([*own, *replicates.mean(axis=0), replicates[:, 1].std(axis=0), _least_cosine(means, hyper)])
    return np.concatenate(parts, axis=1).T


def _least_cosine(means: Matrix, hyper: Hyperparameters) -> Matrix:
    """Poisson's noise adds Σμ to the counts' squared length, give or take √(2Σμ² + Σμ)."""
    squares, totals = (means**2).sum(axis=1), means.sum(axis=1)
    noise = totals + 2 * np.sqrt(2 * squares + totals)
    return np.sqrt(squares / (squares + noise)) - hyper.max_cosine_shortfall


def _noise_alone(fit: Strata) -> Likelihood:
    """The fit's own likelihood widens to cover whatever the signatures lack, and would excuse it.

    In a cohort, a missing signature is a pattern that residuals share, and is taken out first. A few samples cannot
    tell it from noise, so they are held to the noise of real genomes.
    """
    exact, hyper, rows = replace(fit.likelihood, concentration=np.inf), fit.models[0].hyper, fit.samples.evenly_spaced()
    (means, n_fitted), totals, n_shared = fit.fit_of(rows), fit.samples.totals[rows], hyper.shared_components
    if min(means.shape) < hyper.min_samples_for_noise:
        own = exact.fitted_to(fit.samples.counts[rows] - means, means, totals, n_fitted, hyper)
        return replace(exact, dispersion=max(own.dispersion, hyper.min_dispersion_of_few))
    deviations = np.sqrt(exact.variance(means, totals) + 1)
    left, sizes, right = np.linalg.svd((fit.samples.counts[rows] - means) / deviations, full_matrices=False)
    residuals = (left * sizes)[:, n_shared:] @ right[n_shared:] * deviations
    # Even of pure noise, each leading pattern takes this share.
    residuals /= np.float32(np.sqrt(1 - n_shared * (1 / np.sqrt(means.shape)).sum() ** 2))
    return exact.fitted_to(residuals, means, totals, n_fitted, hyper)


def _measures(likelihood: Likelihood, counts: np.ndarray, means: Matrix, totals: Matrix) -> Matrix:
    """(2, samples) cosines and half deviances. A replicate with no mutations has nothing amiss."""
    lengths = np.linalg.norm(counts.astype(np.float64), axis=1) * np.linalg.norm(means, axis=1)
    cosine = np.divide((counts * means).sum(axis=1), lengths, out=np.ones(len(means)), where=lengths > 0)
    return np.array([np.minimum(cosine, 1), np.maximum(likelihood.half_deviance(counts, means, totals), 0)])
