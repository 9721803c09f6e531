"""The matrix to cluster, and K."""

from _library import job

from starkmeans.model.denoise import prepare
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.shards import Problem, write_problem
from starkmeans.storage.tables import write_table

with job(snakemake):
    cohort = read_cohort(snakemake.input.cohort)
    prepared = prepare(cohort.counts, snakemake.params.clusters)
    write_problem(Problem(prepared.matrix, prepared.n_clusters, prepared.erank), snakemake.output.matrix)
    write_table(cohort.counts, snakemake.output.counts)
    write_table(cohort.table(), snakemake.output.cohort)
    write_table(prepared.scales.to_frame(), snakemake.output.scales)
