"""Clusters of substitutions that are too dense to be chance, in time that is linear in the calls.

A run is a longest stretch of events that each lie within some distance of the next. It is a cluster if it meets the
usual definition, is much denser than the background, and is improbable in a Poisson process of the background's rate.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammainc, gammaln

from starkmeans.model.positions.calls import Ints, SampleCalls
from starkmeans.model.positions.rules import FALSE_CLUSTERS, FEWEST_EVENTS, FOLD, MEAN_DISTANCE

Floats = NDArray[np.float64]

_LINKS = MEAN_DISTANCE * (FEWEST_EVENTS - 1) * 0.5 ** np.arange(0, 9.5, 0.5)
"""The distances within which events are linked to runs: from the most that the shortest cluster can hold, to 10."""
_FLANK = 50
"""Events on either side of a run. Fewer would give a noisy rate, and more a less local one."""


class Clusters(NamedTuple):
    """In the order of the calls. No two overlap."""

    start: Ints  # the place of the first call
    stop: Ints  # and the one after the last
    events: Ints
    mean_distance: Floats
    background_distance: Floats
    p_value: Floats  # allows for the search of all the sample's calls


class _Events(NamedTuple):
    """With the chromosomes laid end to end, and the bases that are not covered left out."""

    sites: Ints
    length: int


def find_clusters(calls: SampleCalls, covered_bases: float = np.inf) -> Clusters:
    """`covered_bases` is the size of an exome or a panel."""
    firsts = np.flatnonzero(calls.starts_event)
    chromosome, position = calls.chromosome[firsts], calls.position[firsts]
    runs = _runs(chromosome, position)
    # The mitochondrion is short and mutates fast, so the other chromosomes say nothing of what is chance there.
    runs = runs[chromosome[runs[:, 0]] != calls.mitochondrion]
    rates = np.ones(len(runs))
    events = _end_to_end(chromosome, calls.covered_position[firsts])
    if len(runs):
        # Clusters often lie side by side. So they are first found by the mean rate, and then count once in the others.
        rates *= len(firsts) / min(events.length, covered_bases)
        background = _with_each_once(runs[_chosen(runs, events, rates)], len(firsts))
        rates = np.maximum(rates, _flanking_rates(runs, events, background)).clip(_close_rate(events, background))
    chosen = _chosen(runs, events, rates)
    runs, rates = runs[chosen], rates[chosen]
    first, last = runs.T
    return Clusters(
        firsts[first],
        np.append(firsts, len(calls))[last + 1],
        last - first + 1,
        (position[last] - position[first]) / (last - first),
        1 / rates,
        _p_values(runs, events, rates),
    )


def _runs(chromosome: Ints, position: Ints) -> Ints:
    """(runs, 2): the first and the last event of each that meets the usual definition."""
    gaps = np.where(np.diff(chromosome) == 0, np.diff(position), np.inf)
    found = []
    for link in _LINKS:
        runs = np.flatnonzero(np.diff(gaps <= link, prepend=False, append=False)).reshape(-1, 2)
        steps, spans = np.diff(runs)[:, 0], np.diff(position[runs])[:, 0]
        found.append(runs[(steps >= FEWEST_EVENTS - 1) & (spans <= MEAN_DISTANCE * steps)])
    return np.unique(np.concatenate(found), axis=0)


def _end_to_end(chromosome: Ints, position: Ints) -> _Events:
    """A chromosome is taken to end at its last call, which needs no genome and can only overstate the rate."""
    steps = np.where(np.diff(chromosome, prepend=-1) == 0, np.diff(position, prepend=0), position).clip(1)
    return _Events(np.cumsum(steps), int(steps.sum()))


def _steps_and_means(runs: Ints, events: _Events, rates: Floats) -> tuple[Ints, Floats]:
    """How many events follow each run's first, and how many would at the background's rate."""
    return np.diff(runs)[:, 0], rates * np.diff(events.sites[runs])[:, 0]


def _p_values(runs: Ints, events: _Events, rates: Floats) -> Floats:
    """The Poisson tail, with Bonferroni's correction for where a run starts and for how many events it has.

    Runs of k events have the share 5 / (k·(k − 1)) of the error, which sums to 1 from k = 6.
    """
    steps, means = _steps_and_means(runs, events, rates)
    return gammainc(steps, means) * len(events.sites) * steps * (steps + 1) / (FEWEST_EVENTS - 1)


def _chosen(runs: Ints, events: _Events, rates: Floats) -> Ints:
    """The runs that pass. Of those that overlap, the least probable is kept."""
    steps, means = _steps_and_means(runs, events, rates)
    passing = np.flatnonzero((steps >= FOLD * means) & (_p_values(runs, events, rates) <= FALSE_CLUSTERS))
    # The tail of a long run underflows, and is nearly its first term.
    log_chances = steps * np.log(means) - means - gammaln(steps + 1)
    is_taken, chosen = np.zeros(len(events.sites), bool), []
    for run in passing[np.argsort(log_chances[passing], kind="stable")]:
        members = is_taken[runs[run, 0] : runs[run, 1] + 1]
        if not members.any():
            members[:] = True
            chosen.append(run)
    return np.sort(np.array(chosen, np.int64))


def _with_each_once(clusters: Ints, n_events: int) -> Ints:
    """The events that are left when each cluster keeps only its first."""
    is_kept = np.ones(n_events, bool)
    for first, last in clusters:
        is_kept[first + 1 : last + 1] = False
    return np.flatnonzero(is_kept)


def _flanking_rates(runs: Ints, events: _Events, background: Ints) -> Floats:
    """The higher of the two sides' rates, as one side may reach across a centromere. The genome's ends are joined."""
    n_events, sites = len(background), events.sites[background]
    before, after = np.searchsorted(background, runs[:, 0]), np.searchsorted(background, runs[:, 1], side="right")
    flanks = np.minimum(n_events - (after - before), _FLANK)

    def site_of(places: Ints) -> Ints:
        return sites[places % n_events] + places // n_events * events.length

    first, last = events.sites[runs].T
    widths = np.minimum(first - site_of(before - flanks), site_of(after + flanks - 1) - last)
    return flanks / widths.clip(1)


def _close_rate(events: _Events, background: Ints) -> float:
    """The rate just after an event, from exponential distances that are censored at a cluster's mean distance.

    It shows rates that vary over short distances, as between the exons and the introns of an undeclared exome.
    """
    gaps = np.diff(events.sites[background])
    return float((gaps <= MEAN_DISTANCE).sum() / max(gaps.clip(max=MEAN_DISTANCE).sum(), 1))
