"""SBS96 counts of one batch of call files."""

from pathlib import Path

from _library import job

from starkmeans.digests import file_checksum
from starkmeans.errors import collect_warnings
from starkmeans.inputs.calls.counting import count_files
from starkmeans.storage.cohorts import write_counted

with job(snakemake):
    files, genome, index = snakemake.input.calls, snakemake.params.genome, snakemake.input.genome_index
    with collect_warnings() as warnings:
        samples = count_files(
            map(Path, files), genome and Path(genome), snakemake.params.normals, Path(index) if index else None
        )
    write_counted(samples, warnings, {file: file_checksum(file) for file in files}, snakemake.output.counted)
