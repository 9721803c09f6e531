"""What a VCF's sample columns say about each ALT allele."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from starkmeans.errors import quoted
from starkmeans.inputs.call_formats.blocks import Block
from starkmeans.inputs.call_formats.vcf import FORMAT, Alleles
from starkmeans.inputs.call_formats.vcf_samples import GENOTYPE
from starkmeans.inputs.files.arrow import (
    Coded,
    Flags,
    Ints,
    Pieces,
    Text,
    coded,
    matches,
    numbers,
    raw,
    spread,
    taken,
    whole_numbers,
)

_LACKS, _HAS, _MISSING, _NOT_GIVEN = range(4)
_UNPHASED, _PHASED = np.frombuffer(b"0/0:0|0:", "<u4")
_KEYS = ("GT", "AD", "LAA", "LAD", "FT", "SS")
FRACTION_KEYS = ("AF", "VAF", "FA", "FREQ", "VF")
# Other callers' reads of the allele, with those of REF (freebayes, Ion Torrent) or of all alleles (Platypus).
_WITH_REF, _WITH_ALL = {"AO": "RO"}, {"NV": "NR"}
FRACTION_SOURCES = (*FRACTION_KEYS, *_WITH_REF, *_WITH_REF.values(), *_WITH_ALL, *_WITH_ALL.values(), "DP4")
_NO_PLACE, _NOT_LOCAL = -1, -2
# A normal without a genotype carries an allele that has this many of its reads. A trace of tumour has fewer.
_GERMLINE_READS, _GERMLINE_SHARE = 3, 0.25


class Genotypes:
    """Of pairs of a column and an allele. With `skips_reference`, only of those whose cell does not begin with 0/0."""

    def __init__(
        self,
        block: Block,
        columns: Sequence[int],
        alleles: Alleles,
        skips_reference: bool = True,
        more_keys: Collection[str] = (),
    ) -> None:
        self._block, self._shape = block, (len(columns), len(alleles.record))
        formats, cells = coded(block.cells[FORMAT]), pa.concat_arrays([block.cells[column] for column in columns])
        is_telling = np.ones((len(columns), len(block)), bool)
        if skips_reference:
            begins_with_genotype = formats.map(lambda text: text.split(":")[0] == "GT")
            is_telling = ~(_is_reference(cells).reshape(is_telling.shape) & begins_with_genotype)
        self._pairs = column, allele = np.nonzero(is_telling[:, alleles.record])
        self._record, self._number = alleles.record[allele], alleles.number[allele]
        self._in_record, self._formats = alleles.in_record[allele], formats.take(self._record)
        self._cells = taken(cells, column * len(block) + self._record)
        keys = [text.split(":") for text in formats.words]
        wanted = {*_KEYS, *more_keys}
        last = max((place for names in keys for place, name in enumerate(names) if name in wanted), default=0)
        self._pieces = Pieces(self._cells, ":", last + 1)

    def in_tumours(self, is_lone: bool, is_called: Flags | None = None) -> Flags:
        """GT decides, unless AD gives the allele no reads. Without GT, AD does; with neither, a lone column has it.

        For the alleles that are called somatic in so many words, AD overrules a GT that lacks them.
        """
        stated, reads = self._stated(), self._reads
        carried = (stated == _HAS) | (stated == _NOT_GIVEN) | ((stated == _MISSING) & is_lone)
        may_have = stated != _LACKS
        if is_called is not None:
            may_have |= is_called[self._pairs[1]] & (self._in_record == 1)
        return self.laid_out(np.where(reads < 0, carried, (reads > 0) & may_have))

    def in_normals(self, is_cleared: Flags) -> Flags:
        """GT decides, but reads do for the alleles that the caller has cleared: VarDict writes 0/1 for a stray read."""
        stated, reads = self._stated(), self._reads
        stated[is_cleared[self._pairs[1]] & (stated == _HAS) & (reads >= 0)] = _MISSING
        many = is_inherited(reads, self._ref_reads())
        return self.laid_out(np.where(stated == _HAS, reads != 0, many & (stated != _LACKS)))

    def fractions(self) -> NDArray[np.float64]:
        """The share of each pair's reads that have the allele, or NaN. `more_keys` must hold `FRACTION_SOURCES`."""
        fractions = fraction_of(self._reads, self._ref_reads())
        if np.isnan(fractions).any():
            for other in self._other_fractions():
                fractions = np.where(np.isnan(fractions) & (self._in_record == 1), other, fractions)
        return fractions

    def of_pairs(self, table: Flags) -> tuple[Flags, Ints]:
        """The entries of a table of columns by alleles, and their columns."""
        return table[self._pairs], self._pairs[0]

    def words(self, key: str) -> Coded | None:
        """A field with few values, for each pair, if any has it."""
        field = self._field(key)
        return None if field is None else coded(field)

    def laid_out(self, of_pairs: Flags) -> Flags:
        """In the shape (columns, alleles)."""
        table = np.zeros(self._shape, bool)
        table[self._pairs] = of_pairs
        return table

    def _places(self, key: str) -> Ints:
        """Where FORMAT has the key, or -1."""
        return self._formats.map(lambda text: keys.index(key) if key in (keys := text.split(":")) else -1, np.int64)

    def _field(self, key: str) -> Text | None:
        places = self._places(key)
        return self._pieces.at(places) if (places >= 0).any() else None

    def _other_fractions(self) -> Iterator[NDArray[np.float64]]:
        fields = {key: field for key in FRACTION_SOURCES if (field := self._field(key)) is not None}
        yield from (numbers(fields[key]) for key in FRACTION_KEYS if key in fields)
        for own, other in (_WITH_REF | _WITH_ALL).items():
            if own in fields and other in fields:
                reads, others = whole_numbers(fields[own]), whole_numbers(fields[other])
                yield fraction_of(reads, others if own in _WITH_REF else others - reads)
        if "DP4" in fields:
            yield fraction_of_strands(fields["DP4"])

    def _stated(self) -> NDArray[np.uint8]:
        """What GT says."""
        stated = np.zeros(len(self._record), np.uint8)
        if genotypes := self.words("GT"):
            meanings = np.full((len(genotypes.words), self._in_record.max() + 1), _LACKS, np.uint8)
            for code, word in enumerate(genotypes.words):
                if word not in ("", "NA") and not GENOTYPE.fullmatch(word):
                    record = self._record[genotypes.codes == code].min()
                    raise self._block.fault(record, f"the genotype {quoted(word)} is not valid VCF. Repair the record.")
                named = [int(number[:9]) for number in re.findall("[0-9]+", word)]
                meanings[code, [number for number in named if number < meanings.shape[1]]] = _HAS
                if not named:
                    meanings[code] = _MISSING
            stated = meanings[genotypes.codes, self._number]
        without = self._places("GT") < 0
        stated[without] = _NOT_GIVEN
        if without.any() and self._shape[0] > 1:
            # Merging leaves nothing but dots in the columns of the samples that lack a call.
            stated[matches(self._cells, "^[.:,]*$") & without] = _MISSING
        return stated

    @cached_property
    def _reads(self) -> Ints:
        """Those of the allele, or -1."""
        return self._allele_reads()

    def _allele_reads(self) -> Ints:
        reads = np.full(len(self._record), -1)
        for pieces, place in self._depths:
            reads = np.where(reads < 0, np.where(place == _NOT_LOCAL, 0, whole_numbers(pieces.at(place))), reads)
        return reads

    def _ref_reads(self) -> Ints:
        reads = np.full(len(self._record), -1)
        for pieces, place in self._depths:
            reads = np.where(reads < 0, whole_numbers(pieces.at(np.where(place > 0, 0, _NO_PLACE))), reads)
        return reads

    @cached_property
    def _depths(self) -> list[tuple[Pieces, Ints]]:
        """The numbers in AD and in LAD, with the place of the allele's among them."""
        depths, number, in_record = [], self._number, self._in_record
        if (field := self._field("AD")) is not None:
            pieces = Pieces(field, ",")
            # VarScan's AD leaves out REF's reads.
            lacks_ref = (pieces.counts == in_record) & ((in_record == 1) | (self._places("RD") >= 0))
            place = np.where(pieces.counts == in_record + 1, number, np.where(lacks_ref, number - 1, _NO_PLACE))
            depths.append((pieces, place))
        if (field := self._field("LAD")) is not None and (local := self._field("LAA")) is not None:
            pieces = Pieces(field, ",")
            depths.append((pieces, self._local_places(pieces, Pieces(local, ","))))
        return depths

    def _local_places(self, depths: Pieces, local: Pieces) -> Ints:
        """LAD has the reads of REF, and then of the alleles that LAA lists."""
        (pair, place), listed = spread(local.counts), whole_numbers(local.all)
        places, is_ours = np.full(len(local.counts), _NOT_LOCAL), listed == self._number[pair]
        places[pair[is_ours]] = place[is_ours] + 1
        fits = depths.counts == np.bincount(pair[listed > 0], minlength=len(places)) + 1
        return np.where(fits & (whole_numbers(depths.at(np.zeros_like(places))) >= 0), places, _NO_PLACE)


def is_inherited(reads: NDArray[Any], ref_reads: NDArray[Any]) -> Flags:
    """By a normal's reads."""
    return (ref_reads >= 0) & (reads >= _GERMLINE_READS) & (reads >= _GERMLINE_SHARE * (reads + ref_reads))


def fraction_of(reads: NDArray[Any], ref_reads: NDArray[Any]) -> NDArray[np.float64]:
    return np.where((reads > 0) & (ref_reads >= 0), reads / np.maximum(reads + ref_reads, 1), np.nan)


def fraction_of_strands(cells: Text) -> NDArray[np.float64]:
    """DP4 has REF's reads on the two strands, and then ALT's."""
    pieces = Pieces(cells, ",")
    reads = np.array([whole_numbers(pieces.at(np.full(len(cells), place))) for place in range(4)])
    return fraction_of(reads[2:].sum(axis=0), reads[:2].sum(axis=0))


def _is_reference(cells: Text) -> Flags:
    """Most cells of a normal, and of a cohort's VCF, are so. Telling them by four bytes saves splitting them."""
    text, bounds = raw(cells)
    if len(text) < 4:
        return np.zeros(len(cells), bool)
    words = np.ndarray((len(text) - 3,), "<u4", text, strides=(1,))
    starts, sizes = bounds[:-1], np.diff(bounds)
    first = words[starts.clip(max=len(words) - 1)]
    first = np.where(sizes == 3, first & 0xFFFFFF | ord(":") << 24, first)
    is_whole = (sizes >= 3) & (starts < len(words))
    return is_whole & ((first == _UNPHASED) | (first == _PHASED))
