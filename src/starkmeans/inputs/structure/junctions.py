"""A rearrangement as the junction of two breakends, and its channel of SV32 (Nik-Zainal and others, 2016)."""

from typing import NamedTuple

import numpy as np

from starkmeans.inputs.call_formats.structural_columns import DELETION, DUPLICATION, INVERSION
from starkmeans.inputs.files.arrow import Flags, Ints
from starkmeans.inputs.structure.rows import Rows, rows_of

SHORTEST = 1_000
ENDS = ("contig", "position", "keeps_left", "contig_2", "position_2", "keeps_left_2")
"""The fields that tell one junction from another."""

# The upper ends of the classes, which belong to them.
_LENGTHS = (10_000, 100_000, 1_000_000, 10_000_000)
_TRANSLOCATION = 3 * (len(_LENGTHS) + 1)


class Breakends(NamedTuple):
    contig: Ints
    position: Ints
    keeps_left: Flags
    """Whether the sequence that is joined lies before the position, as at the start of a deletion."""

    def take(self, rows: Ints) -> "Breakends":
        return Breakends(self.contig[rows], self.position[rows], self.keeps_left[rows])

    def precede(self, others: "Breakends") -> Flags:
        return (self.contig < others.contig) | ((self.contig == others.contig) & (self.position <= others.position))


def junction_rows(sample: Ints, line: Ints, one: Breakends, other: Breakends) -> Rows:
    return rows_of(sample=sample, line=line, **dict(zip(ENDS, (*one, *other), strict=True)))


def ends_of(rows: Rows) -> tuple[Breakends, Breakends]:
    return Breakends(*(rows[name] for name in ENDS[:3])), Breakends(*(rows[name] for name in ENDS[3:]))


def in_order(rows: Rows) -> tuple[Rows, Flags]:
    """With each junction's lower end first, and which were written the other way round."""
    one, other = ends_of(rows)
    is_reversed, ordered = ~one.precede(other), rows.copy()
    for name, values in zip(ENDS, (*other, *one), strict=True):
        ordered[name][is_reversed] = values[is_reversed]
    return ordered, is_reversed


def sides_of(classes: Ints, are_in_order: Flags) -> tuple[Flags, Flags]:
    """`keeps_left` of the two ends of a deletion, a tandem duplication or an inversion."""
    lower, upper = classes != DUPLICATION, classes != DELETION
    return np.where(are_in_order, lower, upper), np.where(are_in_order, upper, lower)


def classes_of(one: Breakends, other: Breakends) -> Ints:
    """Of junctions within a chromosome."""
    is_deletion = one.keeps_left == one.precede(other)
    return np.where(one.keeps_left == other.keeps_left, INVERSION, np.where(is_deletion, DELETION, DUPLICATION))


def junction_channels(rows: Rows, is_clustered: Flags) -> Ints:
    """-1 for one that is too short."""
    one, other = ends_of(rows)
    lengths, is_within = abs(other.position - one.position), one.contig == other.contig
    within = classes_of(one, other) * (len(_LENGTHS) + 1) + np.searchsorted(_LENGTHS, lengths)
    channels = np.where(is_within, within, _TRANSLOCATION) + ~is_clustered * (_TRANSLOCATION + 1)
    return np.where(is_within & (lengths < SHORTEST), -1, channels)
