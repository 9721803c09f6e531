"""A patient's samples share mutations, and with them their noise. So the search counts them as one."""

import numpy as np
import pandas as pd

from starkmeans.jit.arrays import Doubles, Singles
from starkmeans.model.signatures.samples import Samples


def patient_shares(samples: Samples) -> Singles | None:
    """How much of its patient each sample stands for; None if no two samples are related.

    The shares go by the mutations that each sample adds, so that what only one biopsy has is not lost among the others.
    """
    if samples.patients is None or len(np.unique(samples.patients)) == len(samples):
        return None
    shares = np.ones(len(samples), np.float32)
    for rows in pd.Series(samples.patients).groupby(samples.patients).indices.values():
        if len(rows) > 1:
            own = _own_mutations(samples.counts[rows].astype(np.float64))
            shares[rows] = own / own.sum()
    return shares


def _own_mutations(counts: Doubles) -> Doubles:
    """Each sample's, if the samples share as many as their counts allow, and a shared one is divided among them."""
    order = np.argsort(counts, axis=0, kind="stable")
    steps = np.diff(np.take_along_axis(counts, order, axis=0), axis=0, prepend=0)
    sharers = np.arange(len(counts), 0, -1)[:, None]
    return np.bincount(order.ravel(), np.cumsum(steps / sharers, axis=0).ravel()).astype(np.float64)
