"""The reference's index and checksum."""

from pathlib import Path

from _library import job

from starkmeans.digests import file_checksum
from starkmeans.inputs.calls.genome import index_fasta
from starkmeans.storage.atomic import atomic
from starkmeans.storage.cohorts import write_counted

with job(snakemake):
    genome = snakemake.input.genome
    with atomic(snakemake.output.folder) as draft:
        index_fasta(Path(genome), draft)
    write_counted([], [], {genome: file_checksum(genome)}, snakemake.output.checksum)
