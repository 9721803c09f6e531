"""What is to be counted, and by which rules."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from starkmeans.channels import STRUCTURAL_SETS
from starkmeans.errors import InputError, listed, quoted

SETS = ("SBS96", "SBS288", "SBS384", "SBS1536", "DBS78", "ID83")
"""Those of small variants."""
STRANDED = ("SBS288", "SBS384")


@dataclass(frozen=True)
class Options:
    sets: tuple[str, ...] = ("SBS96",)
    genome: Path | None = None
    transcripts: Path | None = None
    regions: Path | None = None
    normals: tuple[str, ...] = ()
    filters: tuple[str, ...] = ()
    genotypes: str = "use"
    # The recipes of counts of small variants digest the representation, and this has no bearing on those.
    bedpe_strands: str = field(default="auto", repr=False)

    def __post_init__(self) -> None:
        if self.genotypes not in ("use", "ignore"):
            raise InputError(f"genotypes: {quoted(self.genotypes)} is neither 'use' nor 'ignore'. Choose one.")
        if self.bedpe_strands not in ("auto", "brass", "breakends"):
            raise InputError(f"bedpe_strands: {quoted(self.bedpe_strands)} is none of 'auto', 'brass' and 'breakends'.")
        for name in self.sets:
            if name not in (every := (*SETS, *STRUCTURAL_SETS)):
                raise InputError(f"channels: calls cannot be counted as {quoted(name)}. Choose from {listed(every)}.")
            if name in STRANDED and not self.transcripts:
                raise InputError(f"channels: {name} needs the genes' strands. Set `transcripts` to a GTF or GFF3.")
            if name == "ID83" and not self.genome:
                raise InputError(
                    "channels: ID83 needs the repeats around each indel, which no call file holds. "
                    "Set `genome` to the reference FASTA."
                )

    @property
    def small_sets(self) -> tuple[str, ...]:
        return tuple(name for name in self.sets if name in SETS)

    @property
    def is_stranded(self) -> bool:
        return any(name in STRANDED for name in self.sets)


def words(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """A setting that is a list, or one word in its place."""
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))


def possible_sets(has_genome: bool, has_transcripts: bool) -> tuple[str, ...]:
    return tuple(name for name in SETS if (has_genome or name != "ID83") and (has_transcripts or name not in STRANDED))
