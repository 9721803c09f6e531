"""The measures of the two published benchmarks, and their cohorts. The best score of either is 3."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

CALLED_FROM = 0.5
"""Mutations."""
LEAST_COSINE = 0.9


@dataclass(frozen=True)
class Truth:
    """A cohort whose answer is known."""

    counts: pd.DataFrame  # channels by samples, which are named like `Type::sample`
    signatures: pd.DataFrame  # channels by signatures
    activities: pd.DataFrame | None = None  # samples by signatures
    allowed: pd.DataFrame | None = None  # samples by signatures: 1 where it is offered


def public_folder() -> Path | None:
    folder = os.environ.get("STARKMEANS_PUBLIC_DATA")
    return Path(folder) if folder else None


def read_truth(folder: Path) -> Truth:
    """From counts.tsv, signatures.tsv and, if they are there, activities.tsv and allowed.tsv."""
    paths = [folder / f"{name}.tsv" for name in ("counts", "signatures", "activities", "allowed")]
    return Truth(*(pd.read_csv(path, sep="\t", index_col=0) for path in paths if path.exists() or path in paths[:2]))


class FittingScore(NamedTuple):
    combined: float
    closeness: float  # 1 − Σ|fitted − true| / Σ true
    precision: float
    recall: float


def fitting_score(fitted: pd.DataFrame, true: pd.DataFrame) -> FittingScore:
    """Jiang, Wu and Rozen's (2025) measure: means over the samples. Both tables are samples by signatures."""
    fitted, true = fitted.loc[true.index].align(true, axis="columns", fill_value=0)
    is_called, is_there = fitted >= CALLED_FROM, true >= CALLED_FROM
    hits = (is_called & is_there).sum(axis=1)
    closeness = 1 - (fitted - true).abs().sum(axis=1) / true.sum(axis=1)
    precision, recall = (hits / calls.sum(axis=1).clip(lower=1) for calls in (is_called, is_there))
    parts = [float(part.mean()) for part in (closeness, precision, recall)]
    return FittingScore(sum(parts), *parts)


class ExtractionScore(NamedTuple):
    composite: float
    precision: float  # the share of the found that are paired
    recall: float  # the share of the true that are paired
    cosine: float  # the pairs' mean


def cosines(found: pd.DataFrame, true: pd.DataFrame) -> pd.DataFrame:
    """Found by true, from two tables of channels by signatures."""
    return (found / np.linalg.norm(found, axis=0)).T @ (true / np.linalg.norm(true, axis=0))


def nearest_cosine(found: pd.DataFrame, true: pd.Series) -> float:
    """0 if nothing was found."""
    return float(cosines(found, true.to_frame()).to_numpy().max(initial=0))


def pair_signatures(found: pd.DataFrame, true: pd.DataFrame, least_cosine: float = LEAST_COSINE) -> pd.DataFrame:
    """`found`, `true` and `cosine`, one to one by the Hungarian method, with no pair under `least_cosine`."""
    alike = cosines(found, true).to_numpy()
    rows, columns = linear_sum_assignment(np.where(alike >= least_cosine, alike, 0), maximize=True)
    pairs = pd.DataFrame({"found": found.columns[rows], "true": true.columns[columns], "cosine": alike[rows, columns]})
    return pairs[pairs["cosine"] >= least_cosine].reset_index(drop=True)


def extraction_score(found: pd.DataFrame, true: pd.DataFrame) -> ExtractionScore:
    """Liu, Wu, Jiang, Boot and Rozen's (2023) measure. Both tables are channels by signatures."""
    pairs = pair_signatures(found, true)
    parts = len(pairs) / found.shape[1], len(pairs) / true.shape[1], float(pairs["cosine"].mean()) if len(pairs) else 0
    return ExtractionScore(sum(parts), *parts)
