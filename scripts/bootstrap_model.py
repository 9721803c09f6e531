"""Intervals and stability from resampled data."""

from _library import job

from starkmeans.model.bootstrap import Bootstrap
from starkmeans.model.recluster import Budget
from starkmeans.storage.atomic import read_json
from starkmeans.storage.clusterings import read_tally
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.tables import write_table

with job(snakemake):
    params, output, search = snakemake.params, snakemake.output, read_json(snakemake.input.search)
    leaders = read_tally(snakemake.input.clusterings, most=params.top).top(params.top)
    bootstrap = Bootstrap(read_cohort(snakemake.input.cohort), params.replicates, params.seed)
    budget = Budget.after(search["clusters_target"], params.samplings, search["runs"])
    channels, clusters = bootstrap.stability(leaders[0], budget)
    write_table(bootstrap.units(), output.units)
    write_table(bootstrap.weight_intervals(leaders), output.weights)
    write_table(bootstrap.exposure_intervals(leaders[0]), output.exposures)
    write_table(channels, output.channels)
    write_table(clusters, output.clusters)
