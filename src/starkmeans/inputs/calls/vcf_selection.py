"""The selection of a VCF's calls, by FILTER, INFO and the sample columns."""

import re
from collections.abc import Iterator

import numpy as np

from starkmeans.inputs.call_formats import verdicts
from starkmeans.inputs.call_formats.batches import Calls
from starkmeans.inputs.call_formats.detection import Layout
from starkmeans.inputs.call_formats.genotypes import FRACTION_KEYS, FRACTION_SOURCES, Genotypes
from starkmeans.inputs.call_formats.vcf import FORMAT, Records
from starkmeans.inputs.call_formats.vcf_samples import SampleColumns
from starkmeans.inputs.calls.ledger import Ledger
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.selection import Selector
from starkmeans.inputs.files.arrow import Flags, Ints, coded, numbers, taken

_MOST_CALLS = 2**16
# Wild type, germline, LOH, and changed after transcription.
_NOT_SOMATIC_CODES = ("0", "1", "3", "4")
# It writes 0/0 for a call that has under a fifth of the reads.
_PINDEL = re.compile(r"^##(source=|gdcWorkflow=.*Name=)pindel", re.IGNORECASE | re.MULTILINE)


class VcfSelector(Selector):
    genotypes = Genotypes

    def __init__(self, layout: Layout, options: Options, ledger: Ledger, samples: SampleColumns) -> None:
        super().__init__(layout, options, ledger, has_normal=bool(samples.normals or samples.normal_names))
        self._samples, defined = samples, verdicts.definitions(layout, "FORMAT")
        self._is_pindel = bool(_PINDEL.search(layout.meta))
        self._has_status = verdicts.is_of_origin(defined.get("SS"))
        self._unused = verdicts.in_format(layout, list(samples.tumours), ["GT", "FT", *["SS"] * self._has_status])
        self.annotations = verdicts.in_columns(layout, samples.annotations)
        if samples.normals:
            keys = {key for row in layout.head for cell in row.cells[FORMAT:][:1] for key in cell.split(":")}
            can_tell = self._uses_genotypes and bool(keys & {"GT", "AD", "LAD"})
            self.is_screened = can_tell or self.info_rules.has_seen_normal
        else:
            # DeepSomatic has the normal's reads in NAD, and a list of sites has only its name to go by.
            is_named_so = samples.last < 0 and "somatic" in layout.path.name.lower()
            self.is_screened = any(
                [samples.normal_names, self.info_rules.has_seen_normal, "NAD" in defined, is_named_so]
            )

    def __call__(self, records: Records) -> Iterator[Calls]:
        (sample, allele), alleles = self.kept(records), records.alleles
        for start in range(0, len(sample), _MOST_CALLS):
            part = slice(start, start + _MOST_CALLS)
            record = alleles.record[allele[part]]
            yield Calls(
                sample[part],
                records.contig.take(record),
                records.position[record],
                taken(records.ref, record),
                taken(alleles.alt, allele[part]),
            )

    def kept(self, records: Records) -> tuple[Ints, Ints]:
        """Each call's tumour, and its row of `records.alleles`."""
        samples, passed = self._samples, self._passes(records.filters)
        n_tumours = len(samples.tumours)
        self.filter_cells.update(records.filters.words)
        self._ledger.add_totals("filter", np.full(n_tumours, np.sum(~passed)))
        alleles = records.alleles.take(passed)
        if not passed.any() or not n_tumours:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        marks = self._marks(records.info)
        inherited = np.tile(marks.is_not_somatic[alleles.record], (n_tumours, 1))
        kept, carried = np.ones_like(inherited), np.ones_like(inherited)

        def skip(reason: str, which: Flags) -> None:
            self._ledger.add_totals(reason, np.count_nonzero(which & kept, axis=1))
            kept[which] = False

        tumours = None
        if samples.last >= 0:
            is_lone = samples.n_dna == 1
            keys = [*(verdict.name for verdict in self._unused), *(() if self.is_screened else FRACTION_SOURCES)]
            tumours = self.genotypes(
                records.block, list(samples.tumours), alleles, self._uses_genotypes and not is_lone, keys
            )
            status = tumours.words("SS") if self._has_status else None
            if self._uses_genotypes:
                is_called = marks.is_flagged[alleles.record] | self._is_pindel
                if status and is_lone:
                    is_called |= tumours.laid_out(status.map("2".__eq__))[0]
                carried = tumours.in_tumours(is_lone, is_called if is_lone else None)
            if not is_lone:
                self._note_company(carried[: samples.n_dna])
                skip("not_in_genotype", ~carried)
            if own_filters := tumours.words("FT"):
                skip("filter", tumours.laid_out(~self._passes(own_filters)))
            if status:
                inherited |= tumours.laid_out(status.map(_is_not_somatic))
        if samples.normals and self._uses_genotypes:
            normals = self.genotypes(records.block, list(samples.normals), alleles)
            in_normals = normals.in_normals(marks.is_cleared[alleles.record])
            for in_normal, its_tumours in zip(in_normals, samples.normals.values(), strict=True):
                inherited[its_tumours] |= in_normal
        skip("germline", inherited)
        skip("not_in_genotype", ~carried)

        sample, allele = np.nonzero(kept)
        in_annotations = [(verdict, coded(records.block.cells[at])) for at, verdict in self.annotations.items()]
        for verdict, words in marks.unused + in_annotations:
            self._note_objections(verdict, words.take(alleles.record[allele]))
        if tumours:
            self._note_fields(tumours, kept)
        elif not self.is_screened and (keys := [key for key in FRACTION_KEYS if key in self.info_rules.keys]):
            self._note_fractions(sample, numbers(verdicts.info_values(records.info, keys[0]))[alleles.record[allele]])
        if not self.is_screened:
            self._ledger.add("unscreened", sample)
        return sample, np.flatnonzero(passed)[allele]

    def _note_company(self, carried: Flags) -> None:
        """How each column's calls stand to the other columns'."""
        self._ledger.add_totals("of_others", np.count_nonzero(~carried & carried.any(axis=0), axis=1))
        if self._uses_genotypes and not self._samples.normals:
            self._ledger.add_totals("carried", np.count_nonzero(carried, axis=1))
            self._ledger.add_totals("carried_by_all", np.full(len(carried), np.count_nonzero(carried.all(axis=0))))

    def _note_fields(self, tumours: Genotypes, kept: Flags) -> None:
        is_kept, columns = tumours.of_pairs(kept)
        for verdict in self._unused:
            if words := tumours.words(verdict.name):
                self._note_objections(verdict, words.take(is_kept))
        if not self.is_screened:
            self._note_fractions(columns[is_kept], tumours.fractions()[is_kept])


def _is_not_somatic(status: str) -> bool:
    return status in _NOT_SOMATIC_CODES or verdicts.is_not_somatic(status)
