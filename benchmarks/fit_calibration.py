"""Whether the intervals, `present` and the verdicts can be believed. A part of fit.py."""

from itertools import product

import numpy as np
import pandas as pd

from starkmeans import fit_signatures
from starkmeans.model.signatures.grounds import TELLING
from starkmeans.model.signatures.wording import LACKING

from fit_accuracy import SEEDS, catalogue, catalogue_name, least_squares
from made_up import draw_cohort
from peers import Peers
from scores import Truth
from timing import heading, row

BURDENS = 50, 500, 5000
NOISES = {"Poisson": None, "r = 20": 20}
N_SAMPLES, N_ALONE = 200, 12
SURE, HEAVY = 0.9, 0.2
USUAL_COSINE = 0.9
"""The baseline flags a sample whose fit is worse than this."""


def print_calibration(peers: Peers | None) -> None:
    """Absent signatures are left out of the coverage: an interval that starts at 0 covers them too easily."""
    signatures = catalogue(peers, "SBS")
    title = f"Cohorts of {N_SAMPLES} drawn from {catalogue_name(peers)}, offered all; {len(SEEDS)} seeds"
    measures = "Carried: covered", "Called: covered", f"`present` ≥ {SURE}: true", f"… and `evidence` ≥ {TELLING}"
    heading(title, "Mutations", "Noise", "Fitted", *measures, "Carried: found so surely", "NNLS's calls: true")
    for mutations, (noise, dispersion) in product(BURDENS, NOISES.items()):
        together, alone = [], []
        for seed in SEEDS:
            truth = draw_cohort(signatures, N_SAMPLES, mutations, seed, dispersion=dispersion)
            together.append(_judged_intervals(truth, truth.counts))
            alone += [_judged_intervals(truth, truth.counts[[name]]) for name in truth.counts.columns[:N_ALONE]]
        row(f"{mutations:,}", noise, "Together", *_calibration(pd.concat(together)))
        row(f"{mutations:,}", noise, f"Alone ({len(alone)})", *_calibration(pd.concat(alone)))


def _judged_intervals(truth: Truth, counts: pd.DataFrame) -> pd.DataFrame:
    true, baseline = truth.activities.loc[counts.columns], least_squares(counts, truth.signatures)
    intervals = fit_signatures(counts, truth.signatures).intervals
    return intervals.assign(true=np.ravel(true), baseline=np.ravel(baseline))


def _calibration(rows: pd.DataFrame) -> list[str]:
    is_covered = rows["true"].between(rows["low"], rows["high"])
    is_carried, is_sure = rows["true"] > 0, rows["present"] >= SURE
    shares = (
        is_covered[is_carried],
        is_covered[rows["activity"] > 0],
        is_carried[is_sure],
        is_carried[is_sure & (rows["evidence"] >= TELLING)],
        is_sure[is_carried],
        is_carried[rows["baseline"] > 0],
    )
    return [f"{share.mean():.1%}" for share in shares]


def print_left_out(peers: Peers | None) -> None:
    signatures = catalogue(peers, "SBS")
    title = f"Samples flagged when one of {catalogue_name(peers)} is left out; {len(SEEDS)} seeds, four signatures each"
    kinds = [f"Carriers of {HEAVY:.0%} or more", "Lighter carriers", "Others", "Nothing left out"]
    heading(f"{title}. In brackets, NNLS's cosine under {USUAL_COSINE}", "Mutations", "Noise", *kinds)
    for mutations, (noise, dispersion) in product(BURDENS, NOISES.items()):
        flags = []
        for seed in SEEDS:
            truth = draw_cohort(signatures, N_SAMPLES, mutations, seed, dispersion=dispersion)
            shares = truth.activities.div(truth.activities.sum(axis=1), axis=0)
            flags.append(_flags(truth.counts, signatures).assign(kind=kinds[3]))
            for missing in np.random.default_rng(seed).choice(shares.columns[shares.any()], 4, replace=False):
                kind = np.select([shares[missing] >= HEAVY, shares[missing] > 0], kinds[:2], kinds[2])
                flags.append(_flags(truth.counts, signatures.drop(columns=missing)).assign(kind=kind))
        rates = pd.concat(flags).groupby("kind").mean().loc[kinds].to_numpy()
        row(f"{mutations:,}", noise, *(f"{ours:.1%} ({baseline:.1%})" for ours, baseline in rates))


def _flags(counts: pd.DataFrame, signatures: pd.DataFrame) -> pd.DataFrame:
    fitted = signatures @ least_squares(counts, signatures).T
    cosine = (fitted * counts).sum() / np.linalg.norm(fitted, axis=0) / np.linalg.norm(counts, axis=0)
    verdicts = fit_signatures(counts, signatures).sample_fit["verdict"]
    return pd.DataFrame({"ours": verdicts == LACKING, "baseline": cosine < USUAL_COSINE})
