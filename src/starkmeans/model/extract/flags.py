"""Flags: reasons not to believe a found signature, or a whole extraction. Users see them as `doubts`."""

import numpy as np
import pandas as pd

from starkmeans.model.common.arrays import Matrix, cosines
from starkmeans.model.extract.runs import MIN_OCCURRENCE
from starkmeans.model.signatures.relations import patient_numbers

FEW_RUNS, FEW_CARRIERS, NEVER_APART = "few runs", "one or two carriers", "never seen apart from"
WEAK_EVIDENCE = "weak evidence"

_MIN_EVIDENCE = 20
"""In nats. Runs differ by about half as much on what one newcomer gains."""
_SAME_SHAPE = 0.95
_MIN_SAMPLES, _SAMPLES_PER_SIGNATURE, _MIN_MUTATIONS, _MIN_MEDIAN = 50, 5, 20_000, 20


def flags_of(
    signatures: pd.DataFrame, activities: pd.DataFrame, standing: pd.DataFrame, patients: list[str] | None = None
) -> list[str]:
    """For each signature, its flags joined by semicolons. `standing` has its `occurrence`, and any `evidence`."""
    numbers = patient_numbers(patients or [""] * len(activities))
    flags, spectra, rates = [], signatures.to_numpy(), activities[signatures.columns].to_numpy()
    for number, name in enumerate(signatures):
        carriers = rates[rates[:, number] > 0]
        found = [FEW_RUNS] if standing.loc[name, "occurrence"] < MIN_OCCURRENCE else []
        if "evidence" in standing and standing.loc[name, "evidence"] < _MIN_EVIDENCE:
            found.append(WEAK_EVIDENCE)
        if len(np.unique(numbers[rates[:, number] > 0])) <= 2:
            found.append(FEW_CARRIERS)
        elif (companion := _companion(spectra, carriers, number)) is not None:
            found.append(f"{NEVER_APART} {signatures.columns[companion]}")
        flags.append("; ".join(found))
    return flags


def is_too_small(totals: pd.Series, n_signatures: int) -> bool:
    """Whether processes are likely to have come out mixed. docs/development/extract.md has what small cohorts give."""
    has_few_samples = len(totals) < max(_MIN_SAMPLES, _SAMPLES_PER_SIGNATURE * n_signatures)
    return bool(has_few_samples or totals.sum() < _MIN_MUTATIONS or totals.median() < _MIN_MEDIAN)


def _companion(spectra: Matrix, carriers: Matrix, signature: int) -> int | None:
    """The other signature of which all carriers have so much that this one, with that added, would be another shape."""
    least, own = (carriers / carriers[:, [signature]]).min(axis=0), spectra[:, [signature]]
    alike = cosines(own, own + least * spectra)[0]
    return int(np.argmin(alike)) if alike.min() < _SAME_SHAPE else None
