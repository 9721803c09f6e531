"""Where the counts cannot say how much of one signature, the donor, belongs in another, the target.

A transfer t adds t times the donor's weights to the target, and takes t times the target's rates from the donor's. That
changes no expected count, so t is not identifiable. The search stops at one end of its range, where a weight or a rate
reaches 0. This takes the posterior mean of t under priors on both, so that every run ends at the same place.
"""

from dataclasses import replace

import numpy as np

from starkmeans.model.extract.candidate import Candidate
from starkmeans.model.signatures.kernel.identifiability import Estimates, new_pair, transfer_pairs
from starkmeans.model.signatures.samples import padded_for_simd


def identified(model: Candidate) -> Candidate:
    """With each pair of signatures that occur together at the posterior mean of its transfer."""
    for sweep in range(model.hyper.transfer_sweeps if len(model) > 1 and model.n_free else 0):
        model = _sweep(model)
        if sweep < model.hyper.refined_sweeps:
            model = model.selected().refined(model.hyper.refinement_steps)
    return model.selected()


def _sweep(model: Candidate) -> Candidate:
    hyper, n_channels, selection = model.hyper, model.samples.n_channels, model.selection(model.hyper.quick)
    weights, reselected = model.signatures.weights.astype(np.float64), replace(model, rates=selection.rates)
    is_peaked = 1 / (weights**2).sum(axis=1) < hyper.peaked_share * n_channels
    # A weight that no mutation supports seems exact, but is not known to better than one mutation.
    one_mutation = 1 / (selection.rates.sum(axis=0, dtype=np.float64)[:, None] + 1)
    scores = model.likelihood.score(model.samples, reselected.means) @ model.signatures.weights.T
    estimates = Estimates(
        weights=weights,
        weight_errors=1 / np.sqrt(model.weight_information + 1.0) + one_mutation,
        min_errors=is_peaked * hyper.min_error_under_peak / n_channels,
        rates=selection.rates.T.astype(np.float64, order="C"),
        rate_errors=selection.standard_errors.T.copy(),
        absent_rates=(scores * selection.standard_errors**2 * (selection.rates == 0)).T.copy(),
    )
    # The share of each target's carriers that carry the donor too.
    carriers, (min_overlap, min_if_peaked) = reselected.carriers, hyper.min_overlaps
    overlaps = (reselected.shared_carriers() - np.diag(carriers)) / np.maximum(carriers, 1)[:, None]
    is_pair = overlaps >= np.where(is_peaked, min_if_peaked, min_overlap)
    # A newcomer is to be no more than the known signatures leave unexplained, so they are no donors.
    is_pair &= np.outer(model.is_free, model.is_free)
    transfer_pairs(*np.divmod(np.flatnonzero(is_pair), len(model)), estimates, new_pair(n_channels))
    signatures = replace(model.signatures, padded_weights=padded_for_simd(weights))
    return replace(model, signatures=signatures, rates=estimates.rates.T.astype(np.float32, order="C"))
