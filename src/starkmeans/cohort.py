"""Samples' counts together with their groups."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

STATED_BY_SAMPLE = ("assays", "tissues", "patients", "megabases")
"""The fields of a cohort that are None, or a list with one entry for each sample."""


@dataclass(frozen=True)
class Cohort:
    samples: pd.DataFrame  # canonical channels by samples: real mutations
    groups: list[str]  # one for each sample
    to_genome: NDArray[np.float64] | None = None  # (channels, samples) multipliers, if any assay is not a genome
    assays: list[str] | None = None  # one for each sample, if any was stated
    tissues: list[str] | None = None  # one for each sample; "" where none is known
    patients: list[str] | None = None  # likewise; a sample with "" is related to no other
    megabases: list[float] | None = None  # how much of the genome each sample's assay covers; nan where not stated

    @cached_property
    def scaled(self) -> pd.DataFrame:
        """The samples on the genome's scale, which is what is clustered and weighted."""
        return self.samples if self.to_genome is None else self.samples * self.to_genome

    @cached_property
    def members(self) -> dict[str, NDArray[np.intp]]:
        """Each group's columns in the order of their names, so that no sum depends on the order of the input."""
        names = self.samples.columns.tolist()
        columns: dict[str, list[int]] = {group: [] for group in self.groups}
        for column in sorted(range(len(names)), key=names.__getitem__):
            columns[self.groups[column]].append(column)
        return {group: np.array(positions) for group, positions in columns.items()}

    @cached_property
    def counts(self) -> pd.DataFrame:
        """Sums of `scaled`: channels by groups, in the order in which the input first has them."""
        return self._sums(self.scaled)

    @cached_property
    def empty_channels(self) -> list[int]:
        """The positions of those in which no sample has a mutation."""
        return np.flatnonzero(~self.samples.to_numpy().any(axis=1)).tolist() if self.groups else []

    @cached_property
    def mutated(self) -> "Cohort":
        """Without the samples that have no mutation."""
        kept = np.flatnonzero(self.samples.to_numpy().any(axis=0))
        return self if len(kept) == len(self.groups) else self.of_samples(kept)

    def of_samples(self, positions: NDArray[np.intp]) -> "Cohort":
        """These samples alone, in this order."""
        lists = {key: getattr(self, key) for key in ("groups", *STATED_BY_SAMPLE)}
        kept = {key: values and [values[at] for at in positions] for key, values in lists.items()}
        to_genome = None if self.to_genome is None else self.to_genome[:, positions]
        return Cohort(self.samples.iloc[:, positions], to_genome=to_genome, **kept)

    def without_channels(self, positions: list[int]) -> "Cohort":
        if not positions:
            return self
        kept = np.delete(np.arange(len(self.samples)), positions)
        to_genome = None if self.to_genome is None else self.to_genome[kept]
        return replace(self, samples=self.samples.iloc[kept], to_genome=to_genome)

    def table(self) -> pd.DataFrame:
        """The number of samples and of real mutations in each group."""
        sizes = [len(columns) for columns in self.members.values()]
        real = self.counts if self.to_genome is None else self._sums(self.samples)
        return pd.DataFrame({"samples": sizes, "mutations": real.sum()}).rename_axis("group")

    def _sums(self, samples: pd.DataFrame) -> pd.DataFrame:
        values = samples.to_numpy()
        sums = np.empty((len(self.members), len(values)), values.dtype)
        for row, columns in zip(sums, self.members.values(), strict=True):
            row[:] = np.ascontiguousarray(values[:, columns]).sum(axis=1)
        return pd.DataFrame(sums.T, samples.index, list(self.members), copy=False)
