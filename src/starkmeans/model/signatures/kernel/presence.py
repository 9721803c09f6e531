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
            for is_swap in range(2 if is_allowed(prior, signature) else 0):
                leaving, entering = place, signature if place == NONE else NONE
                if is_swap:
                    leaving, entering = _best_swap(prior, signature, work)
                if (leaving != NONE and not is_swap) or moves.is_possible(prior, leaving, entering, work):
                    moves.propose(prior, leaving, entering, False, work)
                    rise = evaluate_trial(sample, prior, signatures, objective + least_rise, work) - objective
                    least_rise = min(least_rise, rise)
            log_odds[position, signature] = -least_rise if place == NONE else least_rise


@inlined
def _best_swap(prior: Prior, signature: int, work: Workspace) -> tuple[int, int]:
    """By its estimate: for a member the signature to put in its place, and for any other the member to replace."""
    place, least, best = work.places[signature], math.inf, (NONE, NONE)
    for partner in range(work.current.size[0] if place == NONE else len(work.places)):
        leaving, entering = (partner, signature) if place == NONE else (place, partner)
        if moves.is_possible(prior, leaving, entering, work):
            left = work.odds_of_leaving[leaving]
            change = left + moves.change_on_entering(prior, leaving, entering, least - left, work)
            if change < least:
                least, best = change, (leaving, entering)
    return best
