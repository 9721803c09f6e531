"""What a fit made of its atlas, for the user."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.jit.arrays import Doubles
from starkmeans.model.signatures.atlas.atlas import Section
from starkmeans.model.signatures.atlas.cohort import AtlasCohort
from starkmeans.model.signatures.atlas.scales import stated_log_scales


@dataclass(frozen=True)
class AtlasUse:
    """Of the samples that have mutations."""

    name: str
    used: str  # "shapes and priors", "priors alone", or "nothing" if the data spoke against both
    tissues: dict[str, int]  # how many samples were fitted as each of the atlas's tissues
    averaged: int  # how many were averaged over the tissues
    scale: float  # the median sample's mutations over what its assay should give, as the fit inferred it

    @classmethod
    def of(cls, atlas: Section, used: str, cohort: Cohort, under: AtlasCohort) -> Self:
        sizes = pd.Series(cohort.tissues, dtype=object).value_counts().reindex(atlas.tissues, fill_value=0)
        sizes = sizes.sort_values(ascending=False, kind="stable")
        scale = np.exp(np.median(under.scales.means - stated_log_scales(cohort, under.hyper)))
        tissues = {str(name): int(size) for name, size in sizes.items() if size}
        return cls(atlas.atlas_name, used, tissues, len(under.samples) - sum(tissues.values()), float(f"{scale:.2g}"))


def usual_prevalence(under: AtlasCohort) -> Doubles:
    """(samples, signatures): the atlas's for each sample's tissue; with no tissue, the highest of any."""
    prevalence, is_known = under.priors.prevalence, under.chances.max(axis=1) == 1
    places = np.where(is_known, under.chances.argmax(axis=1), len(prevalence))
    return np.vstack([prevalence, prevalence.max(axis=0)])[places]
