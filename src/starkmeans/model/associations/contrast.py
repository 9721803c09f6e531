"""One comparison, split into what differs between the patients of a tissue and what differs within a patient."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]

ROUNDING = 1e-9
"""A relative difference below this is no difference."""


@dataclass(frozen=True)
class Contrast:
    """A covariate x and responses y, with a row for each patient who can be compared with another or with themself."""

    patients: pd.Index
    strata: NDArray[np.intp]  # in ascending order. Patients are compared only within one
    x: Floats  # the patient's mean, less the stratum's
    y: Floats  # likewise: (patients, responses)
    within_xx: Floats  # the mean product of the samples' deviations from their patient's mean
    within_xy: Floats  # (patients, responses)
    within_yy: Floats  # (patients, responses)

    @classmethod
    def of(cls, x: pd.Series, y: pd.DataFrame, patients: pd.Series, tissues: pd.Series) -> Self:
        """All are by sample, in one order. Patients and tissues are whole numbers.

        A patient with samples of several tissues is compared with those who have the same ones.
        """
        values = pd.DataFrame(np.column_stack([x, y]), x.index)
        by_site = values.groupby([patients, tissues])
        sites, deviations = by_site.mean(), values - by_site.transform("mean")
        means = sites.groupby(level=0).mean()
        has_tissue = pd.Series(1, sites.index).unstack(fill_value=0)
        strata = np.unique(has_tissue.to_numpy(), axis=0, return_inverse=True)[1].ravel()
        between = (means - means.groupby(strata).transform("mean")).to_numpy()
        products = deviations.mul(deviations[0], axis="index").groupby(patients).mean().to_numpy()
        squares = (deviations**2).groupby(patients).mean().to_numpy()

        least = ROUNDING * np.ptp(x.to_numpy())
        varies_within = products[:, 0] > least**2
        varies_between = np.isin(strata, strata[np.abs(between[:, 0]) > least])
        between, products = between * varies_between[:, None], products * varies_within[:, None]
        rows = np.flatnonzero(varies_within | varies_between)
        rows = rows[np.argsort(strata[rows], kind="stable")]
        within = products[rows, 0], products[rows, 1:], (squares * varies_within[:, None])[rows, 1:]
        return cls(means.index[rows], strata[rows], between[rows, 0], between[rows, 1:], *within)

    def of_responses(self, kept: NDArray[np.bool_]) -> Self:
        return replace(self, y=self.y[:, kept], within_xy=self.within_xy[:, kept], within_yy=self.within_yy[:, kept])

    @property
    def is_paired(self) -> NDArray[np.bool_]:
        """Whether the covariate differs among each patient's own samples."""
        return self.within_xx > 0

    @property
    def varies(self) -> NDArray[np.bool_]:
        """Whether each response differs at all among what is compared."""
        return (self.y**2 + self.within_yy).max(axis=0) > ROUNDING**2

    def within_weights(self) -> Floats:
        """For each response, the weight of a difference within a patient beside that of one between patients.

        As in a random-intercept model, it is the ratio of the two variances, here with no effect assumed. One made-up
        patient with a ratio of 1 keeps a few pairs that happen to agree from outweighing a cohort.
        """
        between = (self.y**2).mean(axis=0)
        within = (self.within_yy.sum(axis=0) + between) / (self.is_paired.sum() + 1)
        return np.maximum(between / np.maximum(within, ROUNDING**2), 1)
