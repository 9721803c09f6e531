"""The p-value of the leader's margin at one look."""

from _library import job

from starkmeans.clustering.stopping import leader_p_value
from starkmeans.clustering.tally import Tally
from starkmeans.pipeline.progress import log_look
from starkmeans.storage.atomic import write_json
from starkmeans.storage.shards import read_problem, read_shards

with job(snakemake):
    digest = read_problem(snakemake.input.matrix).digest(snakemake.params.samplings, snakemake.params.seed)
    shards = read_shards(snakemake.input.shards, digest, int(snakemake.wildcards.runs))
    tally = Tally.merge(shard.tally for shard in shards)
    p_value = leader_p_value(tally)
    log_look(tally, p_value)
    write_json({"p_value": p_value}, snakemake.output.look)
