"""Cohorts whose signatures are known. A part of extract.py."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from extract_cohorts import OTHER_NOISE, Options, like_pcawg, published, some_samples, thinned

from starkmeans import SignatureModel
from starkmeans.model.common.capped import cap_samples
from starkmeans.model.extract.flags import is_too_small
from starkmeans.model.judging.nmf import best_signatures

from scores import Truth, extraction_score, pair_signatures
from timing import cpu_seconds, heading, row

PUBLISHED = {
    "mSigHdp": {"liu-sbs1": 2.870, "liu-indel1": 2.912, "liu-sbs2": 2.667, "liu-indel2": 2.906},
    "SigProfilerExtractor": {"liu-sbs1": 2.589, "liu-indel1": 2.747, "liu-sbs2": 2.247, "liu-indel2": 2.592},
    "signeR": {"liu-sbs1": 2.312, "liu-indel1": 2.250},
    "SignatureAnalyzer": {"liu-sbs1": 1.839, "liu-indel1": 2.288},
}
"""Liu, Wu, Jiang, Boot and Rozen (2023), tables S4 and S5: means of five seeds."""
COLUMNS = "Cohort", "True K", "K found", "Composite (lowest)", "Come back", "Runs", "CPU seconds", "NMF, told K"
SURE, SAME = 0.8, 0.95


def print_accuracy(options: Options) -> None:
    names = ["liu-sbs1", "liu-sbs2", "liu-indel1", "liu-indel2"]
    names += ["kidney-ovary", "three-flat", "thirty-random", "pancreas", "many-types"]
    cohorts = {name: partial(published, name) for name in names}
    cohorts["liu-sbs1, thinned to 2%"] = lambda: thinned(published("liu-sbs1"), 0.02, seed=0)
    heading("Published cohorts; means over the search's seeds", *COLUMNS, *(f"{tool}, published" for tool in PUBLISHED))
    for name in options.among(cohorts):
        truths = [cohorts[name]()] * len(options.seeds)
        row(name, *_figures(truths, options.seeds), *(scores.get(name, "") for scores in PUBLISHED.values()))


def print_drawn(options: Options) -> None:
    cohorts: dict[str, Callable[[int], Truth]] = dict(OTHER_NOISE)
    if options.peers:
        cohorts["Like PCAWG, independent activities"] = partial(like_pcawg, options.peers, are_independent=True)
        cohorts["Like PCAWG, the consortium's activities"] = partial(like_pcawg, options.peers, are_independent=False)
    heading("Cohorts drawn anew for each seed", *COLUMNS)
    for name in options.among(cohorts):
        row(name, *_figures([cohorts[name](seed) for seed in options.seeds], options.seeds))


def print_small(options: Options) -> None:
    whole = published("liu-sbs1")
    columns = "Samples", "Median mutations", "True K", "K found", "Precision", "Recall", "Called too small"
    heading("Parts of liu-sbs1", *columns)
    for n_samples, share in ((10, 1), (20, 1), (50, 1), (100, 1), (200, 1), (200, 0.02), (540, 0.005), (540, 0.001)):
        figures = []
        for seed in options.seeds:
            truth = thinned(some_samples(whole, n_samples, seed), share, seed)
            model = SignatureModel(random_state=seed).fit(truth.counts)
            score = extraction_score(model.signatures_, truth.signatures)
            is_small = is_too_small(truth.counts.sum()[lambda totals: totals > 0], model.n_signatures_)
            sizes = truth.counts.sum().median(), truth.signatures.shape[1], model.n_signatures_
            figures.append((*sizes, score.precision, score.recall, is_small))
        median, true, found, *shares = np.mean(figures, axis=0)
        row(n_samples, f"{median:,.0f}", f"{true:.1f}", f"{found:.1f}", *(f"{part:.0%}" for part in shares))


def print_intervals(options: Options) -> None:
    cohorts = {name: OTHER_NOISE[name] for name in list(OTHER_NOISE)[:2]}
    cohorts |= {"liu-sbs1": lambda _: published("liu-sbs1")}
    heading("True weights of 0.001 or more that lie in their 95% intervals", "Cohort", "Share")
    for name in options.among(cohorts):
        row(name, f"{np.mean([_coverage(cohorts[name](seed), seed) for seed in options.seeds]):.0%}")


def share_that_comes_back(models: list[SignatureModel]) -> str:
    """Of one seed's signatures with an occurrence of 0.8, those that another seed gives; a mean over the pairs."""
    shares = [
        len(pair_signatures(sure, other.signatures_, SAME)) / sure.shape[1]
        for model in models
        for other in models
        if other is not model and (sure := model.signatures_.loc[:, model.occurrence_ >= SURE]).size
    ]
    return f"{np.mean(shares):.1%}" if shares else ""


def runs_made(models: list[SignatureModel]) -> str:
    n_unsettled = sum(not model.settled_ for model in models)
    return f"{np.mean([model.n_runs_ for model in models]):.0f}" + f" ({n_unsettled} unsettled)" * bool(n_unsettled)


def nmf(counts: pd.DataFrame, n_signatures: int, seed: int) -> pd.DataFrame:
    """As in a run's baselines: one start, on counts that are capped at the median total."""
    capped = cap_samples(counts.to_numpy(np.float64), counts.sum().median())
    return pd.DataFrame(best_signatures(capped, n_signatures, np.random.default_rng(seed)), counts.index)


def _figures(truths: list[Truth], seeds: range) -> list[str]:
    models, ours, baseline, seconds = [], [], [], []
    for truth, seed in zip(truths, seeds, strict=True):
        models.append(SignatureModel(random_state=seed))
        seconds.append(cpu_seconds(partial(models[-1].fit, truth.counts)))
        ours.append(extraction_score(models[-1].signatures_, truth.signatures).composite)
        baseline.append(
            extraction_score(nmf(truth.counts, truth.signatures.shape[1], seed), truth.signatures).composite
        )
    return [
        f"{np.mean([truth.signatures.shape[1] for truth in truths]):.3g}",
        f"{np.mean([model.n_signatures_ for model in models]):.3g}",
        f"{np.mean(ours):.3f} ({min(ours):.3f})",
        share_that_comes_back(models) if truths[0] is truths[-1] else "",
        runs_made(models),
        f"{np.mean(seconds):.1f}",
        f"{np.mean(baseline):.3f}",
    ]


def _coverage(truth: Truth, seed: int) -> float:
    model = SignatureModel(random_state=seed).fit(truth.counts)
    pairs = pair_signatures(model.signatures_, truth.signatures)
    intervals = model.tables()["signature_intervals"].merge(pairs, left_on="signature", right_on="found")
    weights = (truth.signatures / truth.signatures.sum()).stack()
    true = weights.loc[list(zip(intervals["channel"], intervals["true"], strict=True))].to_numpy()
    return float(((intervals["low"] <= true) & (true <= intervals["high"]))[true >= 0.001].mean())
