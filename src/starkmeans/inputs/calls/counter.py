"""Sorting one file's calls into channels, or into the reasons for skipping them."""

from array import array
from collections import Counter
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

import numpy as np

from starkmeans.channels import BASES, SBS96, substitution_label
from starkmeans.errors import InputError, listed, warn
from starkmeans.inputs.calls.genome import Genome, plain_name

REASONS = (
    "filter",
    "indel",
    "multi_base",
    "other_allele",
    "unknown_contig",
    "contig_end",
    "no_context",
    "ref_mismatch",
    "n_in_context",
    "not_in_genotype",
    "duplicate",
)

_CHANNELS = {
    (before + ref + after, alt): SBS96.index(substitution_label(before, ref, alt, after))
    for before, ref, after, alt in product(BASES, repeat=4)
    if ref != alt
}
_POSITION_BITS, _CHANNEL_BITS = 33, 7
_CHECK_EVERY = 10_000

Verdict = int | str
"""A number that identifies a mutation and ends in its channel, or the reason to skip it."""


@dataclass
class SampleCounts:
    name: str
    file: str
    counts: list[int]  # in the order of SBS96
    skipped: dict[str, int]
    read: int


@dataclass
class _Sample:
    # Eight bytes a call is all that finding the duplicates needs.
    mutations: "array[int]" = field(default_factory=lambda: array("q"))
    skipped: Counter[str] = field(default_factory=Counter)
    read: int = 0


class CallCounter:
    def __init__(self, path: Path, genome: Genome | None) -> None:
        self.path = path
        self._genome = genome
        self._samples: dict[str, _Sample] = {}
        self._contigs: dict[str, tuple[str | None, int]] = {}
        self._numbers: dict[str, int] = {}
        self._compared = self._mismatched = self._unplaced = 0

    @property
    def has_samples(self) -> bool:
        return bool(self._samples)

    def add_sample(self, name: str) -> None:
        if name not in self._samples:
            self._samples[name] = _Sample()

    def add(self, sample_name: str, verdict: Verdict) -> None:
        sample = self._samples[sample_name]
        sample.read += 1
        if isinstance(verdict, int):
            sample.mutations.append(verdict)
        else:
            sample.skipped[verdict] += 1

    def judge(self, chromosome: str, position: int, ref: str, alt: str, passed: bool, context: str = "") -> Verdict:
        """What to do with one allele. `context` is centred on the position, and is used if there is no genome."""
        if not passed:
            return "filter"
        if len(ref) != 1 or len(alt) != 1 or ref == alt or ref not in BASES or alt not in BASES:
            change = _single_change(ref, alt)
            if isinstance(change, str):
                return change
            return self.judge(chromosome, position + change, ref[change], alt[change], True, context[2 * change :])

        contig, number = self._contigs.get(chromosome) or self._meet(chromosome)
        if contig is None:
            self._unplaced += 1
            return "unknown_contig"
        if not 0 < position < 2**_POSITION_BITS:
            return "contig_end"
        if self._genome:
            context = self._genome.context(contig, position)
            if len(context) < 3:
                return "contig_end"
        elif len(context) < 3 or len(context) % 2 == 0 or not context.isalpha():
            return "no_context"
        else:
            context = context[len(context) // 2 - 1 : len(context) // 2 + 2]
        return self._identify((number << _POSITION_BITS) + position, context, ref, alt)

    def finish(self) -> list[SampleCounts]:
        self._check_build()
        self._check_contigs()
        results = []
        for name, sample in self._samples.items():
            # Sorting in place takes a fraction of the memory of `np.unique`.
            mutations = np.frombuffer(sample.mutations, np.int64)
            mutations.sort()
            distinct = np.append(mutations[:1], mutations[1:][mutations[1:] != mutations[:-1]])
            counts = np.bincount(distinct % 2**_CHANNEL_BITS, minlength=len(SBS96))
            sample.skipped["duplicate"] = len(sample.mutations) - len(distinct)
            results.append(SampleCounts(name, str(self.path), counts.tolist(), dict(sample.skipped), sample.read))
        return results

    def _meet(self, chromosome: str) -> tuple[str | None, int]:
        contig = self._genome.contig(chromosome) if self._genome else plain_name(chromosome)
        self._contigs[chromosome] = contig, self._numbers.setdefault(contig or "", len(self._numbers))
        return self._contigs[chromosome]

    def _identify(self, site: int, context: str, ref: str, alt: str) -> Verdict:
        if context[1] in BASES:
            self._compared += 1
            if self._compared % _CHECK_EVERY == 0:
                self._check_build()
            if context[1] != ref:
                self._mismatched += 1
                return "ref_mismatch"
        channel = _CHANNELS.get((context, alt))
        return "n_in_context" if channel is None else (site << _CHANNEL_BITS) + channel

    def _check_build(self) -> None:
        """On the wrong build three bases in four differ; on the right one, hardly any."""
        if self._mismatched >= 5 and self._mismatched > (0.05 if self._mismatched >= 100 else 0.2) * self._compared:
            against = self._genome.path if self._genome else "the middle of the context column"
            raise InputError(
                f"{self.path}: REF differs from {against} in {self._mismatched:,} of {self._compared:,} calls. The "
                "likely cause is another genome build (GRCh37 or GRCh38?). Set `genome` to the one used for calling."
            )

    def _check_contigs(self) -> None:
        if self._genome and self._unplaced >= 5 and self._unplaced > 0.1 * self._compared:
            unknown = listed((name for name, (contig, _) in self._contigs.items() if contig is None), 3)
            warn(
                f"{self.path}: {self._unplaced:,} calls are skipped, being on contigs ({unknown}) that "
                f"{self._genome.path} lacks; it has {listed(self._genome.contigs, 3)}. Is it the right `genome`?"
            )


def _single_change(ref: str, alt: str) -> int | str:
    """Where two alleles differ, if in one base only, as beside an indel in one record. Otherwise the reason to skip."""
    if ref == alt or not ref or not alt or (ref + alt).strip(BASES + "-"):
        return "other_allele"
    if len(ref) != len(alt) or "-" in (ref, alt):
        return "indel"
    differing = [offset for offset, (one, other) in enumerate(zip(ref, alt, strict=True)) if one != other]
    return differing[0] if len(differing) == 1 else "multi_base"


def passes(filters: str) -> bool:
    return filters.strip().upper() in ("PASS", ".", "")


def position_on(path: Path, line: int, cell: str) -> int:
    """A position, also as R or a spreadsheet writes it (`1e+05`, `1200.0`)."""
    try:
        position = float(cell)
        if position.is_integer():
            return int(position)
    except ValueError:
        pass
    raise InputError(f"{path}, line {line}: the position {listed([cell])} is not a whole number. Correct it.")
