"""The junction that a VCF's ALT allele stands for. It is a breakend, a symbolic allele, or a whole sequence."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from starkmeans.errors import quoted
from starkmeans.inputs.call_formats.blocks import Block
from starkmeans.inputs.call_formats.detection import VCF_COLUMNS
from starkmeans.inputs.call_formats.structural_columns import (
    INSERTION,
    INVERSION,
    NO_CLASS,
    TRANSLOCATION,
    class_of,
)
from starkmeans.inputs.call_formats.vcf import Records
from starkmeans.inputs.call_formats.verdicts import info_values
from starkmeans.inputs.files.arrow import Flags, Ints, Text, coded, flags, lengths, matches, whole_numbers
from starkmeans.inputs.structure.junctions import Breakends, sides_of
from starkmeans.inputs.structure.rows import ContigNumbers

SINGLE_BREAKEND_ALLELE = r"^(\.[A-Za-z]+|[A-Za-z]+\.)$"

_MATE = r"(?P<contig>[^\[\]]+):(?P<position>\d{1,10})"
_BREAKEND = rf"^(?P<before>[A-Za-z.]*)(?P<opens>[\[\]]){_MATE}(?P<closes>[\[\]])(?P<after>[A-Za-z.]*)$"
_SMALLEST = 50
"""A change of fewer bases that is written out is an indel."""


class Junctions(NamedTuple):
    """With a row for each allele."""

    one: Breakends
    other: Breakends
    left_out: dict[str, Flags]
    """Those that are no junction, under the first of these reasons that holds."""


class _Stated(NamedTuple):
    """What one way of writing says, for the rows that are written so."""

    rows: Flags
    contig_2: Text
    position_2: Ints
    keeps_left: Flags
    keeps_left_2: Flags


def junctions_in(records: Records, contigs: ContigNumbers) -> Junctions:
    record, alt = records.alleles.record, records.alleles.alt
    block = replace(records.block, lines=records.block.lines[record])
    contig, info = (records.block.cells[VCF_COLUMNS[role]].take(record) for role in ("contig", "info"))
    position, ref_size = records.position[record], lengths(records.ref)[record]
    _refuse(block, alt, position < 0, "has a POS below 0")

    is_sequence = matches(alt, "^[A-Za-z]+$")
    growth = (lengths(alt) - ref_size) * is_sequence
    classes = coded(alt).map(lambda word: class_of(word) if word.startswith("<") else NO_CLASS, np.int64)
    is_junction = growth <= -_SMALLEST
    contig_2, position_2 = contig, position + ref_size - 1
    left, left_2 = np.ones(len(alt), bool), np.zeros(len(alt), bool)
    for stated in (_breakends(block, alt), _symbolic(block, alt, classes, contig, position, info)):
        is_junction |= stated.rows
        contig_2 = pc.if_else(stated.rows, stated.contig_2, contig_2)
        position_2 = np.where(stated.rows, stated.position_2, position_2)
        left = np.where(stated.rows, stated.keeps_left, left)
        left_2 = np.where(stated.rows, stated.keeps_left_2, left_2)
    left_out = {
        "single_breakend": matches(alt, SINGLE_BREAKEND_ALLELE),
        "insertion": (classes == INSERTION) | (growth >= _SMALLEST),
        "substitution": is_sequence & (growth == 0),
        "indel": is_sequence & ~is_junction,
        "other_allele": ~is_junction,
    }
    one = Breakends(contigs.of(block, contig), position, left)
    return Junctions(one, Breakends(contigs.of(block, contig_2), position_2, left_2), left_out)


def first_values(info: Text, key: str, other_key: str) -> Text:
    values = info_values(info, key)
    return pc.if_else(lengths(values) > 0, values, info_values(info, other_key))


def _breakends(block: Block, alt: Text) -> _Stated:
    found = pc.extract_regex(alt, _BREAKEND)
    parts = {part.name: pc.struct_field(found, part.name).fill_null("") for part in found.type}
    has_bases_before = lengths(parts["before"]) > 0
    is_whole = (has_bases_before != (lengths(parts["after"]) > 0)) & flags(pc.equal(parts["opens"], parts["closes"]))
    _refuse(block, alt, matches(alt, r"[\[\]]") & ~is_whole, "is no breakend such as N[chr2:321[")
    # A mate in angle brackets is on an assembled contig, which has no place in the genome.
    rows = is_whole & ~flags(pc.starts_with(parts["contig"], "<"))
    position, keeps_left_2 = whole_numbers(parts["position"]), flags(pc.equal(parts["opens"], "]"))
    return _Stated(rows, parts["contig"], position, has_bases_before, keeps_left_2)


def _symbolic(block: Block, alt: Text, classes: Ints, contig: Text, position: Ints, info: Text) -> _Stated:
    rows = (classes != NO_CLASS) & (classes <= TRANSLOCATION)
    # INFO is long, and most of a file may be breakends.
    info = pc.if_else(rows, info, "")
    stated_contig, stated_end = info_values(info, "CHR2"), first_values(info, "POS2", "END")
    _refuse(block, alt, (classes == TRANSLOCATION) & (lengths(stated_contig) == 0), "has no CHR2 in INFO")
    contig_2 = pc.if_else(lengths(stated_contig) > 0, stated_contig, contig)
    sizes = whole_numbers(pc.ascii_ltrim(info_values(info, "SVLEN"), "-"))
    ends = np.where((lengths(stated_end) == 0) & (sizes >= 0), position + sizes, whole_numbers(stated_end))
    _refuse(block, alt, rows & (ends < 0), "has no number as END or SVLEN in INFO")
    _refuse(
        block,
        alt,
        rows & (classes != TRANSLOCATION) & flags(pc.equal(contig, contig_2)) & (ends < position),
        "ends before its POS",
    )
    left, left_2 = sides_of(classes, np.ones(len(alt), bool))
    # Delly's CT and Manta's INV5 say which of an inversion's two junctions it is.
    left &= ~((classes >= INVERSION) & matches(info, "(^|;)(CT=5to.|INV5)(;|$)"))
    left_2 &= ~((classes >= INVERSION) & matches(info, "(^|;)(CT=.to5|INV5)(;|$)"))
    return _Stated(rows, contig_2, ends, left, left_2)


def _refuse(block: Block, alt: Text, is_bad: Flags, cause: str) -> None:
    if is_bad.any():
        raise block.fault(is_bad.argmax(), f"{quoted(alt[is_bad.argmax()].as_py())} {cause}. Repair the record.")
