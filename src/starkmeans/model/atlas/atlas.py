"""An atlas: for each tissue, how common each signature is, how many mutations it makes, and how its shape differs."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from starkmeans.jit.arrays import Doubles
from starkmeans.model.atlas.fingerprints import UNKNOWN, matches_among

_ENOUGH_SIGNATURES = 10
"""A catalogue is a section's if that knows half of its signatures, or this many."""


@dataclass(frozen=True)
class Section:
    """What an atlas knows of one catalogue.

    Sizes and burdens are the logarithms of numbers of mutations in a whole genome.
    """

    channels: list[str]
    signatures: list[str]
    tissues: list[str]
    patients: list[int]  # how many each tissue was learnt from
    fingerprints: Doubles  # (signatures, projections)
    prevalence: Doubles  # (tissues, signatures)
    size_locations: Doubles  # likewise, of a signature in those who carry it
    size_scales: Doubles
    log_factors: Doubles  # (tissues, signatures, channels) by which the catalogue's weights are corrected
    burden_locations: Doubles  # (tissues,)
    burden_scales: Doubles
    inflation: Doubles  # (signatures,) how much more readily than the likelihood says misfit passes for each
    dispersion: float  # the likelihood's r
    atlas_name: str = ""


@dataclass(frozen=True)
class Atlas:
    name: str
    sections: list[Section]

    def section_for(self, signatures: pd.DataFrame) -> Section | None:
        """The section that knows most of these signatures by their numbers, if it knows enough of them.

        Of several that know as many, it is the one that was learnt with the fewest others beside them.
        """
        sections = [section for section in self.sections if section.channels == list(signatures.index)]
        sections.sort(key=lambda section: len(section.signatures))
        known = [np.count_nonzero(matches_among(each.fingerprints, signatures) != UNKNOWN) for each in sections]
        if max(known, default=0) < min(signatures.shape[1] / 2, _ENOUGH_SIGNATURES):
            return None
        return replace(sections[np.argmax(known)], atlas_name=self.name)

    def with_section(self, section: Section) -> Self:
        """It takes the place of one that was learnt for the same catalogue."""

        def catalogue_of(one: Section) -> tuple[list[str], list[list[float]]]:
            return one.channels, sorted(one.fingerprints.tolist())

        others = [other for other in self.sections if catalogue_of(other) != catalogue_of(section)]
        return replace(self, sections=[*others, section])
