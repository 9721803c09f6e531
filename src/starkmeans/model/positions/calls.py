"""One sample's single-base substitutions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from starkmeans.channels import SBS96, SUBSTITUTIONS
from starkmeans.model.positions.rules import ONE_EVENT

Ints = NDArray[np.int64]

CONTEXTS = len(SBS96) // len(SUBSTITUTIONS)
"""Of each substitution. Its channels stand together in SBS96."""
TRANSCRIBED, UNTRANSCRIBED, NO_STRAND = 0, 1, -1


@dataclass(frozen=True)
class SampleCalls:
    """In the order of chromosome and position."""

    chromosomes: list[str]
    chromosome: Ints  # a place in that list
    position: Ints
    channel: Ints  # of SBS96
    strand: Ints  # of the pyrimidine; NO_STRAND outside transcripts, and where both strands have one
    ref: NDArray[np.uint8]  # a code for the base on the reference's own strand
    covered_position: Ints  # counting only the chromosome's bases that the assay covers, as far as those are known
    mitochondrion: int = -1  # its place among the chromosomes

    def __len__(self) -> int:
        return len(self.position)

    @cached_property
    def substitution(self) -> Ints:
        """A place in SUBSTITUTIONS."""
        return self.channel // CONTEXTS

    @cached_property
    def distance(self) -> NDArray[np.float64]:
        """From the previous substitution. It is infinite for the first of a chromosome."""
        return np.where(np.diff(self.chromosome, prepend=-1) == 0, np.diff(self.position, prepend=0), np.inf)

    @cached_property
    def starts_event(self) -> NDArray[np.bool_]:
        """A doublet, or a substitution of several bases, is one event."""
        return self.distance > ONE_EVENT
