"""Variant calls, from the workflow's settings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from starkmeans.channels import channel_sets, structural_or_none
from starkmeans.digests import file_checksum
from starkmeans.errors import InputError, collect_warnings, warn
from starkmeans.inputs.call_formats.batches import Source
from starkmeans.inputs.call_formats.finding import find_call_files
from starkmeans.inputs.calls.listing import Listed, list_mutations
from starkmeans.inputs.calls.mutations import Mutations
from starkmeans.inputs.calls.options import Options, words
from starkmeans.inputs.calls.reading import FileCalls
from starkmeans.inputs.calls.reference import Reference, open_reference
from starkmeans.inputs.calls.samples import SheetNames, each_with_mutations
from starkmeans.inputs.calls.sheet_files import read_sheet_names
from starkmeans.inputs.calls.strand_shares import strand_shares
from starkmeans.inputs.counting import (
    check_call_files,
    count_files,
    count_samples,
    gathered,
    read_file,
    samples_by_kind,
)
from starkmeans.inputs.genome.fasta import index_of
from starkmeans.inputs.genome.intervals import Intervals, Transcripts
from starkmeans.inputs.structure.listing import list_structure
from starkmeans.pipeline.sets import first_substitutions
from starkmeans.storage.atomic import StrPath
from starkmeans.storage.counted import (
    ChannelCells,
    read_counted,
    read_index,
    write_counted,
    write_index,
    write_mutation_rows,
)

Settings = Mapping[str, Any]

_MOST_JOBS = 200
# Some seconds of work, against the second that a job takes to start.
_JOB_BYTES, _FILE_BYTES, _COMPRESSION = 400e6, 1e6, 6
_INDEX = "index.npz"


def call_files(settings: Settings) -> list[Path]:
    return find_call_files(settings["calls"], _asked(settings)) if settings["calls"] else []


def call_batches(settings: Settings) -> list[list[str]]:
    """The files of each counting job, in their order."""
    files = call_files(settings)
    sizes = [_FILE_BYTES + _text_bytes(file) for file in files]
    share = sum(sizes) / min(max(sum(sizes) // _JOB_BYTES, 1), _MOST_JOBS)
    batches: dict[int, list[str]] = {}
    done = 0.0
    for file, size in zip(files, sizes, strict=True):
        batches.setdefault(int((done + size / 2) // share), []).append(str(file))
        done += size
    return list(batches.values())


def check_calls(settings: Settings) -> list[str]:
    """Raise every `InputError` that the settings and the files' headers can show. Returns the sets to be counted."""
    options = options_of(settings)
    held = check_call_files(call_files(settings), options)
    return [name for name in options.sets if structural_or_none(name) in held]


def index_genome(settings: Settings, folder: StrPath) -> None:
    """Write into `folder` the reference's slow parts: its index, transcripts, strand shares and checksums."""
    options = options_of(settings)
    index = index_of(options.genome) if options.genome else None
    with collect_warnings() as warnings, _job_reference(options, index) as reference:
        strands, shares = reference.transcripts or (), strand_shares(reference)
    facts = {
        "index": index,
        "contigs": strands[0].contigs if strands else None,
        "strand_shares": shares,
        "warnings": warnings,
        "checksums": _reference_checksums(settings),
    }
    write_index(facts, [strand.edges for strand in strands] or [np.zeros(0, np.int64)] * 2, Path(folder, _INDEX))


def count_batch(settings: Settings, files: Sequence[StrPath], index_folder: StrPath | None, path: StrPath) -> None:
    """Write the mutations of these files. Without an `index_folder`, the reference is indexed on the spot."""
    options, transcripts = options_of(settings), None
    if index_folder:
        facts, edges = read_index(Path(index_folder, _INDEX))
        if facts["contigs"] is not None:
            transcripts = Transcripts(*(Intervals(facts["contigs"], strand) for strand in edges))
    else:
        facts = {"index": None, "warnings": [], "checksums": _reference_checksums(settings)}
    try:
        with collect_warnings() as warnings, _job_reference(options, facts["index"], transcripts) as reference:
            read = gathered((read_file(Path(file), options, reference) for file in files), options, SheetNames())
            shares = facts["strand_shares"] if index_folder else strand_shares(reference)
    except InputError:
        # No later job will tell of them.
        for warning in warnings:
            warn(warning)
        raise
    checksums = {str(file): file_checksum(Path(file)) for file in files} | facts["checksums"]
    write_counted([_stored(file) for file in read], [*facts["warnings"], *warnings], checksums, path, shares)


def load_counted(
    settings: Settings, paths: Sequence[StrPath]
) -> tuple[dict[str, pd.DataFrame], pd.DataFrame, dict[str, str]]:
    """Each set's counts, and the tally and checksums of all counting jobs. Their warnings are raised again."""
    files, warnings, checksums = _restored(paths)
    for warning in dict.fromkeys(warnings):
        warn(warning)
    options = options_of(settings)
    counts, tally = count_samples(files, options, sheet_names(settings, [file.path for file in files]))
    return counts, tally, checksums


def count_all(settings: Settings) -> dict[str, pd.DataFrame]:
    """Each set's counts, in this process and without writing anything."""
    files, options = call_files(settings), options_of(settings)
    return count_files(files, options, sheet_names(settings, files))[0]


def write_mutations(
    settings: Settings,
    counted_paths: Sequence[StrPath],
    samples: Sequence[str],
    headings: Sequence[str],
    cells_of: Callable[[str], ChannelCells],
    path: StrPath,
    name: str | None = None,
) -> None:
    """Write each counted mutation of `samples`, with the cells that `cells_of(sample)` has for its channel.

    In a run of several sets, `name` says of which.
    """
    name = name or options_of(settings).sets[0]
    batches = ((sample, *batch) for sample, batch in listed_mutations(settings, counted_paths, samples, name))
    write_mutation_rows(batches, channel_sets()[name], headings, cells_of, path)


def listed_mutations(
    settings: Settings, counted_paths: Sequence[StrPath], samples: Sequence[str], name: str
) -> Iterator[tuple[str, Listed]]:
    """The counted mutations of `samples` in batches, each with its sample's name."""
    files = _restored(counted_paths)[0]
    with collect_warnings():
        kinds = samples_by_kind(files, sheet_names(settings, [file.path for file in files]))
        kind, own, found = next(one for one in kinds if one[0] == structural_or_none(name))
        by_name = {sample.name: sample for sample in found}
        chosen = [by_name[sample] for sample in samples]
        structure = list_structure(kind, own, chosen) if kind else []
    yield from structure
    for sample, mutations, contigs in each_with_mutations([] if kind else chosen):
        for batch in list_mutations(mutations, contigs, name):
            yield sample.name, batch


def options_of(settings: Settings, sets: Sequence[str] = ()) -> Options:
    genome, transcripts, regions = (
        Path(file) if (file := settings.get(key)) else None for key in ("genome", "transcripts", "regions")
    )
    asked = _asked(settings)
    if len(asked) > 1 and not genome:
        # Indels need it. Among several sets they are passed over.
        asked = tuple(name for name in asked if name != "ID83")
    return Options(
        tuple(sets) or asked,
        genome,
        transcripts,
        regions,
        words(settings.get("normals")),
        words(settings.get("filters")),
        settings.get("genotypes") or "use",
        settings.get("bedpe_strands") or "auto",
    )


def sheet_names(settings: Settings, files: Sequence[StrPath]) -> SheetNames:
    sheet = settings.get("samples")
    return (
        read_sheet_names(Path(sheet), settings.get("sample_column"), list(map(str, files))) if sheet else SheetNames()
    )


def _job_reference(
    options: Options, index: str | None, transcripts: Transcripts | None = None
) -> AbstractContextManager[Reference]:
    """The tests of strand asymmetry need the strands of any set of substitutions."""
    return open_reference(options, index, transcripts, with_strands=bool(first_substitutions(options.sets)))


def _asked(settings: Settings) -> tuple[str, ...]:
    return words(settings.get("channels") or "SBS96")


def _text_bytes(file: Path) -> int:
    size = file.stat().st_size if file.is_file() else 0
    return size * _COMPRESSION if file.suffix.lower() in (".gz", ".bgz", ".bcf") else size


def _reference_checksums(settings: Settings) -> dict[str, str]:
    files = filter(None, map(settings.get, ("genome", "transcripts", "regions")))
    return {str(file): file_checksum(file) for file in files}


def _stored(file: FileCalls) -> tuple[dict[str, Any], Any, Any]:
    facts = {name: value for name, value in vars(file).items() if name not in ("load", "rows")}
    facts["sources"] = [vars(source) for source in file.sources]
    return facts, tuple(vars(file.load()).values()), file.rows


def _restored(paths: Sequence[StrPath]) -> tuple[list[FileCalls], list[str], dict[str, str]]:
    def restored(facts: dict[str, Any], load: Any, rows: Any) -> FileCalls:
        facts["sources"] = [Source(**source) for source in facts["sources"]]
        return FileCalls(**facts, load=lambda: Mutations(*load()), rows=rows)

    files, warnings, checksums = read_counted(paths)
    return [restored(*file) for file in files], warnings, checksums
