"""Deaths: removing the signatures without which the description is shorter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import nnls

from starkmeans.jit.arrays import Doubles, Singles
from starkmeans.model.extract.candidate import Candidate
from starkmeans.model.signatures.selection import NO_MOVES


class RemovalPlans(NamedTuple):
    """What would become of some signatures' mutations; a row for each."""

    shares: Doubles  # of each recipient, in the mixture of a few other signatures that is most like the removed one
    loss_ratios: Doubles  # roughly the nats that the removal would add over those that it would save, with no refit


def after_deaths(model: Candidate, n_signatures: int | None = None, length_factors: ArrayLike = 1) -> Candidate:
    """Without the signatures that lengthen the description; or without the least useful ones, down to a number.

    Known signatures neither die nor count. `length_factors` make a signature's own length count so many times.
    """
    fewest = max(len(model) - model.n_free + (n_signatures or 0), 1)
    unused = np.flatnonzero((model.carriers == 0) & model.is_free)[: max(len(model) - fewest, 0)]
    is_used, (likely, unlikely) = ~np.isin(np.arange(len(model)), unused), model.hyper.death_ratios
    model, length_factors = model.keeping(is_used), np.broadcast_to(length_factors, is_used.shape)[is_used]
    if len(model) <= fewest:
        return model

    # A death changes the others' information little, and that takes longer to work out than a death does.
    information, lengths = model.weight_information, model.signature_lengths * length_factors
    free, ratios = np.flatnonzero(model.is_free), np.zeros(len(model))
    ratios[free] = _plan_removals(model, free.tolist(), information[free], lengths[free]).loss_ratios
    is_alive, failures = np.ones(len(model), np.bool_), 0
    for signature in free[np.argsort(ratios[free], kind="stable")]:
        is_promising = ratios[signature] < (unlikely if failures < model.hyper.max_failed_deaths else likely)
        if len(model) == fewest or not (is_promising or n_signatures):
            break
        place = int(is_alive[:signature].sum())
        (shares,), (ratio,) = _plan_removals(model, [place], information[[signature]], lengths[[signature]])
        if n_signatures or ratio < unlikely:
            trial = _without(model, place, shares)
            if trial.data_length < model.data_length + lengths[signature] or n_signatures:
                model, is_alive[signature] = trial, False
            else:
                failures += 1
    return model


def evidence(model: Candidate) -> Doubles:
    """For each free signature, the nats by which the description would be longer without it."""
    free = np.flatnonzero(model.is_free)
    plans = _plan_removals(model, free.tolist(), model.weight_information[free], model.signature_lengths[free])
    lengths = [_without(model, *plan).first_fit().data_length for plan in zip(free.tolist(), plans.shares, strict=True)]
    return np.asarray(np.array(lengths) - model.data_length - model.signature_lengths[free])


def _plan_removals(model: Candidate, removed: list[int], information: Singles, lengths: Doubles) -> RemovalPlans:
    """By weighted non-negative least squares. `information` and `lengths` are those of the `removed` signatures."""
    amounts, distances, hyper = np.zeros((len(removed), len(model))), np.zeros(len(removed)), model.hyper
    for row, (signature, scale) in enumerate(zip(removed, np.sqrt(information + 1), strict=True)):
        weighted, is_other = (model.signatures.weights * scale).astype(np.float64), np.arange(len(model)) != signature
        solution = nnls(weighted[is_other].T, weighted[signature], maxiter=100 * len(model))
        amounts[row, is_other], distances[row] = solution
    ranks = np.argsort(np.argsort(-amounts, kind="stable"))
    shares = amounts * ((ranks < hyper.max_recipients) & (amounts >= 0.05 * amounts.max(axis=1, keepdims=True)))

    carriers = model.carriers[removed]
    new_rates = ((carriers[:, None] - model.shared_carriers(removed)) * (shares > 0.1)).sum(axis=1)
    ratios = (distances**2 / 2 + hyper.rate_length * new_rates) / (lengths + hyper.rate_length * carriers)
    return RemovalPlans(shares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-30), ratios)


def _without(model: Candidate, signature: int, shares: Doubles) -> Candidate:
    """Only its carriers are fitted again, with the recipients that they would sway and those recipients' carriers."""
    rows, shares = np.flatnonzero(model.rates[:, signature]), np.delete(shares, signature)
    trial = model.keeping(np.arange(len(model)) != signature)
    is_swayed = (shares > 0) & (model.carriers[signature] > 0.2 * np.delete(model.carriers, signature)) & trial.is_free
    trial.rates[rows] += np.outer(model.rates[rows, signature], shares).astype(np.float32)
    if not is_swayed.any():
        return trial.selected(rows=rows)
    touched = np.union1d(rows, np.flatnonzero(trial.rates[:, is_swayed].any(axis=1)))
    trial = trial.refined(model.hyper.death_steps, rows=touched, free=is_swayed).selected(rows=rows)
    return trial.refined(model.hyper.death_steps, rows=touched, free=is_swayed).selected(NO_MOVES, touched)
