"""Activities, which are the mutations that are attributed to each signature."""

import numpy as np

from starkmeans.jit.arrays import Doubles
from starkmeans.model.signatures.cohort_model import CohortModel


def smoothed_weights(model: CohortModel) -> Doubles:
    """The signatures with the model's background added, so that every mutation can be attributed."""
    return model.signatures.weights.astype(np.float64) + model.background


def activities_of(model: CohortModel, rounded: bool) -> np.ndarray:
    """Each channel's mutations, shared among the sample's signatures by how much of that channel they make.

    If they are `rounded`, the largest remainders go up, so that each sample keeps its total.
    """
    samples, activities, weights = model.samples, np.empty(model.rates.shape), smoothed_weights(model)
    for rows in samples.batches(4096):
        rates = model.rates[rows].astype(np.float64)
        activities[rows] = rates * ((samples.counts[rows] / (rates @ weights)) @ weights.T)
    activities *= (samples.totals / activities.sum(axis=1))[:, None]
    if not rounded:
        return activities
    whole = np.floor(activities)
    ranks = np.argsort(np.argsort(whole - activities, axis=1, kind="stable"), axis=1)
    return (whole + (ranks < (samples.totals - whole.sum(axis=1))[:, None])).astype(np.int64)
