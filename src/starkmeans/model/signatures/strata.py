"""A cohort whose signatures have other shapes in each tissue, and so a model for each."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from starkmeans.jit.arrays import Integers, Singles
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.samples import Samples


@dataclass(frozen=True)
class Strata:
    """Each sample is in one model. The models share the likelihood, and the signatures but for their shapes."""

    samples: Samples
    rows: list[Integers]  # each model's samples among them
    models: list[CohortModel]

    @classmethod
    def whole(cls, model: CohortModel) -> Self:
        return cls(model.samples, [np.arange(len(model.samples))], [model])

    @property
    def likelihood(self) -> Likelihood:
        return self.models[0].likelihood

    @property
    def rates(self) -> Singles:
        return self.joined([model.rates for model in self.models])

    def gathered(self, values_of: Callable[[CohortModel], np.ndarray]) -> np.ndarray:
        """What `values_of` gives for each model, with a row for each of the cohort's samples."""
        return self.joined([values_of(model) for model in self.models])

    def joined(self, parts: list[np.ndarray]) -> np.ndarray:
        if len(parts) == 1:
            return parts[0]
        values = np.empty((len(self.samples), *parts[0].shape[1:]), parts[0].dtype)
        for rows, part in zip(self.rows, parts, strict=True):
            values[rows] = part
        return values

    def with_rates(self, parts: list[Singles]) -> Self:
        return replace(
            self, models=[replace(model, rates=part) for model, part in zip(self.models, parts, strict=True)]
        )

    def fit_of(self, wanted: Integers) -> tuple[Singles, Integers]:
        """These samples' expected counts, and their numbers of signatures."""
        means, n_fitted = np.empty((len(wanted), self.samples.n_channels), np.float32), np.empty(len(wanted), int)
        for rows, model in zip(self.rows, self.models, strict=True):
            _, places, own = np.intersect1d(wanted, rows, assume_unique=True, return_indices=True)
            means[places], n_fitted[places] = model.means_of(own), np.count_nonzero(model.rates[own], axis=1)
        return means, n_fitted
