"""Signatures with one cause go together, such as SBS10a and SBS10b. So one that is sure makes the others likelier."""

import numpy as np

from starkmeans.jit.arrays import Doubles, Mask, Singles
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.moments import shrunk


def cooccurrence_of(carried: Mask, prevalence: Doubles, weights: Doubles, hyper: Hyperparameters) -> Doubles:
    """(signatures, signatures), from each sample's signatures, the prevalences of its tissue, and its weight.

    Take the row's carriers whom their tissues would not give the column's. This is the share that has it all the same.
    """
    weighted = carried.T * weights
    both, expected = weighted @ carried, weighted @ prevalence
    others = weighted.sum(axis=1, keepdims=True) - expected
    shares = shrunk(both - expected - hyper.chance_cooccurrences, others, 0, hyper.tissue_shrinkage)
    np.fill_diagonal(shares, 0)
    return np.where(shares >= hyper.min_cooccurrence, shares, 0)


def given_sure_signatures(
    prevalence: Doubles, inclusion: Singles, cooccurrence: Doubles, hyper: Hyperparameters
) -> tuple[Doubles, Singles]:
    """Each sample's prevalences, given the causes of its sure signatures; and the most that `present` may then be.

    A signature counts as far as it was unexpected, since a tissue's prevalences allow for what is usual there. Its own
    prevalence rises as much as the others', or they would take its place. That must not make it surer than it was.
    """
    strongest = cooccurrence.max(axis=1)
    is_given = (inclusion > hyper.sure_inclusion) & (strongest > 0)
    log_factors = (is_given * (1 - prevalence)) @ np.log1p(-cooccurrence - np.diag(strongest))
    return prevalence - (1 - prevalence) * np.expm1(log_factors), np.where(is_given, inclusion, np.float32(1))
