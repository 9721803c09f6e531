"""Each signature's posterior log odds of presence, from the sets that are one move away from a sample's own.

A chain of some hundred draws cannot measure odds of a thousand to one. These can, where one set stands out.
"""

import math

from starkmeans.jit.arrays import Doubles, Integers, Singles
from starkmeans.jit.compiling import entry_point, inlined
from starkmeans.model.signatures.kernel import moves
from starkmeans.model.signatures.kernel.laplace import ModelArrays, evaluate_trial
from starkmeans.model.signatures.kernel.likelihood import sample_of
from starkmeans.model.signatures.kernel.prior import Prior, is_allowed, prior_of
from starkmeans.model.signatures.kernel.workspace import NONE, Workspace, accept_trial, start_from

_FEW_MUTATIONS = 100
"""With fewer, the estimates of the swaps are too poor to choose among them by."""


@entry_point
def local_log_odds(model: ModelArrays, rows: Integers, rates: Singles, log_odds: Doubles, work: Workspace) -> None:
    """Fill in (rows, signatures). A signature enters or leaves either by itself, or in its best swap."""
    observed, priors, signatures = model
    for position, row in enumerate(rows):
        sample = sample_of(observed, row)
        prior = prior_of(priors, row, sample.total)
        start_from(rates[row], prior, work.trial)
        objective = evaluate_trial(sample, prior, signatures, math.inf, work)
        accept_trial(work)
        moves.build_tableau(sample, prior, signatures, work)
        for place in range(work.current.size[0]):
            work.odds_of_leaving[place] = moves.change_on_leaving(prior, place, work)
        for signature in range(len(signatures)):
            place, least_rise = work.places[signature], math.inf
            best = _best_partner(prior, signature, work) if is_allowed(prior, signature) else NONE
            tries_all = place != NONE and sample.total < _FEW_MUTATIONS
            for partner in range(NONE, work.current.size[0] if place == NONE else len(signatures)):
                leaving, entering = (partner, signature) if place == NONE else (place, partner)
                if (partner in (NONE, best) or tries_all) and moves.is_possible(prior, leaving, entering, work):
                    moves.propose(prior, leaving, entering, False, work)
                    rise = evaluate_trial(sample, prior, signatures, objective + least_rise, work) - objective
                    least_rise = min(least_rise, rise)
            log_odds[position, signature] = -least_rise if place == NONE else least_rise


@inlined
def _best_partner(prior: Prior, signature: int, work: Workspace) -> int:
    """By the swaps' estimates: for a member the signature to put in its place, and for any other a member's place."""
    place, least, best = work.places[signature], math.inf, NONE
    for partner in range(work.current.size[0] if place == NONE else len(work.places)):
        leaving, entering = (partner, signature) if place == NONE else (place, partner)
        if moves.is_possible(prior, leaving, entering, work):
            left = work.odds_of_leaving[leaving]
            change = left + moves.change_on_entering(prior, leaving, entering, least - left, work)
            if change < least:
                least, best = change, partner
    return best
