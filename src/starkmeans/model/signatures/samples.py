"""A cohort's counts, laid out for the kernels."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from starkmeans.cohort import Cohort
from starkmeans.jit.arrays import Doubles, Integers, Singles, aligned_zeros, padded
from starkmeans.model.common.capped import by_name
from starkmeans.model.signatures.relations import patient_numbers


def padded_for_simd(rows: np.ndarray) -> Singles:
    """A copy in single precision, with zeros to fill the last vector of each row."""
    copy = aligned_zeros((len(rows), padded(rows.shape[1])), np.float32)
    copy[:, : rows.shape[1]] = rows
    return copy


def tempering(totals: Doubles, concentration: float) -> Singles:
    return (1 / (1 + totals[:, None] / concentration)).astype(np.float32)


def fitted_order(cohort: Cohort) -> Integers:
    """The places of the samples that have a mutation, in the order of their names."""
    order = np.array(by_name(cohort))
    return order[cohort.samples.to_numpy().any(axis=0)[order]]


@dataclass(frozen=True)
class Samples:
    """In the order of their names, so that the order of the input changes no bit."""

    padded_counts: Singles  # (samples, channels and padding)
    padded_opportunities: Singles  # how much of each channel a sample's assay sees; one row may serve every sample
    totals: Doubles
    n_channels: int
    threads: int = 1  # among which they may be shared
    patients: Integers | None = None  # a number for each sample; None if they are not known
    patient_shares: Singles | None = None  # how much of its patient each sample stands for; None for all of one

    @classmethod
    def of(cls, cohort: Cohort, threads: int = 1) -> Self:
        order = by_name(cohort)
        opportunities = None if cohort.to_genome is None else 1 / cohort.to_genome.T[order]
        samples = cls.from_arrays(cohort.samples.to_numpy().T[order], opportunities)
        patients = patient_numbers([cohort.patients[at] if cohort.patients else "" for at in order])
        return replace(samples, threads=threads, patients=patients)

    @classmethod
    def from_arrays(cls, counts: np.ndarray, opportunities: np.ndarray | None = None) -> Self:
        n_channels, totals = counts.shape[1], np.ascontiguousarray(counts, np.float64).sum(axis=1)
        opportunities = np.ones((1, n_channels)) if opportunities is None else opportunities
        return cls(padded_for_simd(counts), padded_for_simd(opportunities), totals, n_channels)

    def __len__(self) -> int:
        return len(self.totals)

    @property
    def counts(self) -> Singles:
        return self.padded_counts[:, : self.n_channels]

    @property
    def opportunities(self) -> Singles:
        return np.broadcast_to(self.padded_opportunities[:, : self.n_channels], self.counts.shape)

    @property
    def case_weights(self) -> Singles:
        """What each sample counts for where signatures are learnt."""
        return np.ones(len(self), np.float32) if self.patient_shares is None else self.patient_shares

    @property
    def n_cases(self) -> float:
        return float(self.case_weights.sum(dtype=np.float64))

    def with_counts(self, counts: np.ndarray) -> Self:
        """They keep their totals, as the scale of their priors."""
        return replace(self, padded_counts=padded_for_simd(counts))

    def tempered(self, concentration: float) -> tuple[Singles, Singles]:
        """The padded counts and opportunities, times 1 / (1 + n/α). A search asks thousands of times for one α."""
        if concentration == np.inf:
            return self.padded_counts, self.padded_opportunities
        if (pair := self._last_tempered.get(concentration)) is None:
            self._last_tempered.clear()
            factors = tempering(self.totals, concentration)
            pair = padded_for_simd(self.padded_counts * factors), padded_for_simd(self.padded_opportunities * factors)
            self._last_tempered[concentration] = pair
        return pair

    @cached_property
    def _last_tempered(self) -> dict[float, tuple[Singles, Singles]]:
        return {}

    def opportunities_of(self, rows: Integers | slice = slice(None)) -> Singles:
        """One row, if it serves every sample."""
        return self.opportunities[rows if len(self.padded_opportunities) > 1 else slice(1)]

    def take(self, rows: Integers) -> Self:
        some = self.from_arrays(self.counts[rows], self.opportunities_of(rows))
        return replace(some, totals=self.totals[rows], threads=self.threads)

    def evenly_spaced(self, cells: int = 100_000) -> Integers:
        """Unrelated samples with about so many counts in all, which is enough to measure the noise by."""
        rows = np.arange(len(self)) if self.patients is None else np.unique(self.patients, return_index=True)[1]
        return rows[:: 1 + len(rows) * self.n_channels // cells]

    def batches(self, size: int) -> list[Integers]:
        """The samples, so few at a time that memory stays small."""
        return np.array_split(np.arange(len(self)), -(-len(self) // size))
