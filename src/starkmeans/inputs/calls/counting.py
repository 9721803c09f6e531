"""Counts and the tally of skipped calls, over many files."""

import logging
import os
from collections import Counter
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Literal, overload

import numpy as np
import pandas as pd

from starkmeans.channels import SBS96
from starkmeans.errors import InputError, listed, quoted, suggestion, warn
from starkmeans.inputs.calls.counter import REASONS, CallCounter, SampleCounts
from starkmeans.inputs.calls.files import find_call_files, kind_of, sample_name_of
from starkmeans.inputs.calls.genome import check_fasta, open_genome
from starkmeans.inputs.calls.maf import count_maf, open_maf
from starkmeans.inputs.calls.vcf import count_headerless, count_vcf, sample_columns
from starkmeans.inputs.counts import Paths
from starkmeans.inputs.tables import clean_name

logger = logging.getLogger(__name__)

_Fasta = str | os.PathLike[str] | None


@overload
def count_mutations(
    paths: Paths, genome: _Fasta = None, *, normals: Collection[str] = (), return_tally: Literal[False] = False
) -> pd.DataFrame: ...
@overload
def count_mutations(
    paths: Paths, genome: _Fasta = None, *, normals: Collection[str] = (), return_tally: Literal[True]
) -> tuple[pd.DataFrame, pd.DataFrame]: ...
def count_mutations(
    paths: Paths, genome: _Fasta = None, *, normals: Collection[str] = (), return_tally: bool = False
) -> pd.DataFrame | tuple[pd.DataFrame, pd.DataFrame]:
    """Count single-base substitutions in VCF, BCF and MAF files.

    Args:
        paths: a file, a folder of files, or a list of those.
        genome: the reference FASTA. A MAF with a `CONTEXT` or `ref_context` column needs none.
        normals: VCF sample columns that are not tumours, beyond those that the header marks.
        return_tally: also return, for each sample, the calls read, counted, and skipped for each reason.

    Returns:
        The 96 canonical channels by samples, as from `read_counts`.

    Raises:
        InputError: naming the file, the place, the cause and the fix.
    """
    files = find_call_files(map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths))
    fasta = None if genome is None else Path(genome)
    normals = [normals] if isinstance(normals, str) else normals
    check_call_files(files, fasta, normals)
    counts, tally = combine_samples(count_files(files, fasta, normals))
    return (counts, tally) if return_tally else counts


def check_call_files(files: Iterable[Path], genome: Path | None, normals: Collection[str]) -> None:
    """Raise every error that the headers alone can show."""
    if genome:
        check_fasta(genome)
    columns: set[str] = set()
    for path in files:
        kind = kind_of(path)
        if kind == "maf":
            open_maf(path, has_genome=bool(genome))
        elif not genome:
            raise InputError(
                f"{path}: a VCF does not hold the bases around a call. Set `genome` to the reference FASTA."
            )
        elif kind == "vcf" and normals:
            columns.update(sample_columns(path))
    for name in normals:
        if name not in columns:
            raise InputError(f"normals: no VCF has a column {quoted(name)}.{suggestion(name, columns)} Correct it.")


def count_files(
    files: Iterable[Path], genome: Path | None, normals: Collection[str], index: Path | None = None
) -> list[SampleCounts]:
    samples = []
    with open_genome(genome, index) as reference:
        for path in files:
            counter, kind = CallCounter(path, reference), kind_of(path)
            if kind == "maf":
                count_maf(counter, has_genome=bool(genome))
            elif kind == "vcf":
                count_vcf(counter, normals)
            else:
                count_headerless(counter)
            if kind == "maf" and not counter.has_samples:
                counter.add_sample(sample_name_of(path))
            samples += counter.finish()
    return samples


def combine_samples(samples: list[SampleCounts]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table of counts, and the tally with a row for each sample."""
    names = _unique_names(samples)
    values = np.array([sample.counts for sample in samples], np.int64).reshape(-1, len(SBS96))
    counts = pd.DataFrame(values.T, pd.Index(SBS96, name="channel"), names)
    tally = pd.DataFrame(
        [[sample.read, sum(sample.counts), *(sample.skipped.get(why, 0) for why in REASONS)] for sample in samples],
        pd.Index(names, name="sample"),
        ["read", "counted", *REASONS],
    )
    logger.info("Calls: %s.", ", ".join(f"{total:,} {name}" for name, total in tally.sum().items() if total) or "none")
    return counts, tally


def _unique_names(samples: list[SampleCounts]) -> list[str]:
    """Callers often give every file's column the same name, so samples of different files are never merged."""
    times = Counter(sample.name for sample in samples)
    per_file = Counter(sample.file for sample in samples)
    names = []
    for sample in samples:
        file_name = sample_name_of(Path(sample.file))
        told_apart = file_name if per_file[sample.file] == 1 else f"{sample.name} ({file_name})"
        names.append(clean_name(sample.name if times[sample.name] == 1 else told_apart))
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        files = [sample.file for sample, name in zip(samples, names, strict=True) if name == repeated[0]]
        raise InputError(f"{' and '.join(files[:2])} both give the sample {quoted(repeated[0])}. Rename a file.")
    if shared := [name for name, count in times.items() if count > 1]:
        warn(
            f"{listed(shared)}: in several files, so counted as separate samples that take their files' names. "
            "If the files are parts of one sample, join them."
        )
    return names
