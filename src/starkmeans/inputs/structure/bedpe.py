"""The rearrangements of a BEDPE.

Its strands have two meanings in the field. To most callers, `+` says that the sequence before the breakend is kept, so
a deletion is `+` `-`. To BRASS, the strands are those of the joined sequence, so a deletion is `+` `+`.
"""

from collections.abc import Iterator

import numpy as np

from starkmeans.errors import quoted
from starkmeans.inputs.call_formats import verdicts
from starkmeans.inputs.call_formats.blocks import Block
from starkmeans.inputs.call_formats.call_tables import SampleTable, is_empty
from starkmeans.inputs.call_formats.structural_columns import INSERTION, INVERSION, NO_CLASS, SINGLE_BREAKEND, class_of
from starkmeans.inputs.calls.ledger import Ledger
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.selection import Selector
from starkmeans.inputs.files.arrow import Flags, Ints, coded, none_of, whole_numbers
from starkmeans.inputs.structure.junctions import Breakends, classes_of, junction_rows, sides_of
from starkmeans.inputs.structure.rows import ContigNumbers, Rows

STRAND_PAIRS = ("strands --", "strands -+", "strands +-", "strands ++")
"""In the ledger: the rearrangements that only their strands give a class, if nothing says what those mean."""

_LACKS_CLASS = (
    "both ends are on one chromosome, and neither a class nor two strands say what joins them. Give deletion, "
    "tandem-duplication or inversion in a column `svclass`."
)
_STRANDS = {"+": 1, "1": 1, "+1": 1, "-": 0, "-1": 0, "\N{MINUS SIGN}": 0}


class BedpeReader(Selector):
    def __init__(self, table: SampleTable, contigs: ContigNumbers, options: Options, ledger: Ledger) -> None:
        super().__init__(table.layout, options, ledger)
        self._table, self._contigs, self._columns = table, contigs, table.layout.columns
        self._is_brass, self._is_stated = options.bedpe_strands != "breakends", options.bedpe_strands != "auto"

    def __iter__(self) -> Iterator[Rows]:
        for block in self._table.blocks(list(self._columns.values()), ("sample", "position", "contig_2", "position_2")):
            samples, classes = self._table.samples(block), self._classes(block)
            kept = np.ones(len(block), bool)
            for reason, which in self._left_out(block, classes):
                self._ledger.add(reason, samples[which & kept])
                kept &= ~which
            yield self._junctions(block.take(kept), samples[kept], classes[kept])

    def _left_out(self, block: Block, classes: Ints) -> Iterator[tuple[str, Flags]]:
        cells = {role: block.cells[column] for role, column in self._columns.items()}
        if "filter" in cells:
            yield "filter", ~(self._passes(coded(cells["filter"])) | is_empty(cells["filter"]))
        if "status" in cells:
            yield "germline", coded(cells["status"]).map(verdicts.is_not_somatic)
        yield "insertion", classes == INSERTION
        # An end that is not known has a dot for its chromosome, and -1 for its position.
        one, other = (
            is_empty(cells[f"contig{end}"]) & (whole_numbers(cells[f"position{end}"]) <= 0) for end in ("", "_2")
        )
        yield "single_breakend", (classes == SINGLE_BREAKEND) | (one ^ other)

    def _junctions(self, block: Block, samples: Ints, classes: Ints) -> Rows:
        (one, has_strand), (other, has_strand_2) = self._breakends(block, ""), self._breakends(block, "_2")
        is_within, has_strands = one.contig == other.contig, has_strand & has_strand_2
        has_class = is_within & (classes != NO_CLASS) & (classes <= INVERSION)
        if (is_unknown := is_within & ~has_class & ~has_strands).any():
            raise block.fault(is_unknown.argmax(), _LACKS_CLASS)

        as_brass = other._replace(keeps_left=~other.keeps_left)
        fits, fits_brass = (has_class & has_strands & (classes_of(one, end) == classes) for end in (other, as_brass))
        if fits.sum() != fits_brass.sum():
            self._is_brass, self._is_stated = fits_brass.sum() > fits.sum(), True
        if not self._is_stated:
            pairs = np.where(is_within & ~has_class, 2 * one.keeps_left + other.keeps_left, -1)
            for pair, name in enumerate(STRAND_PAIRS):
                self._ledger.add(name, samples[pairs == pair])
        other, by_class = (as_brass, ~fits_brass) if self._is_brass else (other, ~fits)
        sides = sides_of(classes, one.precede(other))
        ends = (
            end._replace(keeps_left=np.where(has_class & by_class, side, end.keeps_left))
            for end, side in zip((one, other), sides, strict=True)
        )
        return junction_rows(samples, block.lines, *ends)

    def _breakends(self, block: Block, suffix: str) -> tuple[Breakends, Flags]:
        """With `+` as `keeps_left`, and which have a strand."""
        contigs = self._contigs.of(block, block.cells[self._columns[f"contig{suffix}"]])
        positions = block.places(self._columns[f"position{suffix}"]) + 1
        if f"strand{suffix}" not in self._columns:
            return Breakends(contigs, positions, none_of(len(block))), none_of(len(block))
        cells = block.cells[self._columns[f"strand{suffix}"]]
        strands = coded(cells).map(lambda word: _STRANDS.get(word, -1), np.int64)
        if (strands < 0).any() and (is_bad := (strands < 0) & ~is_empty(cells)).any():
            row = is_bad.argmax()
            raise block.fault(row, f"the strand is {quoted(cells[row].as_py())}, and neither + nor -. Correct it.")
        return Breakends(contigs, positions, strands == 1), strands >= 0

    def _classes(self, block: Block) -> Ints:
        if "class" not in self._columns:
            return np.full(len(block), NO_CLASS)
        cells = block.cells[self._columns["class"]]
        classes = coded(cells).map(class_of, np.int64)
        if (is_odd := (classes == NO_CLASS) & ~is_empty(cells)).any():
            row = is_odd.argmax()
            raise block.fault(
                row,
                f"the class {quoted(cells[row].as_py())} is none of deletion, tandem-duplication, inversion, "
                "translocation and insertion. Correct it, or empty the cell to go by the strands.",
            )
        return classes
