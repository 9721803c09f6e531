"""The files of counting: the reference's index, the mutations that a job hands on, and the table of them all."""

import gzip
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from starkmeans.names import protect
from starkmeans.storage.archives import read_archive, write_archive
from starkmeans.storage.atomic import StrPath, atomic

Arrays = tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.object_]]
"""A file's substitutions, its indels, and their spellings."""

Rows = NDArray[np.void] | None
"""A file's segments or rearrangements, if it has any."""

ChannelCells = Mapping[str, Sequence[str | float]]
"""What the table of mutations says of a sample's calls in each channel."""

_KIND, _INDEX_KIND = "batch of counted calls", "genome index"
_ARRAYS = ("substitutions", "indels", "spellings")


class Batches(NamedTuple):
    files: list[tuple[dict[str, Any], "partial[Arrays]", Rows]]
    """What is known of each call file, a function that loads its arrays, and its rows."""
    warnings: list[str]
    checksums: dict[str, str]


def write_counted(
    files: Sequence[tuple[dict[str, Any], Arrays, Rows]],
    warnings: list[str],
    checksums: dict[str, str],
    path: StrPath,
    strand_shares: list[float] | None = None,
) -> None:
    arrays: dict[str, Any] = {}
    for number, (_, (substitutions, indels, spellings), rows) in enumerate(files):
        arrays |= {} if rows is None else {f"rows{number}": rows}
        text = np.frombuffer(" ".join(spellings).encode(), np.uint8)
        arrays |= {f"{name}{number}": array for name, array in zip(_ARRAYS, (substitutions, indels, text), strict=True)}
    header: dict[str, Any] = {"files": [facts for facts, *_ in files], "warnings": warnings, "checksums": checksums}
    header["with_rows"] = [name for name in arrays if name.startswith("rows")]
    write_archive(path, _KIND, header | {"strand_shares": strand_shares}, **arrays)


def read_strand_shares(path: StrPath) -> list[float] | None:
    return read_archive(path, _KIND)[0].get("strand_shares")


def read_counted(paths: Iterable[StrPath]) -> Batches:
    """Several jobs' files together. Their mutations stay on disk until they are asked for."""
    batches = Batches([], [], {})
    for path in paths:
        header, _ = read_archive(path, _KIND)
        names = header["with_rows"]
        rows = dict(zip(names, read_archive(path, _KIND, *names, is_tested=True)[1], strict=True)) if names else {}
        for number, facts in enumerate(header["files"]):
            batches.files.append((facts, partial(_load, path, number), rows.get(f"rows{number}")))
        batches.warnings.extend(header["warnings"])
        batches.checksums.update(header["checksums"])
    return batches


def write_index(facts: dict[str, Any], strands: Sequence[NDArray[np.int64]], path: StrPath) -> None:
    """`strands` are the edges of the forward and the reverse transcripts."""
    write_archive(path, _INDEX_KIND, facts, forward=strands[0], reverse=strands[1])


def read_index(path: StrPath) -> tuple[dict[str, Any], list[NDArray[np.int64]]]:
    return read_archive(path, _INDEX_KIND, "forward", "reverse")


def write_mutation_rows(
    batches: Iterable[tuple[Any, ...]],
    channels: Sequence[str],
    headings: Sequence[str],
    cells_of: Callable[[str], ChannelCells],
    path: StrPath,
) -> None:
    """A batch has a sample's name, its contigs' names, and columns of contig, position, REF, ALT and channel.

    The channels come as positions in `channels`. `cells_of` gives a sample's further cells, under `headings`.
    """
    # With no name and no time in its header, the same rows give the same bytes.
    with atomic(path) as draft, draft.open("wb") as raw, gzip.GzipFile("", "wb", 4, raw, mtime=0) as stream:
        stream.write(_line(["sample", "chromosome", "position", "ref", "alt", "channel", *headings]).encode())
        for sample, contig_names, contig, position, ref, alt, channel in batches:
            starts = pa.array([f"{_cell(sample)}\t{_cell(name)}" for name in contig_names])
            (used, places), further = np.unique(channel, return_inverse=True), cells_of(sample)
            endings = pa.array([f"{channels[at]}\t{_line(further[channels[at]])}" for at in used])
            cells = starts.take(contig), pa.array(position).cast(pa.string()), ref, alt, endings.take(places)
            stream.write("".join(pc.binary_join_element_wise(*cells, "\t").to_pylist()).encode())


def _line(cells: Sequence[str | float]) -> str:
    return "\t".join(_cell(cell) if isinstance(cell, str) else f"{cell:.6g}" for cell in cells) + "\n"


def _cell(name: str) -> str:
    cell = protect(name)
    return '"' + cell.replace('"', '""') + '"' if set(cell) & set('"\t\r\n') else cell


def _load(path: StrPath, number: int) -> Arrays:
    names = (f"{name}{number}" for name in _ARRAYS)
    _, (substitutions, indels, text) = read_archive(path, _KIND, *names, is_tested=True)
    return substitutions, indels, np.array(text.tobytes().decode().split(), object)
