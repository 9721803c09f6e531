"""Treatments against their controls, in three published experiments. A part of extract.py."""

from typing import Any

import numpy as np
import pandas as pd
from extract_cohorts import Options
from scipy.stats import chi2_contingency
from tumours_data import experiment, pcawg

from starkmeans import SignatureModel
from starkmeans.model.experiment.wording import FALSE_DISCOVERY_RATE, NOTHING, SIGNATURE

from scores import nearest_cosine
from timing import heading, row

SPLITS_PER_SEED = 40
EXPECTED = [
    ("colibactin", "treatment", "pks_positive", "SBS88"),
    ("mutagens", "compound", "Aristolochic acid I", "SBS22a"),
    ("mutagens", "compound", "Benzo[a]pyrene", "SBS4"),
    ("mutagens", "treatment", "BaP (0.39 uM) + S9", "SBS4"),
    ("mutagens", "treatment", "BaP (2 uM) + S9", "SBS4"),
    ("mutagens", "compound", "Cisplatin", "SBS31"),
]


def print_experiments(options: Options) -> None:
    if options.peers:
        _print_expected(options.peers.cosmic())
    _print_verdicts()
    _print_random_splits(options.seeds)
    _print_coverage(options.seeds)


def _groups(name: str, column: str) -> tuple[pd.DataFrame, pd.Series]:
    """With every kind of control called `control`."""
    cells, sheet = experiment(name)
    is_control = sheet["is_control"] == 1 if name == "mutagens" else sheet[column].isin(["dye", "SPONTANEOUS"])
    return cells.counts, sheet[column].mask(is_control, "control")


def _fitted(counts: pd.DataFrame, groups: pd.Series | list[str], **options: Any) -> SignatureModel:
    return SignatureModel().fit(counts, pd.Series(groups, counts.columns), control="control", **options)


def _print_expected(cosmic: pd.DataFrame) -> None:
    heading("What a treatment adds", "Treatment", "Against", "Cosine", "The treated mean", "The mere excess")
    for name, column, treatment, signature in EXPECTED:
        counts, groups = _groups(name, column)
        treated, controls = (counts.loc[:, groups == group].mean(axis=1) for group in (treatment, "control"))
        ours = _fitted(counts, groups).new_signatures_.filter([treatment])
        tables = ours, treated.to_frame(), (treated - controls).clip(lower=0).to_frame()
        row(treatment, signature, *(f"{nearest_cosine(table, cosmic[signature]):.3f}" for table in tables))


def _print_verdicts() -> None:
    mutagens = _fitted(*_groups("mutagens", "treatment")).tables()["treatments"]
    print(f"\nThe mutagens' verdicts: {mutagens['verdict'].value_counts().to_dict()}")
    mice = _fitted(*_groups("mice", "chemical"), tissue=experiment("mice")[1]["tissue"]).tables()["treatments"]
    heading(
        f"Mice: {len(mice)} treatments, of {mice['group'].nunique()} chemicals",
        "Treatment",
        "Verdict",
        "Added",
        "Doubts",
    )
    for one in mice[mice["verdict"] != NOTHING].itertuples():
        row(one.Index, one.verdict, f"{one.added:,.0f} ({one.low:,.0f} to {one.high:,.0f})", one.doubts)


def _untreated() -> dict[str, pd.DataFrame]:
    (cells, of_cells), (mice, of_mice) = _groups("mutagens", "treatment"), _groups("mice", "chemical")
    tissues = experiment("mice")[1]["tissue"]
    return {
        "Cells": cells.loc[:, of_cells == "control"],
        "Mice's livers": mice.loc[:, (of_mice == "control") & (tissues == "LIVER")],
        "Mice's lungs": mice.loc[:, (of_mice == "control") & (tissues == "LUNG")],
        "PCAWG's prostates": pcawg().where(type="Prost-AdenoCA").one_of_each_patient().counts,
    }


def _print_random_splits(seeds: range) -> None:
    """The baseline is the usual test: χ² on the two groups' summed counts, at the same level."""
    n_splits, columns = SPLITS_PER_SEED * len(seeds), ("A signature", "Any verdict but nothing", "χ² of the sums")
    heading(f"Untreated samples, split at random {n_splits} times", "Samples", "Split", *columns)
    rng = np.random.default_rng(0)
    for name, counts in _untreated().items():
        for n_treated, n_controls in ((3, 3), (1, 10), (min(counts.shape[1] // 2, 17),) * 2):
            groups, outcomes = ["treated"] * n_treated + ["control"] * n_controls, []
            for _ in range(n_splits):
                some = counts.sample(len(groups), axis="columns", random_state=rng)
                verdict = _fitted(some, groups, tissue="none").tables()["treatments"]["verdict"].item()
                sums = some.T.groupby(np.array(groups)).sum()
                is_rejected = chi2_contingency(sums.loc[:, sums.any()]).pvalue < FALSE_DISCOVERY_RATE
                outcomes.append((verdict == SIGNATURE, verdict != NOTHING, is_rejected))
            row(name, f"{n_treated} against {n_controls}", *(f"{share:.1%}" for share in np.mean(outcomes, axis=0)))


def _print_coverage(seeds: range) -> None:
    """Three of eight real controls gain a made-up signature, in amounts that vary about their own mean burden."""
    heading(
        "95% intervals that hold what was planted", "Controls", "Found", "Mutations added", "Weights of 0.005 or more"
    )
    rng, groups = np.random.default_rng(0), ["treated"] * 3 + ["control"] * 5
    for name, counts in list(_untreated().items())[:3]:
        found, burdens, weights, added = [], [], [], counts.sum().mean()
        for _ in range(SPLITS_PER_SEED * len(seeds)):
            some, planted = counts.sample(8, axis="columns", random_state=rng), rng.dirichlet(np.full(len(counts), 0.3))
            some.iloc[:, :3] += rng.poisson(np.outer(planted, rng.gamma(16, added / 16, 3)))
            tables = _fitted(some, groups, tissue="none").tables()
            treatment, intervals = tables["treatments"].iloc[0], tables["signature_intervals"]
            found.append(len(intervals) > 0)
            burdens.append(treatment["low"] <= added <= treatment["high"])
            if found[-1]:
                weights += list(((intervals["low"] <= planted) & (planted <= intervals["high"]))[planted >= 0.005])
        row(name, *(f"{np.mean(shares):.0%}" for shares in (found, burdens, weights)))
