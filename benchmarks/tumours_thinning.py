"""Real genomes with a part of their mutations, against the rest or the whole. A part of tumours.py."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from tumours_data import GENOME_MEGABASES, Tumours, by_indels, pcawg
from tumours_tables import MISMATCH_REPAIR, SURE, Figure, Fit, implausible, print_scores
from tumours_tools import OURS, PEER, Judge, Tool

GENOMES, PEER_GENOMES = 500, 200
FRACTIONS = {0.3: "shallow sequencing", 0.01: "exomes", 0.0005: "panels"}


def print_thinning(judge: Judge) -> None:
    genomes = pcawg().some(GENOMES)
    # Each genome is fitted nine times, mostly with intervals.
    n_alone = {OURS: judge.n_alone // 5, PEER: PEER_GENOMES}
    given = {tool: genomes.some(n_alone.get(tool.program) if tool.is_alone else None) for tool in judge.tools}
    wholes = {tool: judge.fit(tool, given[tool]) for tool in judge.tools}

    def fit(tool: Tool, thinned: Tumours) -> Fit:
        return judge.fit(tool, thinned.only(thinned.samples.intersection(given[tool].samples, sort=False)), "present")

    first, second = (replace(half, megabases=GENOME_MEGABASES / 2) for half in genomes.halves())
    print_scores(
        "Two halves of each genome's mutations, fitted apart",
        {judge.name(tool): [replace(fit(tool, first), other=fit(tool, second))] for tool in judge.tools},
        {
            "Calls that the other half has too": lambda fit: _both_ways(fit, lambda one: one.calls),
            f"… of those with `present` ≥ {SURE}": lambda fit: _both_ways(fit, _sure_calls),
            "Sure calls that the other is sure are absent": contradicted,
            "Disagreements a genome": lambda fit: (fit.calls != fit.other.calls).sum(axis=1).mean(),
            "The most that `present` allows": _admitted_errors,
        },
    )

    types, totals, is_stable = genomes.sheet["type"], genomes.counts.sum(), by_indels()["not_msi"]
    measures = {
        "An implausible call": lambda fit: implausible(fit, types, totals).any(axis=1),
        "Mismatch signatures in the stable": lambda fit: fit.has(MISMATCH_REPAIR, is_stable),
        "SBS1 found": lambda fit: fit.has("SBS1"),
        "Calls that the whole genome's fit has": lambda fit: _confirmed(fit.calls, fit.other),
        f"… of those with `present` ≥ {SURE}": sure_and_confirmed,
    }
    for fraction, likeness in FRACTIONS.items():
        thinned, fits = genomes.thinned(fraction), {}
        for tool in judge.tools:
            sizes = {", size stated": fraction * GENOME_MEGABASES, ", unstated": None}
            for words, megabases in (sizes if tool.program == OURS else {"": None}).items():
                part = fit(tool, replace(thinned, megabases=megabases))
                fits[judge.name(tool) + words] = [replace(part, other=wholes[tool])]
        median = thinned.counts.sum().median()
        title = f"Genomes thinned to {100 * fraction:g}%, as for {likeness}: a median of {median:,.0f} mutations"
        print_scores(title, fits, measures)


def _sure_calls(fit: Fit) -> pd.DataFrame | None:
    return None if fit.present is None else fit.present >= SURE


def _confirmed(calls: pd.DataFrame | None, other: Fit) -> Figure:
    return None if calls is None else other.calls.loc[calls.index, calls.columns].to_numpy()[calls.to_numpy()]


def sure_and_confirmed(fit: Fit) -> Figure:
    return _confirmed(_sure_calls(fit), fit.other)


def _both_ways(fit: Fit, calls_of: Callable[[Fit], pd.DataFrame | None]) -> Figure:
    there, back = _confirmed(calls_of(fit), fit.other), _confirmed(calls_of(fit.other), fit)
    return None if there is None else np.concatenate([there, back])


def contradicted(fit: Fit) -> Figure:
    if fit.present is None:
        return None
    one, other = fit.present.to_numpy(), fit.other.present.to_numpy()
    return np.concatenate([other[one >= SURE], one[other >= SURE]]) <= 1 - SURE


def _admitted_errors(fit: Fit) -> Figure:
    """Where two halves disagree, one is wrong. So they should disagree no more often than they expect to err."""
    if fit.present is None:
        return None
    return sum((half.calls - half.present).abs().sum(axis=1).mean() for half in (fit, fit.other))
