"""The tally of one range of runs."""

from _library import job

from starkmeans.clustering.runs import Runner
from starkmeans.pipeline.progress import ShardProgress
from starkmeans.storage.shards import Shard, read_problem, write_shard

with job(snakemake):
    problem = read_problem(snakemake.input.matrix)
    samplings, seed = snakemake.params.samplings, snakemake.params.seed
    runs = range(int(snakemake.wildcards.start), int(snakemake.wildcards.stop))
    runner = Runner(problem.matrix, problem.n_clusters, samplings, seed)
    tally = runner.tally(runs.start, runs.stop, snakemake.threads, ShardProgress(runs, snakemake))
    write_shard(Shard(runs, problem.digest(samplings, seed), tally), snakemake.output.shard)
