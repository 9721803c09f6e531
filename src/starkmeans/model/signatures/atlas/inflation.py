"""How readily misfit passes for each signature, measured in the samples that lack it.

If the likelihood were right, the score test's z of an absent signature would be standard normal. Real genomes vary in
ways that resemble some signatures, such as SBS3 and SBS9, and not others. The ratio of the squared quantiles is the
factor by which a signature's log odds must grow to keep its false calls as rare as its prior says.
"""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from starkmeans.jit.arrays import Doubles, Mask
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.selection import score_tests
from starkmeans.model.signatures.strata import Strata

_MIN_SCORES = 100
_MAX_TEMPERING = 0.6
"""The noise of samples with fewer mutations is mostly that of counting."""


def inflation_of(fit: Strata, prevalence: Doubles, hyper: Hyperparameters) -> Doubles:
    """`fit` has a model for each row of `prevalence`."""
    is_rare = prevalence < hyper.rare_prevalence
    scores = pd.DataFrame(np.vstack([_null_scores(*pair) for pair in zip(fit.models, is_rare, strict=True)]))
    ratios = (scores.quantile(hyper.null_quantile).clip(lower=0) / ndtri(hyper.null_quantile)) ** 2
    return np.clip(np.where(scores.count() >= _MIN_SCORES, ratios, hyper.learning_inflation), *hyper.inflation_bounds)


def _null_scores(model: CohortModel, is_rare: Mask) -> Doubles:
    """(samples, signatures); NaN where the signature may be there, or the sample is small."""
    is_null = is_rare & (model.rates == 0) & (model.likelihood.tempering(model.samples.totals) < _MAX_TEMPERING)
    return np.where(is_null, score_tests(model)[0], np.nan)
