"""Which samples share a tissue, and which a patient. A patient's samples count as one in all that is learnt."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from starkmeans.cohort import Cohort
from starkmeans.jit.arrays import Doubles, Integers


@dataclass(frozen=True)
class Relations:
    """Each array has a number for each sample."""

    tissues: Integers
    patients: Integers

    @classmethod
    def of(cls, cohort: Cohort) -> Self:
        """Samples with no tissue count as one tissue, and each sample with no patient as a patient of its own."""
        unstated = [""] * len(cohort.groups)
        tissues = pd.factorize(np.array(cohort.tissues or unstated, object), sort=True)[0]
        return cls(tissues, patient_numbers(cohort.patients or unstated))

    def take(self, rows: Integers) -> Self:
        return type(self)(self.tissues[rows], self.patients[rows])

    @cached_property
    def weights(self) -> Doubles:
        """What each sample counts for."""
        return 1 / np.bincount(self.patients)[self.patients]

    @cached_property
    def sites(self) -> Integers:
        """Samples have the same number if they share both their patient and their tissue."""
        return np.unique(self.patients * (self.tissues.max() + 1) + self.tissues, return_inverse=True)[1]

    @cached_property
    def by_tissue(self) -> csr_array:
        """(tissues, samples): the matrix that gives each tissue's weighted sum of the samples' rows."""
        return summing(self.tissues, self.weights)


class SumsOfOthers:
    """For each sample, the weighted sum of some values over the other patients of its cohort, and of its tissue."""

    def __init__(self, values: csr_array | np.ndarray, relations: Relations) -> None:
        """`values` have a row for each sample."""
        self._relations = relations
        self._of_tissues = _dense(relations.by_tissue @ values)
        self._of_sites = self._of_patients = values
        self._sites = self._patients = np.arange(len(relations.patients))
        if relations.weights.min() < 1:
            self._sites, self._patients = relations.sites, relations.patients
            self._of_sites = summing(self._sites, relations.weights) @ values
            self._of_patients = summing(self._patients, relations.weights) @ values

    def in_cohort(self, rows: slice = slice(None)) -> Doubles:
        return self._of_tissues.sum(axis=0) - _dense(self._of_patients[self._patients[rows]])

    def in_tissue(self, rows: slice = slice(None)) -> Doubles:
        return self._of_tissues[self._relations.tissues[rows]] - _dense(self._of_sites[self._sites[rows]])


def patient_numbers(patients: Sequence[str]) -> Integers:
    names = np.array(patients, object)
    numbers = pd.factorize(names)[0]
    return pd.factorize(np.where(names == "", -1 - np.arange(len(names)), numbers))[0]


def summing(labels: Integers, weights: Doubles) -> csr_array:
    """(labels, samples): the matrix that gives each label's weighted sum of the samples' rows."""
    return csr_array((weights, (labels, np.arange(len(labels)))))


def _dense(values: csr_array | np.ndarray) -> np.ndarray:
    return values.toarray() if isinstance(values, csr_array) else values
