"""How many reads of each sample column support a junction. Its callers have keys of their own in the place of AD."""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from starkmeans.inputs.call_formats.blocks import Block
from starkmeans.inputs.call_formats.genotypes import Genotypes
from starkmeans.inputs.call_formats.vcf import Alleles
from starkmeans.inputs.files.arrow import Ints, Pieces, Text, matches, whole_numbers
from starkmeans.inputs.structure.alleles import SINGLE_BREAKEND_ALLELE

# The reads of a junction, and those of the reference: GRIDSS's, Delly's and LUMPY's keys.
_SUPPORT = {("VF",): ("REF",), ("DV", "RV"): ("DR", "RR"), ("SU",): ()}
# Manta has both numbers in each of these, as in AD.
_PAIRED_SUPPORT = ("PR", "SR")
_KEYS = (*(key for pair in _SUPPORT.items() for keys in pair for key in keys), *_PAIRED_SUPPORT)


class JunctionGenotypes(Genotypes):
    def __init__(
        self,
        block: Block,
        columns: Sequence[int],
        alleles: Alleles,
        skips_reference: bool = True,
        more_keys: Collection[str] = (),
    ) -> None:
        super().__init__(block, columns, alleles, skips_reference, [*more_keys, *_KEYS])
        self._is_single = matches(alleles.alt, SINGLE_BREAKEND_ALLELE)[self._pairs[1]]

    def _allele_reads(self) -> Ints:
        # These keys count no reads of a single breakend.
        return np.where(self._is_single, -1, self._support[0])

    def _ref_reads(self) -> Ints:
        return self._support[1]

    @cached_property
    def _support(self) -> tuple[Ints, Ints]:
        for keys, reference_keys in _SUPPORT.items():
            if fields := self._fields(keys):
                return self._summed(fields), self._summed(self._fields(reference_keys))
        pairs = [Pieces(field, ",") for field in self._fields(_PAIRED_SUPPORT)]
        if pairs := [pair for pair in pairs if (pair.counts == 2).any()]:
            of_reference, reads = ([pair.at(np.full(len(pair.counts), at)) for pair in pairs] for at in (0, 1))
            return self._summed(reads), self._summed(of_reference)
        return super()._allele_reads(), super()._ref_reads()

    def _fields(self, keys: Sequence[str]) -> list[Text]:
        return [field for key in keys if (field := self._field(key)) is not None]

    def _summed(self, fields: list[Text]) -> Ints:
        """-1 where none is a number."""
        reads = np.array([np.full(len(self._is_single), -1), *map(whole_numbers, fields)])
        return np.where(reads.max(axis=0) < 0, -1, reads.clip(0).sum(axis=0))
