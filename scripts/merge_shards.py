"""The tally of all runs, and the ultimate clustering."""

from _library import job

from starkmeans.clustering.stopping import StoppingRule
from starkmeans.pipeline.merging import merge_shards
from starkmeans.storage.atomic import write_json
from starkmeans.storage.clusterings import write_tally
from starkmeans.storage.shards import read_problem
from starkmeans.storage.tables import write_table

with job(snakemake):
    params = snakemake.params
    rule = StoppingRule(params.runs, params.error_rate)
    merged = merge_shards(
        snakemake.input.shards, read_problem(snakemake.input.matrix), params.samplings, params.seed, rule
    )
    write_tally(merged.tally, snakemake.output.clusterings)
    write_table(merged.batches, snakemake.output.batches)
    write_json(merged.record, snakemake.output.search)
