"""Birth proposals: guesses at the signatures that a candidate lacks."""

import numpy as np

from starkmeans.model.common.arrays import Matrix
from starkmeans.model.extract.candidate import Candidate


def propose_births(model: Candidate, n_births: int, rng: np.random.Generator) -> Matrix:
    """(births, channels): mostly the residuals of some ill-fitted samples, and else the peaks of a signature."""
    samples, hyper, variances = model.samples, model.hyper, model.likelihood.variance(model.means, model.samples.totals)
    residuals = (samples.counts - model.means) / np.sqrt(variances + np.float32(0.25))
    chi_squares = np.einsum("sc,sc->s", residuals, residuals).astype(np.float64) + 1e-9
    directions = residuals / np.sqrt(chi_squares, dtype=np.float32)[:, None]
    proposal_weights, born = samples.case_weights * np.maximum(chi_squares - np.median(chi_squares), 1e-3) ** 2, []
    parents = np.flatnonzero(model.is_free | (model.carriers > 0))
    for _ in range(n_births):
        parent = rng.choice(parents if len(parents) else len(model))
        if rng.random() < hyper.peak_birth_probability:
            born.append(_peaks_of(model.signatures.weights[parent], rng))
            continue
        is_among_carriers = rng.random() < hyper.carrier_birth_probability and model.carriers[parent] > 0
        chances = proposal_weights * model.rates[:, parent] / samples.totals if is_among_carriers else proposal_weights
        cosines = directions @ directions[rng.choice(len(samples), p=chances / chances.sum())]
        rows = np.flatnonzero(cosines >= min(hyper.residual_cosine, cosines.max()))
        born.append(_positive_residuals(model, rows, cosines[rows]))
        # The next birth should explain other samples.
        proposal_weights[rows] *= 0.01
    return np.array([spectrum + (0.01 * spectrum.mean() + 1e-12) for spectrum in born])


def _positive_residuals(model: Candidate, rows: np.ndarray, cosines: np.ndarray) -> Matrix:
    weights = model.samples.case_weights[rows] * cosines / model.detection_limits[rows]
    excess = weights @ (model.samples.counts[rows] - model.hyper.subtracted_fit * model.means[rows])
    return np.maximum(excess, 0) / np.maximum(weights @ model.samples.opportunities[rows], 1e-12)


def _peaks_of(spectrum: np.ndarray, rng: np.random.Generator) -> Matrix:
    """A sharp signature that every sample carries leaves no residual: it hides in the others."""
    return np.maximum(spectrum - np.quantile(spectrum, rng.uniform(0.7, 0.96)), 0)
