"""A table's allele-specific copy-number segments, each with its channel of CN48 (Steele and others, 2022)."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from starkmeans.errors import quoted, warn
from starkmeans.inputs.call_formats.blocks import Block
from starkmeans.inputs.call_formats.call_tables import SampleTable, is_empty
from starkmeans.inputs.call_formats.detection import plain_heading
from starkmeans.inputs.call_formats.structural_columns import holds_estimates
from starkmeans.inputs.calls.ledger import Ledger
from starkmeans.inputs.files.arrow import Flags, Ints, coded
from starkmeans.inputs.files.numbers import parse_number
from starkmeans.inputs.structure.rows import ContigNumbers, Rows, rows_of

# The upper ends of the classes, which belong to them.
_LENGTHS = (100_000, 1_000_000, 10_000_000, 40_000_000)
_TOTALS = (1, 2, 4, 8)
_DELETION_LENGTHS = 3
_MOST_COPIES = 100_000

_Copies = NDArray[np.float64]
"""NaN where the table has none."""


def segment_channels(lengths: Ints, major: Ints, minor: Ints) -> Ints:
    """In canonical order: homozygous deletions, then five totals with loss of heterozygosity, and four without."""
    length, total = np.searchsorted(_LENGTHS, lengths), np.searchsorted(_TOTALS, major + minor)
    state = np.where(np.minimum(major, minor) == 0, total, total + len(_TOTALS))
    with_copies = _DELETION_LENGTHS + state * (len(_LENGTHS) + 1) + length
    return np.where(major + minor == 0, length.clip(max=_DELETION_LENGTHS - 1), with_copies)


class SegmentReader:
    def __init__(self, table: SampleTable, contigs: ContigNumbers, ledger: Ledger) -> None:
        self._table, self._contigs, self._ledger = table, contigs, ledger
        self._columns = table.layout.columns
        self._are_estimates = holds_estimates(plain_heading(table.layout.heading("major")))
        self._told: set[str] = set()

    def __iter__(self) -> Iterator[Rows]:
        for block in self._table.blocks(list(self._columns.values()), ("sample", "contig", "position", "end")):
            samples = self._table.samples(block)
            major, minor = self._alleles(block)
            self._ledger.add("no_copy_number", samples[np.isnan(major + minor)])
            yield self._segments(block, samples, major, minor, is_subclonal=False)
            if {"subclonal_major", "subclonal_minor"} <= self._columns.keys():
                subclonal = (self._copies(block, role) for role in ("subclonal_major", "subclonal_minor"))
                yield self._segments(block, samples, *subclonal, is_subclonal=True)

    def _segments(self, block: Block, samples: Ints, major: _Copies, minor: _Copies, *, is_subclonal: bool) -> Rows:
        is_known = ~np.isnan(major + minor)
        block = block.take(is_known)
        start, end = (block.places(self._columns[role]) for role in ("position", "end"))
        if (is_backwards := end < start).any():
            row = is_backwards.argmax()
            raise block.fault(row, f"the segment ends at {end[row]}, before its start at {start[row]}. Correct it.")
        return rows_of(
            sample=samples[is_known],
            line=block.lines,
            contig=self._contigs.of(block, block.cells[self._columns["contig"]]),
            position=start,
            end=end,
            channel=segment_channels(end - start, major[is_known].astype(int), minor[is_known].astype(int)),
            is_subclonal=np.full(len(block), is_subclonal),
        )

    def _alleles(self, block: Block) -> tuple[_Copies, _Copies]:
        """With a total and one allele, the other is the rest. A total under 2 leaves no doubt, whatever is missing."""
        major, minor = self._copies(block, "major"), self._copies(block, "minor")
        if self._are_estimates:
            return major, minor
        total, given = self._copies(block, "total"), np.fmax(major, minor)
        is_whole = ~np.isnan(major + minor)
        if (is_over := ~is_whole & (given > total)).any():
            row = is_over.argmax()
            raise block.fault(row, f"an allele has {given[row]:g} copies, but the total is {total[row]:g}. Correct it.")
        self._warn(
            block,
            is_whole & (abs(major + minor - total) > 0),
            "the alleles do not add up to the total, and the alleles are used",
        )
        given[np.isnan(given) & (total < 2)] = 0
        return np.where(is_whole, major, total - given), np.where(is_whole, minor, given)

    def _copies(self, block: Block, role: str) -> _Copies:
        if role not in self._columns:
            return np.full(len(block), np.nan)
        cells, heading = block.cells[self._columns[role]], quoted(self._table.layout.heading(role))
        try:
            copies = cells.cast(pa.float64()).to_numpy()
        except pa.ArrowInvalid:
            copies = coded(cells).map(parse_number, np.float64)
        lowest = -_MOST_COPIES if self._are_estimates else -0.5
        is_odd = ~((copies > lowest) & (copies < _MOST_COPIES))
        if is_odd.any() and (is_bad := is_odd & ~is_empty(cells)).any():
            row = is_bad.argmax()
            raise block.fault(
                row, f"{heading} is {quoted(cells[row].as_py())}, which is no copy number. Correct it, or write NA."
            )
        rounded = np.floor(copies + 0.5).clip(0)
        if not self._are_estimates and role != "total":
            self._warn(block, abs(rounded - copies) > 0, "a copy number is not whole, and all such are rounded")
        return rounded

    def _warn(self, block: Block, rows: Flags, cause: str) -> None:
        """Once for each cause, at its first line."""
        if rows.any() and cause not in self._told:
            self._told.add(cause)
            warn(str(block.fault(rows.argmax(), f"{cause}. Check that these are the columns of copy numbers.")))
