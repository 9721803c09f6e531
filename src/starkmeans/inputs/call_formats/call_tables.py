"""The rows of a MAF, an ICGC file, SigProfiler's simple text or any other table of calls."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from starkmeans.errors import quoted, warn
from starkmeans.inputs.call_formats.batches import Source
from starkmeans.inputs.call_formats.blocks import GROUPED, Block, read_blocks
from starkmeans.inputs.call_formats.cosmic_exports import LOCUS, spelled_out
from starkmeans.inputs.call_formats.detection import ZERO_BASED, Layout, plain_heading
from starkmeans.inputs.call_formats.file_names import sample_name_of
from starkmeans.inputs.call_formats.verdicts import Verdict, in_table
from starkmeans.inputs.files.arrow import (
    Coded,
    Flags,
    Ints,
    Text,
    blanks,
    coded,
    flags,
    holds,
    lengths,
    matches,
    none_of,
    numbers,
    whole_numbers,
)
from starkmeans.inputs.genome.bases import Genome
from starkmeans.names import clean_name

EMPTY = ["", ".", "NA", "N/A", "NAN", "NULL", "#N/A"]
_VCF_FLANK = 5
# What stands for the matched normal where there is none.
_NO_NORMAL = re.compile(r"|\.|-|n/?a|nan|null|none|normal|unknown|.*(pool|unmatched).*", re.IGNORECASE)


@dataclass
class Rows:
    block: Block
    sample: Ints
    cells: dict[str, Text]
    """By role. Alleles are in upper case, and empty where the table has `NA` or the like."""
    has_place: Flags
    position: Ints
    ref_in_context: Ints | None
    unused: list[tuple[Verdict, Coded]]

    def says(self, role: str, is_so: Callable[[str], bool]) -> Flags:
        """False throughout if the table has no such column."""
        return coded(self.cells[role]).map(is_so) if role in self.cells else none_of(len(self.sample))

    def amounts(self, role: str) -> NDArray[np.float64]:
        if role not in self.cells:
            return np.full(len(self.sample), np.nan)
        cells = self.cells[role]
        if role != "fraction" and holds(cells, b",", b".", b" ", b"'", b"\xa0", b"\xaf"):
            # Reads are whole, so a mark before three digits parts thousands.
            is_grouped = matches(cells, f"^({GROUPED.pattern})$") & ~flags(pc.ends_with(cells, ".000"))
            cells = pc.if_else(is_grouped, pc.replace_substring_regex(cells, r"\D", ""), cells)
        return numbers(cells)


@dataclass
class SampleTable:
    """Any table whose rows have a place in the genome, and may name their samples."""

    layout: Layout
    _numbers: dict[str, int] = field(default_factory=dict, init=False)
    _patients: dict[int, str] = field(default_factory=dict, init=False)

    @property
    def sources(self) -> list[Source]:
        """The samples met so far. A table that has none is one, named after the file."""
        named = [Source(name, name, patient=self._patients.get(number)) for name, number in self._numbers.items()]
        return named or [Source(sample_name_of(self.layout.path), is_file_name=True)]

    def blocks(self, columns: Collection[int], needed: Collection[str]) -> Iterator[Block]:
        """A line may end after the last of the `needed` roles."""
        layout = self.layout
        last_needed = max(layout.columns.get(role, 0) for role in needed)
        for block in read_blocks(layout, columns, range(last_needed + 1, layout.width + 1)):
            # Tables that were joined with `cat` repeat their header.
            positions = block.cells[layout.columns["position"]]
            if len(block := block.take(flags(pc.not_equal(positions, layout.heading("position") or "\t")))):
                yield block

    def samples(self, block: Block) -> Ints:
        """Each row's number among the `sources`."""
        if "sample" not in self.layout.columns:
            return np.zeros(len(block), np.int64)
        names = self._names(block)
        return names.map(lambda name: self._numbers.setdefault(clean_name(name), len(self._numbers)), np.int64)

    def _names(self, block: Block) -> Coded:
        names = coded(block.cells[self.layout.columns["sample"]])
        if (is_nameless := names.map(lambda name: not clean_name(name))).any():
            heading = quoted(self.layout.heading("sample")) if self.layout.names else "the sample"
            raise block.fault(is_nameless.argmax(), f"{heading} is empty, or the line is cut short. Repair it.")
        return names


@dataclass
class TableReader(SampleTable):
    genome: Genome | None
    _cosmic_numbers: dict[str, int] = field(default_factory=dict)
    _has_odd_alleles: bool = False

    def __iter__(self) -> Iterator[Rows]:
        layout = self.layout
        columns = {role: at for role, at in layout.columns.items() if not self.genome or role != "context"}
        needed = ["sample", "contig", "position", *(() if is_cosmic(layout) else ("ref", "alt"))]
        if "sample" not in columns:
            warn(
                f"{layout.path}: no column names the samples, so all calls are counted as one, "
                f"{quoted(sample_name_of(layout.path))}. If there are several, head their column `sample`."
            )
        verdicts = in_table(layout)
        for block in self.blocks([*columns.values(), *verdicts], needed):
            unused = [(verdict, coded(block.cells[column])) for column, verdict in verdicts.items()]
            yield self._rows(block, {role: block.cells[column] for role, column in columns.items()}, unused)

    def _rows(self, block: Block, cells: dict[str, Text], unused: list[tuple[Verdict, Coded]]) -> Rows:
        if "locus" in cells:
            if (is_odd := ~(matches(cells["locus"], f"^{LOCUS.pattern}$") | is_empty(cells["locus"]))).any():
                shown = quoted(cells["locus"][is_odd.argmax()].as_py())
                raise block.fault(is_odd.argmax(), f"{shown} is not a place such as 7:140-141. Correct it.")
            cells |= spelled_out(cells, self.genome)
        for role in {"ref", "alt", "other_alt", "normal_1", "normal_2", "context"} & cells.keys():
            cells[role] = pc.if_else(is_empty(cells[role]), "", pc.ascii_upper(cells[role]))
        if "other_alt" in cells:
            is_silent = flags(pc.equal(cells["alt"], cells["ref"])) | (lengths(cells["alt"]) == 0)
            cells["alt"] = pc.if_else(is_silent, cells["other_alt"], cells["alt"])
        for role in {"filter", "judgement", "status", "gdc_filter", "callers"} & cells.keys():
            cells[role] = pc.if_else(is_empty(cells[role]), "", cells[role])
        if is_cosmic(self.layout):
            for role in ("ref", "alt"):
                cells[role] = pc.if_else(lengths(cells[role]) == 0, "-", cells[role])
        if "context" in cells and holds(cells["context"], b"X"):
            # MuTect writes an x in REF's place.
            cells["context"] = pc.binary_join(pc.split_pattern(cells["context"], "X"), cells["ref"])
        has_place = ~(is_empty(cells["position"]) | is_empty(cells["contig"]))
        self._check_alleles(block, cells, has_place)

        position = np.zeros(len(block), np.int64)
        position[has_place] = replace(block, cells={0: cells["position"]}).take(has_place).positions(0)
        if plain_heading(self.layout.heading("position")) in ZERO_BASED:
            # As in a BED, where an insertion starts after its anchor.
            position += flags(pc.not_equal(cells["ref"], "-"))
        elif "icgc_end" in cells:
            # ICGC places an insertion at the base after it, where a MAF has the two bases around it.
            position -= flags(pc.equal(cells["ref"], "-")) & (whole_numbers(cells["icgc_end"]) == position)
        starts = self._ref_in_context(cells, position) if "context" in cells else None
        samples = self.samples(block)
        self._note_patients(samples, cells)
        return Rows(block, samples, cells, has_place, position, starts, unused)

    def _names(self, block: Block) -> Coded:
        names, columns = super()._names(block), self.layout.columns
        if "cosmic_sample" not in columns:
            return names
        cells = (block.cells[columns[role]] for role in ("sample", "cosmic_sample"))
        pairs = coded(pc.binary_join_element_wise(*cells, "\t"))
        return Coded([self._cosmic_name(*pair.rsplit("\t", 1)) for pair in pairs.words], pairs.codes)

    def _cosmic_name(self, name: str, number: str) -> str:
        """Different studies give their tumours the same names. A row without an ID is of the first."""
        digits = re.search(r"\d{1,18}", number)
        is_first = not digits or self._cosmic_numbers.setdefault(name, int(digits[0])) == int(digits[0])
        return name if is_first else f"{name} ({number})"

    def _note_patients(self, samples: Ints, cells: dict[str, Text]) -> None:
        for role in (role for role in ("patient", "normal") if role in cells):
            met, rows = np.unique(samples, return_index=True)
            for number, patient in zip(met.tolist(), cells[role].take(rows).to_pylist(), strict=True):
                if names_someone(patient):
                    self._patients.setdefault(number, patient)

    def _check_alleles(self, block: Block, cells: dict[str, Text], has_place: Flags) -> None:
        """Curated tables hold the odd `TRUE` for T, which is no reason to refuse them."""
        ref, alt = cells["ref"], cells["alt"]
        is_odd = np.any([coded(alleles).map(_is_odd) for alleles in (ref, alt)], axis=0)
        is_no_change = flags(pc.equal(ref, alt)) | (lengths(ref) == 0) | (lengths(alt) == 0)
        is_odd |= is_no_change & (is_no_change.sum() > max(1, len(block) / 10))
        is_odd &= has_place
        if is_odd.any() and not self._has_odd_alleles:
            self._has_odd_alleles, row = True, is_odd.argmax()
            change = " to ".join(quoted(alleles[row].as_py()) for alleles in (ref, alt))
            cause = f"{change} is no change of bases. Such rows are skipped as `other_allele`; write `-` for no bases."
            warn(str(block.fault(row, cause)))

    def _ref_in_context(self, cells: dict[str, Text], position: Ints) -> Ints:
        """The middle, as a rule. But vcf2maf's CONTEXT is the VCF's REF, perhaps padded, with five bases a side."""
        context, ref = cells["context"], cells["ref"]
        size, ref_size = lengths(context), lengths(ref)
        is_single = ref_size == 1
        starts = np.where((size % 2 == 1) & (size > 1) & is_single, size // 2, -1)
        may_be_padded = plain_heading(self.layout.heading("context")) == "context" and not _is_wide(size[is_single])
        is_special = ~is_single | (may_be_padded & (size > 2 * _VCF_FLANK + 1))
        rows = np.flatnonzero(is_special & (ref_size == lengths(cells["alt"])))
        shifts = position - whole_numbers(cells.get("vcf_position", blanks(len(size))))
        for row, bases, allele in zip(rows, context.take(rows).to_pylist(), ref.take(rows).to_pylist(), strict=True):
            spare = len(bases) - len(allele)
            places = [*[spare // 2] * (spare % 2 == 0), len(bases) // 2]
            if may_be_padded and len(bases) > 2 * _VCF_FLANK:
                padded = range(_VCF_FLANK, max(spare - _VCF_FLANK, _VCF_FLANK) + 1)
                places = [*[_VCF_FLANK + shifts[row]] * (_VCF_FLANK + shifts[row] in padded), *padded, *places]
            starts[row] = next((place for place in places if bases.startswith(allele, place)), places[0])
        return np.where(matches(context, "^[A-Z]+$"), starts, -1)


def is_cosmic(layout: Layout) -> bool:
    """Its exports leave an allele of no bases empty."""
    return "locus" in layout.columns or plain_heading(layout.heading("alt")).startswith("genomicmutallele")


def repeats_calls(layout: Layout) -> bool:
    """Whether the format has a row for each transcript, as ICGC's and COSMIC's do."""
    return is_cosmic(layout) or plain_heading(layout.heading("alt")) == "mutatedtoallele"


def names_someone(cell: str) -> bool:
    return not _NO_NORMAL.fullmatch(cell)


def _is_odd(allele: str) -> bool:
    return allele != "-" and bool(allele.strip("ACGTN"))


def is_empty(cells: Text) -> Flags:
    return flags(pc.is_in(pc.ascii_upper(cells), pa.array(EMPTY)))


def _is_wide(sizes: Ints) -> bool:
    """Whether the contexts of single bases are all of one greater length, as from a tool that takes longer flanks."""
    sizes = sizes[sizes > 0]
    if not len(sizes) or sizes.min() != sizes.max() or sizes[0] % 2 == 0:
        return False
    return bool(sizes[0] > 4 * _VCF_FLANK or (sizes[0] > 2 * _VCF_FLANK + 1 and len(sizes) >= 5))
