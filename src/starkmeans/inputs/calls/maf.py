"""MAF files, whose columns are found by name."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from starkmeans.errors import InputError, listed
from starkmeans.inputs.calls.counter import CallCounter, passes, position_on
from starkmeans.inputs.rows import Row, read_rows
from starkmeans.inputs.tables import clean_name

_REQUIRED = ("Tumor_Sample_Barcode", "Chromosome", "Start_Position", "Reference_Allele", "Tumor_Seq_Allele2")


def open_maf(path: Path, has_genome: bool) -> tuple[list[int], Iterator[Row]]:
    """The records, and the columns `_REQUIRED`, first allele, filter and context; -1 for one that is not there."""
    rows = (row for row in read_rows(path, limited=False) if not row.is_comment)
    line, columns = 1, dict[str, int]()
    for line, cells in islice(rows, 20):  # noqa: B007
        columns = {cell.strip().lower(): column for column, cell in reversed(list(enumerate(cells)))}
        if {"reference_allele", "tumor_sample_barcode"} & set(columns):
            break
    if missing := [name for name in _REQUIRED if name.lower() not in columns]:
        raise InputError(f"{path}, line {line}: the MAF header lacks {listed(missing)}. Add or rename the column.")
    context = columns.get("context", columns.get("ref_context", -1))
    if context < 0 and not has_genome:
        raise InputError(f"{path}: this MAF has no CONTEXT or ref_context column. Set `genome` to the reference FASTA.")
    wanted = [columns[name.lower()] for name in _REQUIRED]
    return [*wanted, columns.get("tumor_seq_allele1", -1), columns.get("filter", -1), context], rows


def count_maf(counter: CallCounter, has_genome: bool) -> None:
    columns, rows = open_maf(counter.path, has_genome)
    last_required = max(columns[: len(_REQUIRED)])
    for line, cells in rows:
        sample, chromosome, start, ref, alt, other_alt, filters, context = (
            cells[column].strip() if 0 <= column < len(cells) else "" for column in columns
        )
        if sample.lower() == "tumor_sample_barcode":
            # MAFs that were joined with `cat` repeat their header.
            continue
        if not (sample and chromosome and start) or len(cells) <= last_required:
            lacking = _REQUIRED[[sample, chromosome, start, ref, ""].index("")]
            raise InputError(f"{counter.path}, line {line}: {lacking} is empty, or the line is cut short. Repair it.")
        ref, alt, sample = ref.upper(), alt.upper(), clean_name(sample)
        if alt in (ref, ""):
            alt = other_alt.upper()
        counter.add_sample(sample)
        position = position_on(counter.path, line, start)
        counter.add(sample, counter.judge(chromosome, position, ref, alt, passes(filters), context.upper()))
