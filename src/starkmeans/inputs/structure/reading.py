"""One file's segments or rearrangements."""

from collections.abc import Iterable

import numpy as np

from starkmeans.channels import COPY_NUMBERS
from starkmeans.errors import InputError, listed
from starkmeans.inputs.call_formats.call_tables import SampleTable
from starkmeans.inputs.call_formats.detection import Layout
from starkmeans.inputs.call_formats.structural_columns import is_allele_specific
from starkmeans.inputs.call_formats.vcf_samples import sample_columns
from starkmeans.inputs.calls.ledger import Ledger
from starkmeans.inputs.calls.mutations import Mutations
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.reading import FileCalls, doubts_of
from starkmeans.inputs.calls.reference import Reference
from starkmeans.inputs.files.arrow import Coded
from starkmeans.inputs.genome.intervals import contig_key
from starkmeans.inputs.structure.bedpe import BedpeReader
from starkmeans.inputs.structure.breakends import BreakendReader
from starkmeans.inputs.structure.junctions import ends_of
from starkmeans.inputs.structure.rows import ContigNumbers, Rows
from starkmeans.inputs.structure.segments import SegmentReader


def check_segments(layout: Layout) -> None:
    """Refuse a file of copy numbers that does not hold what CN48 needs."""
    needs = "CN48 tells segments that have lost an allele from those that have not"
    fix = "Give the table of segments of a caller such as ASCAT, Battenberg, FACETS, Sequenza, PURPLE or ABSOLUTE"
    if layout.is_vcf and (layout.names or layout.head):
        raise InputError(f"{layout.path}: this VCF is not read as segments. {fix}.")
    if not layout.is_vcf and not is_allele_specific(layout.columns):
        given = listed(filter(None, map(layout.heading, ("total", "ratio", "major", "minor"))))
        raise InputError(
            f"{layout.path}: it has {given} alone, which is not allele-specific. A total copy number will not do, as "
            f"{needs}. {fix}, or one with the columns major and minor."
        )


def read_structure(layout: Layout, name: str, options: Options, reference: Reference) -> FileCalls:
    """`name` is the file's channel set."""
    ledger, contigs, notes, doubts = Ledger(), ContigNumbers(), [], []
    if layout.is_vcf:
        samples = sample_columns(layout, options.normals)
        from_vcf = BreakendReader(layout, samples, contigs, options, ledger)
        parts, sources, notes = list(from_vcf), list(samples.tumours.values()), samples.notes
        doubts = samples.doubts + doubts_of(layout, from_vcf)
    else:
        table = SampleTable(layout)
        from_table: Iterable[Rows] = (
            SegmentReader(table, contigs, ledger)
            if name == COPY_NUMBERS
            else BedpeReader(table, contigs, options, ledger)
        )
        parts, sources = list(from_table), table.sources
    if name != COPY_NUMBERS and (regions := reference.regions):
        keys = [contig_key(contig, reference.genome) for contig in contigs.numbers]
        for at, rows in enumerate(parts):
            inside = [regions.cover(Coded(keys, end.contig), end.position) for end in ends_of(rows)]
            ledger.add("outside_regions", rows["sample"][~(inside[0] | inside[1])])
            parts[at] = rows[inside[0] | inside[1]]
    return FileCalls(
        str(layout.path),
        sources,
        [ledger.of(number) for number in range(len(sources))],
        substitution_bounds=[],
        indel_bounds=[],
        contigs=dict.fromkeys(contigs.numbers, 0),
        unknown_contigs=[],
        kinds=[name],
        filter_words=dict(ledger.filter_words),
        repeats_calls=False,
        notes=notes,
        load=Mutations,
        doubts=doubts if any(map(len, parts)) else [],
        structural_set=name,
        is_table=not layout.is_vcf,
        rows=np.concatenate(parts) if parts else None,
    )
