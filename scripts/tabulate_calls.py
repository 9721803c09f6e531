"""Each sample's counts, and its calls by what became of them."""

from _library import job

from starkmeans.pipeline.loading import load_counted
from starkmeans.storage.tables import write_table

with job(snakemake):
    counts, tally, _ = load_counted(snakemake.input.counted)
    write_table(counts, snakemake.output.counts)
    write_table(tally, snakemake.output.tally)
