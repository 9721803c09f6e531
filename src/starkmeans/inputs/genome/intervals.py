"""Stretches of the genome: the regions of a BED, and the transcripts of a GTF or GFF3."""

import logging
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from starkmeans.errors import InputError, listed, quoted, warn
from starkmeans.inputs.files.arrow import Coded, Codes, Flags, Ints
from starkmeans.inputs.files.rows import read_rows
from starkmeans.inputs.files.text import read_lines
from starkmeans.inputs.genome.bases import Genome, accession_advice, plain_name

logger = logging.getLogger(__name__)

_POSITION_BITS = 40
_FARTHEST = 2**_POSITION_BITS - 2
# GFF3 may give a feature's number in the Sequence Ontology in place of its name.
_FEATURES = {
    "transcript": r".*(transcript|RNA|_gene_segment)|SO:0000(234|673|185|655|253|252)",
    "part": r"exon|CDS|.*UTR|(start|stop)_codon|SO:0000(147|316|204|205)",
    "gene": r"(ncRNA_|protein_coding_)?gene|SO:0000704",
}
# NCBI gives genes that have no transcript the same stand-in, which would join them across all that lies between.
_TRANSCRIPT_ID = re.compile(r'\btranscript_id[ =]"*(?!unknown_transcript)([^";\n]+)')
_GENE_ID = re.compile(r'\bgene_id[ =]"*([^";\n]+)')
_ID, _PARENT = (re.compile(rf"(?:^|;) *{key}=([^;\n]+)") for key in ("ID", "Parent"))
_MANY_WITHOUT_STRAND = 0.1


@dataclass
class Intervals:
    """Intervals that do not overlap."""

    contigs: list[str]
    edges: Ints
    """Sorted, with the contig's number in the high bits: a first position, the one after the last, and so on."""

    @property
    def bases(self) -> int:
        return int((self.edges[1::2] - self.edges[::2]).sum())

    def cover(self, contigs: Coded, positions: Ints) -> Flags:
        """Contigs are named as `contig_key` names them."""
        numbers = {name: number for number, name in enumerate(self.contigs)}
        sites = (contigs.map(lambda name: numbers.get(name, -1), np.int64) << _POSITION_BITS) + positions.clip(
            0, _FARTHEST
        )
        return np.searchsorted(self.edges, sites, side="right") % 2 == 1

    def edges_on(self, contig: str) -> Ints:
        """Those of one contig, as positions."""
        start = (self.contigs.index(contig) if contig in self.contigs else -1) << _POSITION_BITS
        low, high = np.searchsorted(self.edges, [start, start + 2**_POSITION_BITS])
        return self.edges[low:high] - start

    def mask(self, contig: str, first: int, size: int) -> Flags:
        """Which of `size` positions from `first` are covered."""
        if contig not in self.contigs:
            return np.zeros(size, bool)
        start = (self.contigs.index(contig) << _POSITION_BITS) + first
        low, high = np.searchsorted(self.edges, [start, start + size - 1], side="right")
        return np.repeat(np.arange(low, high + 1) % 2 == 1, np.diff([0, *(self.edges[low:high] - start), size]))


class Transcripts(NamedTuple):
    forward: Intervals
    reverse: Intervals

    def strands(self, contigs: Coded, positions: Ints) -> Codes:
        """0 outside transcripts, 1 in a forward one, 2 in a reverse one, 3 in both."""
        return (self.forward.cover(contigs, positions) + 2 * self.reverse.cover(contigs, positions)).astype(np.uint8)


class _Span(NamedTuple):
    line: int
    contig: str
    first: int
    last: int
    strand: str = "."


def contig_key(name: str, genome: Genome | None) -> str:
    """One name for all spellings of a contig."""
    number = genome.find(name) if genome else -1
    return genome.names[number] if genome and number >= 0 else plain_name(name)


def read_regions(path: Path, genome: Genome | None) -> Intervals:
    # Padding takes a region over its contig's end, but not to beyond it.
    return _merged(_fitting(_bed_spans(path), path, genome, "regions", "first"), genome, ".")[0]


def read_transcripts(path: Path, genome: Genome | None) -> Transcripts:
    spans = list(_fitting(_transcript_spans(path), path, genome, "transcripts", "last"))
    if (without := sum(span.strand in ".?" for span in spans)) > _MANY_WITHOUT_STRAND * len(spans):
        warn(
            f"{path}: {without:,} of {len(spans):,} transcripts have no strand, so calls in them count as `N:`, "
            "outside transcripts. Set `transcripts` to a file with + or - in its seventh column."
        )
    return Transcripts(*_merged(spans, genome, "+-"))


def _bed_spans(path: Path) -> Iterator[_Span]:
    is_first = True
    for row in read_rows(path, limited=False):
        # Where spaces part the fields, the commas of a colour or of the blocks may have been taken for delimiters.
        has_spaces = len(row.cells) < 3 or len(row.cells[0].split()) > 2
        cells = " ".join(row.cells).split() if has_spaces else row.cells
        if cells[0].startswith("@"):
            raise InputError(f"{path}: this is an interval list, which counts from 1. Convert it to BED.")
        if row.is_comment or re.match(r"(track|browser)\b", cells[0]):
            continue
        is_header, is_first = is_first and len(cells) > 2 and "start" in cells[1].lower(), False
        if not is_header:
            start, end = _bounds(cells[1:3], path, row.line, "BED, which has chromosome, start and end")
            yield _Span(row.line, cells[0].strip(), start + 1, end)


def _transcript_spans(path: Path) -> Iterator[_Span]:
    """Each transcript's line; where it has none, the span of its exons; and each gene that has neither."""
    transcripts: set[str] = set()
    parents: set[str] = set()
    parts: dict[tuple[str, str, str], _Span] = {}
    genes: list[tuple[list[str], _Span]] = []
    has_more_than_genes = False
    for number, kind, cells in _features(path):
        attributes = cells[8] if len(cells) > 8 else ""
        if kind == "gene":
            genes.append((_names(attributes, _ID, _GENE_ID), _feature_span(cells, path, number)))
            continue
        has_more_than_genes = True
        owners = _names(attributes, _PARENT, _TRANSCRIPT_ID, _GENE_ID) if kind == "part" else []
        if owners and transcripts.issuperset(owners):
            continue
        span = _feature_span(cells, path, number)
        parents.update(_names(attributes, _PARENT, _GENE_ID))
        if kind == "transcript":
            transcripts.update(_names(attributes, _ID, _TRANSCRIPT_ID))
        if not owners:
            yield span
        for key in ((span.contig, span.strand, owner) for owner in owners):
            known = parts.get(key, span)
            parts[key] = span._replace(first=min(span.first, known.first), last=max(span.last, known.last))
    yield from parts.values()
    # Genes that no line can be told to belong to may well have transcripts.
    are_linked = bool(parents)
    yield from (span for name, span in genes if not has_more_than_genes or (are_linked and set(name) - parents))


def _features(path: Path) -> Iterator[tuple[int, str, list[str]]]:
    """The number, kind and cells of each line that is one of the `_FEATURES`."""
    kinds: dict[str, str | None] = {}
    for number, line in enumerate(read_lines(path), 1):
        if line.startswith(("##FASTA", ">")) and number > 1:
            break
        if line.startswith(("#", "track ", "browser ")) or line.isspace():
            continue
        cells = (line.replace('"', "") if line.startswith('"') else line).split("\t", 8)
        if len(cells) < 8:
            raise InputError(f"{path}, line {number}: not GTF or GFF3, which have nine columns with tabs. Repair it.")
        if (feature := cells[2].strip()) not in kinds:
            fitting = (kind for kind, names in _FEATURES.items() if re.fullmatch(names, feature, re.IGNORECASE))
            kinds[feature] = next(fitting, None)
        if kind := kinds[feature]:
            yield number, kind, cells


def _names(attributes: str, *keys: re.Pattern[str]) -> list[str]:
    """The values of the first of the keys that a line has."""
    for key in keys:
        if found := key.search(attributes):
            return found[1].strip().split(",")
    return []


def _feature_span(cells: list[str], path: Path, line: int) -> _Span:
    span = _Span(line, unquote(cells[0].strip()), *_bounds(cells[3:5], path, line, "GTF or GFF3"), cells[6].strip())
    if span.strand not in ("+", "-", ".", "?"):
        raise InputError(f"{path}, line {line}: the strand is {quoted(span.strand)}, not + or -. Repair it.")
    return span


def _bounds(cells: list[str], path: Path, line: int, kind: str) -> tuple[int, int]:
    try:
        start, end = map(float, cells)
        if start.is_integer() and end.is_integer() and 0 <= start <= end:
            return min(int(start), _FARTHEST), min(int(end), _FARTHEST)
    except ValueError:
        pass
    raise InputError(f"{path}, line {line}: no start and end ({listed(cells)}) as in {kind}. Repair the line.")


def _fitting(spans: Iterable[_Span], path: Path, genome: Genome | None, setting: str, end: str) -> Iterator[_Span]:
    """The spans on the genome's contigs. Those of another genome are refused."""
    numbers: dict[str, int] = {}
    placed = unplaced = 0
    for span in spans:
        if genome and span.contig not in numbers:
            numbers[span.contig] = genome.find(span.contig)
        if genome and numbers[span.contig] < 0:
            unplaced += 1
            continue
        # Builds differ in the mitochondrion's length even where all else is alike.
        length = genome.lengths[numbers[span.contig]] if genome else _FARTHEST
        if genome and getattr(span, end) > length and plain_name(span.contig) != "MT":
            raise InputError(
                f"{path}, line {span.line}: {span.first:,}-{span.last:,} lies past the end of {quoted(span.contig)} "
                f"in {genome.path} ({length:,} bases), so it is of another genome or build. "
                f"Set `{setting}` to a file for this genome."
            )
        placed += 1
        yield span
    unknown = [name for name, number in numbers.items() if number < 0]
    if 0 < unplaced <= placed:
        logger.info("%s: passed over, as on contigs that the genome lacks: %s.", path, listed(unknown, 3))
    elif genome and unplaced:
        advice = accession_advice(unknown, genome.names[:1]) or f"Is `{setting}` of another genome?"
        message = (
            f"{path}: {'most' if placed else 'all'} of its {setting} are on contigs ({listed(unknown, 3)}) that "
            f"{genome.path} lacks; it has {listed(genome.names, 3)}. {advice}"
        )
        if not placed:
            raise InputError(message)
        warn(message)
    if not placed:
        raise InputError(f"{path}: the file is empty, or holds no {setting}. Check `{setting}`.")


def _merged(spans: Iterable[_Span], genome: Genome | None, strands: str) -> list[Intervals]:
    """For each strand, the union of its spans."""
    keys: dict[str, int] = {}
    bases: dict[str, int] = {}
    bounds = {strand: array("q") for strand in strands}
    for span in spans:
        if span.contig not in bases:
            bases[span.contig] = keys.setdefault(contig_key(span.contig, genome), len(keys)) << _POSITION_BITS
        if span.strand in bounds:
            bounds[span.strand].extend((bases[span.contig] + span.first, bases[span.contig] + span.last + 1))
    merged = []
    for both in bounds.values():
        starts, ends = np.sort(np.array(both, np.int64).reshape(-1, 2), axis=0).T
        is_gap = starts[1:] > ends[:-1]
        edges = np.concatenate([starts[:1], starts[1:][is_gap], ends[:-1][is_gap], ends[-1:]])
        merged.append(Intervals(list(keys), np.sort(edges)))
    return merged
