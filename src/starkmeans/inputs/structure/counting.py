"""The counts of CN48 or SV32, and their tally, over many files."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from starkmeans.channels import COPY_NUMBERS, channel_sets
from starkmeans.inputs.calls import evidence
from starkmeans.inputs.calls.guards import Tallies, tell_of_skipped
from starkmeans.inputs.calls.ledger import ALL_REASONS, Ledger
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.reading import FileCalls
from starkmeans.inputs.calls.samples import Sample
from starkmeans.inputs.files.arrow import Flags, Ints
from starkmeans.inputs.genome.bases import in_natural_order
from starkmeans.inputs.structure import guards
from starkmeans.inputs.structure.clustered import clustered_breakpoints
from starkmeans.inputs.structure.junctions import ENDS, in_order, junction_channels
from starkmeans.inputs.structure.rows import Rows


class _Cohort(NamedTuple):
    """All files' rows, with the samples and the contigs numbered alike."""

    rows: Rows
    file: Ints
    files: Sequence[FileCalls]

    def take(self, some: Ints | Flags) -> "_Cohort":
        return _Cohort(self.rows[some], self.file[some], self.files)

    def place(self, row: int | np.intp) -> str:
        return f"{self.files[self.file[row]].path}, line {self.rows['line'][row]}"


class Classified(NamedTuple):
    """Those that count, by sample and place."""

    rows: Rows
    channels: Ints
    contig_names: list[str]


def count_structure(
    files: Sequence[FileCalls], samples: Sequence[Sample], options: Options
) -> tuple[dict[str, Ints], Tallies]:
    """The counts of the one set in `options`, in the shape (samples, channels), and each sample's ledger."""
    (name,) = options.sets
    size, ledger = len(channel_sets()[name]), Ledger()
    found = classified(name, files, samples, ledger)
    cells = found.rows["sample"] * size + found.channels if found else np.zeros(0, np.int64)
    counts = np.bincount(cells, minlength=len(samples) * size).reshape(-1, size)
    tallies: list[tuple[Sample, Counter[str]]] = []
    for number, (sample, counted) in enumerate(zip(samples, counts.sum(axis=1).tolist(), strict=True)):
        tally = sample.ledger
        tally.update(ledger.of(number), counted=counted)
        tally["read"] = sum(tally.get(what, 0) for what in ("counted", *ALL_REASONS))
        tallies.append((sample, tally))
    tell_of_skipped(files, tallies, options)
    evidence.tell_of_doubts(files)
    guards.tell_of_strands(tallies)
    return {name: counts}, tallies


def classified(name: str, files: Sequence[FileCalls], samples: Sequence[Sample], ledger: Ledger) -> Classified | None:
    """None if no file has a row. The rows' `sample` is a place in `samples`."""
    contigs = in_natural_order({contig for file in files for contig in file.contigs})
    if not (cohort := _joined(files, samples, {contig: at for at, contig in enumerate(contigs)})):
        return None
    return Classified(*(_segments if name == COPY_NUMBERS else _junctions)(cohort, ledger), contigs)


def _joined(files: Sequence[FileCalls], samples: Sequence[Sample], contigs: dict[str, int]) -> _Cohort | None:
    owners = {id(file): np.full(len(file.sources), -1) for file in files}
    for number, sample in enumerate(samples):
        for part in sample.parts:
            owners[id(part.file)][part.number] = number
    parts, of_files = [], []
    for number, file in enumerate(files):
        if file.rows is not None:
            rows, numbers = file.rows.copy(), np.array([contigs[name] for name in file.contigs], np.int64)
            rows["sample"] = owners[id(file)][rows["sample"]]
            for field in {"contig", "contig_2"}.intersection(rows.dtype.names or ()):
                rows[field] = numbers[rows[field]]
            parts.append(rows)
            of_files.append(np.full(len(rows), number))
    if not parts:
        return None
    cohort = _Cohort(np.concatenate(parts), np.concatenate(of_files), files)
    return cohort if cohort.rows["sample"].min(initial=0) >= 0 else cohort.take(cohort.rows["sample"] >= 0)


def _segments(cohort: _Cohort, ledger: Ledger) -> tuple[Rows, Ints]:
    fields = ("sample", "is_subclonal", "contig", "position", "end", "channel")
    cohort = cohort.take(np.lexsort([cohort.rows[name] for name in reversed(fields)]))
    rows = cohort.rows
    is_repeat = _repeats(rows, fields)
    ledger.add("duplicate", rows["sample"][is_repeat])
    overlaps = (
        _repeats(rows, fields[:3]) & (rows["position"] < np.roll(rows["end"], 1)) & ~is_repeat & ~rows["is_subclonal"]
    )
    if overlaps.any():
        guards.tell_of_overlaps(cohort.place(overlaps.argmax()), cohort.place(overlaps.argmax() - 1), overlaps.sum())
    return rows[~is_repeat], rows["channel"][~is_repeat]


def _junctions(cohort: _Cohort, ledger: Ledger) -> tuple[Rows, Ints]:
    """Those that are too short to count are breakpoints of the clusters all the same."""
    rows = _distinct_junctions(cohort, ledger)
    is_clustered = np.zeros(len(rows), bool)
    for start, end in pairwise([*np.flatnonzero(~_repeats(rows, ["sample"])), len(rows)]):
        own = rows[start:end]
        ends = (np.append(own[name], own[f"{name}_2"]) for name in ("contig", "position"))
        is_clustered[start:end] = clustered_breakpoints(*ends).reshape(2, -1).any(axis=0)
    channels = junction_channels(rows, is_clustered)
    ledger.add("too_short", rows["sample"][channels < 0])
    return rows[channels >= 0], channels[channels >= 0]


def _distinct_junctions(cohort: _Cohort, ledger: Ledger) -> Rows:
    """By sample. Rows that a BEDPE repeats all stay, as they do in the other tools that count SV32."""
    rows, is_reversed = in_order(cohort.rows)
    fields = ("sample", *ENDS)
    order = np.lexsort([is_reversed, cohort.file, *(rows[name] for name in reversed(fields))])
    cohort, is_reversed = cohort._replace(rows=rows).take(order), is_reversed[order]
    is_repeat = _repeats(cohort.rows, fields)
    first = np.flatnonzero(~is_repeat)[np.cumsum(~is_repeat) - 1]
    is_in_same_file = is_repeat & (cohort.file == cohort.file[first])
    is_mate = is_in_same_file & (is_reversed != is_reversed[first])
    stays = is_in_same_file & ~is_mate & np.array([file.is_table for file in cohort.files])[cohort.file]
    ledger.add("mate", cohort.rows["sample"][is_mate])
    ledger.add("duplicate", cohort.rows["sample"][is_repeat & ~is_mate & ~stays])
    if stays.any():
        paths = [cohort.files[number].path for number in np.unique(cohort.file[stays])]
        guards.tell_of_repeats(cohort.place(stays.argmax()), paths, stays.sum())
    return cohort.rows[~is_repeat | stays]


def _repeats(rows: Rows, fields: Sequence[str]) -> Flags:
    """Which rows have the same in these fields as the row before."""
    is_same = np.arange(len(rows)) > 0
    for name in fields:
        is_same[1:] &= rows[name][1:] == rows[name][:-1]
    return is_same
