"""An extraction as the baselines take it."""

import numpy as np

from starkmeans.model.extract.search import search
from starkmeans.model.extract.start import start_of
from starkmeans.model.judging.baselines import Half, Mixture


def contend(half: Half, n_signatures: int, rng: np.random.Generator) -> Mixture:
    """One run, held to the whole cohort's K, as NMF has one start."""
    if not half.cohort.mutated.groups:
        return half.mixture(np.ones((len(half.cohort.samples), 1)))
    model = search(start_of(half.cohort), n_signatures, rng)
    return half.mixture(model.signatures.weights.T.astype(np.float64))
