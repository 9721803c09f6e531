"""Counts and the tally of skipped calls, over files of small variants, of segments and of rearrangements."""

import logging
import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal, overload

import numpy as np
import pandas as pd

from starkmeans.channels import COPY_NUMBERS, REARRANGEMENTS, STRUCTURAL_SETS, channel_sets
from starkmeans.errors import InputError, collect_warnings, quoted, suggestion, warn
from starkmeans.inputs.call_formats.detection import FIRST_SAMPLE, Layout, read_layout
from starkmeans.inputs.call_formats.file_kinds import FIRST_RECORDS, structural_set_of
from starkmeans.inputs.call_formats.finding import HOLDINGS, find_call_files
from starkmeans.inputs.calls.counting import count_small_variants
from starkmeans.inputs.calls.guards import Tallies
from starkmeans.inputs.calls.ledger import REASONS, STRUCTURAL_REASONS
from starkmeans.inputs.calls.options import Options, words
from starkmeans.inputs.calls.reading import FileCalls, Progress, check_layout, read_small_variants
from starkmeans.inputs.calls.reference import Reference, open_reference
from starkmeans.inputs.calls.samples import Sample, SheetNames, join_parts, log_sources
from starkmeans.inputs.files.text import first_bytes
from starkmeans.inputs.genome.fasta import check_fasta
from starkmeans.inputs.structure.counting import count_structure
from starkmeans.inputs.structure.naming import name_as_in
from starkmeans.inputs.structure.reading import check_segments, read_structure

logger = logging.getLogger(__name__)

_File = str | os.PathLike[str]


@overload
def count_mutations(
    paths: _File | Iterable[_File],
    genome: _File | None = None,
    *,
    normals: Collection[str] = (),
    return_tally: Literal[False] = False,
    channels: str = "SBS96",
    transcripts: _File | None = None,
    regions: _File | None = None,
    filters: Collection[str] = (),
    genotypes: str = "use",
    bedpe_strands: str = "auto",
) -> pd.DataFrame: ...
@overload
def count_mutations(
    paths: _File | Iterable[_File],
    genome: _File | None = None,
    *,
    normals: Collection[str] = (),
    return_tally: Literal[True],
    channels: str = "SBS96",
    transcripts: _File | None = None,
    regions: _File | None = None,
    filters: Collection[str] = (),
    genotypes: str = "use",
    bedpe_strands: str = "auto",
) -> tuple[pd.DataFrame, pd.DataFrame]: ...
def count_mutations(
    paths: _File | Iterable[_File],
    genome: _File | None = None,
    *,
    normals: Collection[str] = (),
    return_tally: bool = False,
    channels: str = "SBS96",
    transcripts: _File | None = None,
    regions: _File | None = None,
    filters: Collection[str] = (),
    genotypes: str = "use",
    bedpe_strands: str = "auto",
) -> pd.DataFrame | tuple[pd.DataFrame, pd.DataFrame]:
    """Count the somatic mutations in VCF, BCF, MAF and BEDPE files, and in tables of calls or of segments.

    Args:
        paths: a file, a folder of files, or a list of those.
        genome: the reference FASTA. A MAF with a `CONTEXT` or `ref_context` column needs none, except for ID83.
            Nor do CN48 and SV32.
        normals: VCF sample columns that are not tumours, beyond those that the header marks.
        return_tally: also return, for each sample, the calls read, counted, and skipped for each reason.
        channels: `SBS96`, `SBS288`, `SBS384`, `SBS1536`, `DBS78`, `ID83`, `CN48` or `SV32`.
        transcripts: a GTF or GFF3, which SBS288 and SBS384 need.
        regions: a BED file. Only calls inside it count.
        filters: FILTER words that count beside `PASS`, or `any`.
        genotypes: `ignore` counts a call for every tumour column, whatever GT and AD say.
        bedpe_strands: `brass` if `+` `+` is a deletion in a BEDPE without classes, or `breakends` if `+` `-` is.

    Returns:
        The set's channels, in canonical order, by samples, as from `read_counts`.

    Raises:
        InputError: naming the file, the place, the cause and the fix.
    """
    given = (None if file is None else Path(file) for file in (genome, transcripts, regions))
    genome, transcripts, regions = given
    options = Options(
        (channels,), genome, transcripts, regions, words(normals), words(filters), genotypes, bedpe_strands
    )
    files = find_call_files(map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths), options.sets)
    counts, tally = count_files(files, options, SheetNames())
    return (counts[channels], tally) if return_tally else counts[channels]


def check_call_files(files: Iterable[Path], options: Options) -> dict[str | None, list[Path]]:
    """Raise every error that the headers alone can show. Returns the files by kind, as in `samples_by_kind`."""
    if options.genome:
        check_fasta(options.genome)
    for setting, file in (("transcripts", options.transcripts), ("regions", options.regions)):
        if file and not first_bytes(file).strip():
            raise InputError(f"{file}: the file is empty. Check `{setting}`.")
    columns: set[str] = set()
    held: dict[str | None, list[Path]] = {}
    for path in files:
        # Reading the file will raise them.
        with collect_warnings():
            layout = read_layout(path, most_records=1 if options.small_sets == options.sets else FIRST_RECORDS)
        held.setdefault(_checked_set(layout, options), []).append(path)
        columns.update(layout.names[FIRST_SAMPLE:] if layout.is_vcf else ())
    for name in options.normals:
        if name not in columns:
            raise InputError(f"normals: no VCF has a column {quoted(name)}.{suggestion(name, columns)} Correct it.")
    return held


def read_file(path: Path, options: Options, reference: Reference, progress: Progress = int) -> FileCalls:
    layout = read_layout(path)
    name = _checked_set(layout, options)
    if not layout.names and not layout.head:
        warn(
            f"{path}: the file is empty, and gives a sample with no mutations. If it should hold calls, copy it again."
        )
    if name:
        return read_structure(layout, name, options, reference)
    return read_small_variants(layout, options, reference, progress)


def count_files(
    paths: Sequence[Path], options: Options, sheet: SheetNames
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    check_call_files(paths, options)
    with open_reference(options) as reference:
        files = gathered((read_file(path, options, reference) for path in paths), options, sheet)
    return count_samples(files, options, sheet)


def gathered(reading: Iterable[FileCalls], options: Options, sheet: SheetNames) -> list[FileCalls]:
    """The files, once read. If one cannot be, the warnings about those before it still come out."""
    files = []
    try:
        for file in reading:
            files.append(file)
    except InputError:
        with suppress(InputError):
            if files:
                count_samples(files, options, sheet)
        raise
    return files


def count_samples(
    files: Sequence[FileCalls], options: Options, sheet: SheetNames
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame]:
    """Each set's table of counts, and the tally with a row for each sample.

    A sample is in the tables of the kinds of file that it has. A set that has no file has no table.
    """
    for note in (note for file in files for note in file.notes):
        logger.info("%s", note)
    tables: dict[str, pd.DataFrame] = {}
    tallies: list[tuple[Sample, Counter[str]]] = []
    for kind, own, samples in samples_by_kind(files, sheet):
        log_sources(samples, kind)
        rules = replace(options, sets=(kind,) if kind else options.small_sets)
        values, own_tallies = (count_structure if kind else count_small_variants)(own, samples, rules)
        tallies += own_tallies
        names = [sample.name for sample in samples]
        for name, counts in values.items():
            tables[name] = pd.DataFrame(counts.T, pd.Index(channel_sets()[name], name="channel"), names)
    return {name: tables[name] for name in options.sets if name in tables}, _tally(tallies, options)


def samples_by_kind(
    files: Sequence[FileCalls], sheet: SheetNames
) -> Iterator[tuple[str | None, list[FileCalls], list[Sample]]]:
    """For small variants (None), CN48 and SV32, if there are any: the files, and their samples."""
    earlier: list[Sample] = []
    for kind in (None, *STRUCTURAL_SETS):
        if own := [file for file in files if file.structural_set == kind]:
            samples = join_parts(own, sheet)
            if kind:
                name_as_in(earlier, samples, sheet)
            earlier += samples
            yield kind, own, samples


def _tally(tallies: Tallies, options: Options) -> pd.DataFrame:
    """A tumour's files of all kinds add up."""
    columns = ["read", "counted", *REASONS, *(why for name in options.sets for why in STRUCTURAL_REASONS.get(name, ()))]
    rows = np.array([[tally.get(column, 0) for column in columns] for _, tally in tallies], np.int64)
    table = pd.DataFrame(
        rows.reshape(-1, len(columns)), pd.Index([one.name for one, _ in tallies], name="sample"), columns
    )
    return table if table.index.is_unique else table.groupby("sample", sort=False).sum()


def _set_read_from(layout: Layout, options: Options) -> str | None:
    """CN48, SV32, or None for small variants. A VCF may hold small and large ones, so what is asked for matters."""
    if options.small_sets == options.sets:
        return layout.structural_set
    if (name := structural_set_of(layout)) or options.small_sets:
        return name
    if not (layout.names or layout.head):
        return options.sets[0]
    return REARRANGEMENTS if layout.is_vcf and REARRANGEMENTS in options.sets else None


def _checked_set(layout: Layout, options: Options) -> str | None:
    """Refuse a file that does not hold what the channels need."""
    name = _set_read_from(layout, options)
    if name == COPY_NUMBERS:
        check_segments(layout)
    if not (name in options.sets if name else options.small_sets):
        raise InputError(
            f"{layout.path}: it holds {HOLDINGS[name]}, which {' and '.join(options.sets)} cannot count. Give "
            f"{name or 'SBS96'} as `channels`, or among them, or leave the file out."
        )
    if not name:
        check_layout(layout, options)
    return name
