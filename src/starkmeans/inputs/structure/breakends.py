"""The rearrangements of a VCF: each tumour's own, with the two breakends of a junction counted once."""

from collections.abc import Iterator

import numpy as np

from starkmeans.inputs.call_formats.detection import VCF_COLUMNS, Layout
from starkmeans.inputs.call_formats.vcf import read_records
from starkmeans.inputs.call_formats.vcf_samples import SampleColumns
from starkmeans.inputs.calls.ledger import Ledger
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.vcf_selection import VcfSelector
from starkmeans.inputs.structure.alleles import first_values, junctions_in
from starkmeans.inputs.structure.junctions import junction_rows
from starkmeans.inputs.structure.rows import ContigNumbers, Rows
from starkmeans.inputs.structure.support import JunctionGenotypes

_ID, _INFO = 2, VCF_COLUMNS["info"]


class BreakendReader(VcfSelector):
    genotypes = JunctionGenotypes

    def __init__(
        self, layout: Layout, samples: SampleColumns, contigs: ContigNumbers, options: Options, ledger: Ledger
    ) -> None:
        super().__init__(layout, options, ledger, samples)
        self._layout, self._contigs = layout, contigs

    @property
    def doubts(self) -> list[str]:
        is_somatic = "SOMATIC" in self.info_rules.keys or "somatic" in self._layout.path.name.lower()
        if is_somatic or self.is_screened or self._samples.normals or self._samples.last < 0:
            return super().doubts
        return [
            *super().doubts,
            "no normal has screened these rearrangements, so most may be germline. If a column is the normal, name it "
            "in `normals`.",
        ]

    def __iter__(self) -> Iterator[Rows]:
        """All at once, as a breakend's mate may come at the file's end."""
        parts, names, mates, in_file = [], [], [], set()
        for records in read_records(self._layout, self._samples, self.info_rules, [_ID, _INFO, *self.annotations]):
            # A faulty record is refused whether or not it passes.
            junctions, (samples, kept) = junctions_in(records, self._contigs), self.kept(records)
            for reason, which in junctions.left_out.items():
                self._ledger.add(reason, samples[which[kept]])
                samples, kept = samples[~which[kept]], kept[~which[kept]]
            cells, record = records.block.cells, records.alleles.record[kept]
            ends = junctions.one.take(kept), junctions.other.take(kept)
            parts.append(junction_rows(samples, records.block.lines[record], *ends))
            names += cells[_ID].take(record).to_pylist()
            mates += first_values(cells[_INFO].take(record), "MATEID", "PARID").to_pylist()
            in_file.update(cells[_ID].to_pylist())
        if parts:
            yield self._without_mates(np.concatenate(parts), names, mates, in_file - {"", "."})

    def _without_mates(self, rows: Rows, names: list[str], mates: list[str], in_file: set[str]) -> Rows:
        """A junction counts by its lower breakend, and only if the other was kept too, or is not in the file.

        Mates go by their IDs here, as a caller may place them a few bases apart. Those without are matched later.
        """
        samples, contigs = rows["sample"].tolist(), list(self._contigs.numbers)
        # By the contigs' names, so that the order of the records does not matter.
        places = [(contigs[at], position) for at, position in rows[["contig", "position"]].tolist()]
        kept = dict(zip(zip(samples, names, strict=True), places, strict=True))
        has_failed, is_second = np.zeros(len(rows), bool), np.zeros(len(rows), bool)
        for row, (sample, name, mate) in enumerate(zip(samples, names, mates, strict=True)):
            if place := kept.get((sample, mate)) if mate in in_file else None:
                is_second[row] = (place, mate) < (places[row], name)
            else:
                has_failed[row] = mate in in_file
        self._ledger.add("failed_mate", rows["sample"][has_failed])
        self._ledger.add("mate", rows["sample"][is_second])
        return rows[~(has_failed | is_second)]
