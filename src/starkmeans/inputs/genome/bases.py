"""The reference genome, whose bases are looked up as arrays."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np

from starkmeans.errors import InputError, quoted
from starkmeans.inputs.files.arrow import Codes, Ints
from starkmeans.inputs.genome.fasta import Bytes, Entry, index_of, open_fasta, parse_index

UNKNOWN, BEYOND, NOT_GIVEN = 4, 5, 6
"""The codes after those of A, C, G and T: any other letter; past a contig's end; outside a MAF's context."""
CODES = np.full(256, UNKNOWN, np.uint8)
CODES[list(b"ACGT")] = CODES[list(b"acgt")] = range(4)
LETTERS = np.frombuffer(b"ACGTNNN", np.uint8)

_ACCESSIONS = {"RefSeq": r"(ref\|)?N[CTW]_\d{6,}(\.\d+)?\|?", "GenBank": r"CM\d{6}(\.\d+)?"}
_NUMBERED = {"23": "X", "24": "Y"}


class Genome:
    """A FASTA in which `chr1` and `1`, or `chrM` and `MT`, name the same contig. Contigs go by their numbers."""

    def __init__(self, path: Path, content: Bytes, entries: list[Entry]) -> None:
        self.path, self._content = path, content
        self.names = [entry.name for entry in entries]
        numbers = np.array([entry[1:] for entry in entries], np.int64).reshape(-1, 4)
        self.lengths, self._offsets, line_bases, line_bytes = numbers.T.copy()
        self._line_bases, self._line_ends = line_bases.clip(1), line_bytes - line_bases
        self._exact = {name: number for number, name in enumerate(self.names)}
        self._plain = {plain_name(name): number for name, number in reversed(self._exact.items())}
        if set(_NUMBERED.values()) <= self._plain.keys() and not _NUMBERED.keys() & self._plain.keys():
            self._plain |= {number: self._plain[letter] for number, letter in _NUMBERED.items()}

    def find(self, name: str) -> int:
        """A contig's number, or -1."""
        return self._exact.get(name, self._plain.get(plain_name(name), -1))

    def bases(self, contigs: Ints, first: Ints, width: int) -> Codes:
        """The codes of `width` bases from each 1-based position, of shape (positions, width)."""
        places, steps, lengths = first - 1, np.arange(width), self.lengths[contigs]
        line_bases = self._line_bases[contigs]
        lines, columns = np.divmod(places, line_bases)
        # Column by column in memory, as numpy is slow along short rows.
        offsets = (steps[:, None] + (self._offsets[contigs] + places + lines * self._line_ends[contigs])).T
        # Most rows lie within one line.
        odd = np.flatnonzero((columns + width > line_bases) | (places < 0) | (places + width > lengths))
        wanted = places[odd, None] + steps
        inside = np.minimum(np.maximum(wanted, 0), lengths[odd, None] - 1)
        offsets[odd] = self._bytes_of(contigs[odd, None], inside)
        bases = CODES.take(self._content.gather(offsets).T).T
        bases[odd] = np.where(wanted == inside, bases[odd], BEYOND)
        return bases

    def stretches(self, contig: int, size: int, overlap: int) -> Iterator[tuple[int, Codes]]:
        """A whole contig in stretches that each run `overlap` bases into the next, with their 1-based positions."""
        length = int(self.lengths[contig])
        for start in range(0, length, size):
            low, high = self._bytes_of(contig, np.array([start, min(start + size + overlap, length) - 1])).tolist()
            text = self._content.read(low, high - low + 1).translate(CODES.tobytes(), b"\r\n")
            yield start + 1, np.frombuffer(text, np.uint8)

    def _bytes_of(self, contigs: Ints | int, places: Ints) -> Ints:
        return self._offsets[contigs] + places + places // self._line_bases[contigs] * self._line_ends[contigs]


@lru_cache(maxsize=2**12)
def plain_name(contig: str) -> str:
    name = unicodedata.normalize("NFKC", contig).upper().removeprefix("CHR")
    # A column of chromosomes that has passed through floats.
    if re.fullmatch(r"\+?\d{1,2}(\.0*|(\.\d+)?E\+?0?[01])", name, re.ASCII):
        return f"{float(name):g}"
    return "MT" if name == "M" else name


def in_natural_order(plain_names: Collection[str]) -> list[str]:
    return sorted(
        plain_names, key=lambda key: (not key.isdecimal(), int(key) if key.isdecimal() else 0, len(key) > 1, key)
    )


def accession_advice(unknown: Collection[str], of_genome: Collection[str]) -> str:
    """What to do if one side names its chromosomes by NCBI's accessions and the other does not."""
    for archive, pattern in _ACCESSIONS.items():
        ours, theirs = ([name for name in names if re.fullmatch(pattern, name)] for names in (unknown, of_genome))
        if bool(ours) != bool(theirs):
            return (
                f"{quoted((ours or theirs)[0])}{' in the FASTA' * bool(theirs)} is a {archive} accession, which NCBI "
                "has in place of a name such as chr1. Rename the contigs by the assembly's report (for a VCF, with "
                "`bcftools annotate --rename-chrs`), or set `genome` to a FASTA that names them alike."
            )
    return ""


@contextmanager
def open_genome(path: Path | None, index: str | None = None) -> Iterator[Genome | None]:
    """`index` is the text that `index_of` gave, if it has been asked already."""
    if path is None:
        yield None
        return
    entries = [entry for entry in parse_index(index or index_of(path)) if entry.length]
    if not entries:
        raise InputError(f"{path}: the FASTA holds no bases. Give the reference that the calls were made on.")
    with open_fasta(path) as content:
        if max(entry.end for entry in entries) > content.size:
            raise InputError(f"{path}: shorter than its index says. Has it changed during the run?")
        yield Genome(path, content, entries)
