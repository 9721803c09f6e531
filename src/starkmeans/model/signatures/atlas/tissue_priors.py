"""An atlas's section, applied to the signatures that are offered."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from starkmeans.jit.arrays import Doubles
from starkmeans.model.signatures.atlas.atlas import Section
from starkmeans.model.signatures.atlas.fingerprints import UNKNOWN, fingerprints_of, matches_among
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.prior import flat_prevalence


@dataclass(frozen=True)
class TissuePriors:
    """The arrays of a `Section`, with the offered signatures in place of the section's own."""

    catalogue: Doubles  # (signatures, channels)
    shapes: Doubles  # (tissues, signatures, channels)
    prevalence: Doubles
    size_locations: Doubles
    size_scales: Doubles
    cooccurrence: Doubles
    burden_locations: Doubles
    burden_scales: Doubles
    inflation: Doubles

    @classmethod
    def of(cls, section: Section, signatures: pd.DataFrame, hyper: Hyperparameters) -> Self:
        """A signature that the section does not know keeps its shape, and gets the flat prior."""
        places = matches_among(section.fingerprints, fingerprints_of(signatures))
        catalogue, is_known, burdens = signatures.to_numpy(np.float64).T, places != UNKNOWN, section.burden_locations
        return cls(
            catalogue,
            normalised(catalogue * np.exp(section.log_factors[:, places] * is_known[:, None])),
            np.where(is_known, section.prevalence[:, places], flat_prevalence(len(places), hyper)),
            np.where(is_known, section.size_locations[:, places], burdens[:, None] + hyper.slab_location),
            np.where(is_known, section.size_scales[:, places], hyper.slab_scale),
            section.cooccurrence[np.ix_(places, places)] * np.outer(is_known, is_known),
            burdens,
            section.burden_scales,
            np.where(is_known, section.inflation[places], hyper.log_odds_inflation),
        )

    def __len__(self) -> int:
        return len(self.shapes)

    def with_catalogue_shapes(self) -> Self:
        return replace(self, shapes=np.broadcast_to(self.catalogue, self.shapes.shape))

    def with_flat_tissue(self, hyper: Hyperparameters) -> Self:
        """With a last row for samples that are like no tissue's tumours, which has the flat prior."""

        def extended(rows: Doubles, last: ArrayLike) -> Doubles:
            return np.concatenate([rows, np.broadcast_to(last, rows[:1].shape)])

        burden = self.burden_locations.mean()
        return replace(
            self,
            shapes=extended(self.shapes, self.mean_shapes),
            prevalence=extended(self.prevalence, flat_prevalence(len(self.catalogue), hyper)),
            size_locations=extended(self.size_locations, burden + hyper.slab_location),
            size_scales=extended(self.size_scales, hyper.slab_scale),
            burden_locations=extended(self.burden_locations, burden),
            burden_scales=extended(self.burden_scales, hyper.slab_scale),
        )

    @cached_property
    def mean_shapes(self) -> Doubles:
        """(signatures, channels), over the tissues that carry each."""
        return normalised((self.shapes * self.prevalence[..., None]).sum(axis=0))

    def averaged(self, chances: Doubles) -> tuple[Doubles, Doubles, Doubles]:
        """The prevalences, and the sizes' locations and scales, for each row of chances of the tissues."""
        prevalence, locations = chances @ self.prevalence, self.size_locations
        means = chances @ (self.prevalence * locations) / prevalence
        squares = chances @ (self.prevalence * (locations**2 + self.size_scales**2)) / prevalence
        return prevalence, means, np.sqrt(squares - means**2)


def normalised(weights: Doubles) -> Doubles:
    return weights / weights.sum(axis=-1, keepdims=True)
