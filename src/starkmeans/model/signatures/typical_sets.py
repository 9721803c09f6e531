"""Sets that agree with the posterior as a whole.

A stepwise search ends at a mode. Where unusual signatures are at work there may be several, and the one that it found
may be neither the highest nor like most of the posterior's draws.
"""

from dataclasses import replace

import numpy as np

from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.posterior import posterior_draws, pregenerate
from starkmeans.model.signatures.selection import select


def with_typical_sets(model: CohortModel) -> CohortModel:
    """A sample with an unusual signature gets a short chain, and the mode nearest to the signatures of most draws.

    That is the median probability model of Barbieri and Berger (2004). It is kept if it differs less from the draws.
    """
    hyper, rates = model.hyper, model.rates.copy()
    unusual = np.flatnonzero(((rates > 0) & (model.prior.absence_log_odds > hyper.unusual_log_odds)).any(axis=1))
    if not len(unusual):
        return model
    some, random = model.take(unusual), pregenerate(model, hyper.short_chain)
    shares, sums = np.empty((2, *some.rates.shape), np.float32)
    for rows in some.samples.batches(256):
        draws = posterior_draws(some, random, rows)[..., hyper.short_chain // 4 :]
        shares[rows], sums[rows] = (draws > 0).mean(axis=2), draws.mean(axis=2)
    typical = select(some, hyper.thorough, start=sums * (shares > 0.5)).rates
    is_nearer = np.abs((typical > 0) - shares).sum(axis=1) < np.abs((some.rates > 0) - shares).sum(axis=1)
    rates[unusual[is_nearer]] = typical[is_nearer]
    return replace(model, rates=rates)
