"""How far the signatures are from being exact for a cohort, as the likelihood's concentration α.

Real signatures vary between tissues. A fit that takes them as exact mends each small difference with a little of some
other signature. Counting noise differs from patient to patient, so whatever their residuals share measures this: if a
tissue's spectra are one Dirichlet draw away from the signatures, then two patients' residual shares of a channel have
the covariance p/α, where p is the channel's expected share.
"""

from dataclasses import replace

import numpy as np

from starkmeans.jit.arrays import Doubles
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.relations import Relations, SumsOfOthers
from starkmeans.model.signatures.strata import Strata


def concentration_of(fit: Strata, relations: Relations, usual: float, hyper: Hyperparameters) -> float:
    """Infinite if the signatures are shown to be exact, and the `usual` α if there is too little to tell by."""
    rows = fit.samples.evenly_spaced(cells=1_000_000)
    relations, totals, (means, _) = relations.take(rows), fit.samples.totals[rows], fit.fit_of(rows)
    precisions = totals[:, None] / replace(fit.likelihood, concentration=usual).variance(means, totals).clip(1e-12)
    residuals = (fit.samples.counts[rows] - means) * precisions * np.sqrt(means / totals[:, None])

    def over_pairs(values: Doubles) -> float:
        return float(relations.weights @ (values * SumsOfOthers(values, relations).in_tissue()).sum(axis=1) / 2)

    # A weighted regression of the pairs' products gives what shows of 1/α. Its prior is normal, with the usual value
    # as both its mean and its standard deviation.
    products, information = over_pairs(residuals), over_pairs(means * precisions)
    usual_value = 1 / (usual * hyper.hidden_misfit)
    inverse = hyper.hidden_misfit * (products + 1 / usual_value) / (information + 1 / usual_value**2)
    least, greatest = hyper.concentration_bounds
    return np.inf if inverse < 1 / greatest else max(1 / inverse, least)


def doubt_of(concentration: float, hyper: Hyperparameters) -> float:
    """From 0, for exact signatures, to 1 at the least α."""
    return hyper.concentration_bounds[0] / concentration
