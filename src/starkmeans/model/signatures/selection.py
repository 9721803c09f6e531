"""Variable selection: which signatures each sample carries, under a given prior."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from starkmeans.jit.arrays import Doubles, Integers, Singles
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.kernel.selection import Effort, Selection, select_sets
from starkmeans.model.signatures.kernel.workspace import new_workspace

NO_MOVES = (0.0, 0)
"""Fits the rates and evaluates each sample's set, but leaves the set as it is."""
_ERRORS_ALONE = (-np.inf, 1)
"""Works out the standard errors, and tries no move."""
_MIN_ROWS_PER_THREAD = 500
"""Fewer take hardly longer than a thread does to start."""


def select(model: CohortModel, effort: Effort, rows: Integers | None = None, start: Singles | None = None) -> Selection:
    """Each sample's most probable set near the one that it has in `start`, or else in the model. That may be empty.

    Samples that are not among `rows` keep their rates, and have zeros for all else.
    """
    selection = new_selection(model.rates if start is None else start)
    select_into(selection, model, effort, np.arange(len(selection.rates)) if rows is None else rows)
    return selection


def new_selection(start: Singles) -> Selection:
    """With a copy of these rates, and zeros for all else."""
    rates = np.array(start, np.float32, order="C")
    return Selection(rates, np.zeros_like(rates), np.zeros_like(rates), np.zeros(len(rates)))


def select_into(selection: Selection, model: CohortModel, effort: Effort, rows: Integers) -> None:
    """As `select`, from the rates of `selection`. Only its `rows` are changed."""
    arrays = model.arrays

    def select_for(part: Integers) -> None:
        work = new_workspace(model.signatures.padded_weights, model.hyper.max_signatures)
        select_sets(arrays, part, effort, selection, work)

    threads = min(model.samples.threads, len(rows) // _MIN_ROWS_PER_THREAD)
    if threads <= 1:
        select_for(rows)
    else:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(select_for, np.array_split(rows, threads)))


def best_selection(model: CohortModel, effort: Effort, further_starts: list[Singles]) -> Selection:
    """For each sample, the best of the searches from the model's rates and from each further start."""
    selections = [select(model, effort, start=start) for start in (model.rates, *further_starts)]
    best, rows = np.argmin([each.neg_log_posteriors for each in selections], axis=0), np.arange(len(model.samples))
    return Selection(*(np.array(parts)[best, rows] for parts in zip(*selections, strict=True)))


def log_evidence(model: CohortModel, selection: Selection) -> Doubles:
    """Each sample's log marginal likelihood, up to a constant that depends on neither the prior nor the signatures.

    It is the selected set's joint probability, times the odds of its neighbours. Only the moves that the search tried
    count, so a quick search underrates a vague prior.
    """
    inclusion = selection.inclusion.astype(np.float64)
    is_member = (selection.rates > 0) & (inclusion > 0)  # with no moves, none has an inclusion
    of_members = -np.log(inclusion, where=is_member, out=np.zeros_like(inclusion)).sum(axis=1)
    # A swap shows in the inclusions of both its signatures, and is to count once.
    of_others = np.where(is_member, inclusion - 1, -np.log1p(-inclusion.clip(max=0.75))).sum(axis=1).clip(0)
    log_prior_of_none = -np.log1p(np.exp(-model.prior.absence_log_odds)).sum(axis=1, dtype=np.float64)
    return log_prior_of_none - selection.neg_log_posteriors + of_members + of_others


def score_tests(model: CohortModel) -> tuple[Singles, Singles]:
    """(samples, signatures): the z of each signature that a sample's set lacks, and its rate's standard error."""
    errors = select(model, _ERRORS_ALONE).standard_errors
    slopes = model.likelihood.score(model.samples, model.means_of(slice(None))) @ model.signatures.weights.T
    return slopes * errors, errors


def dense_starts(model: CohortModel) -> Iterator[Singles]:
    """Rates that start with every allowed signature, and are thinned out by a sparsity penalty.

    A stepwise search that builds a set up can stick in a local optimum, above all under a vague prior.
    """
    hyper, allowed = model.hyper, model.prior.is_allowed
    even = replace(model, rates=(allowed * (model.samples.totals / allowed.sum(axis=1))[:, None]).astype(np.float32))
    for penalty in hyper.dense_start_penalties:
        yield even.refined(hyper.dense_start_steps, penalty, free=False).rates


def stuck_samples(model: CohortModel, objectives: Doubles) -> Integers:
    """Those whose objective is far above what noise explains, or is not a number."""
    return np.flatnonzero(~(objectives < model.hyper.stuck_threshold * model.samples.n_channels))
