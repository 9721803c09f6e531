"""Whether the later runs of an extraction changed anything."""

from _library import job

from starkmeans.model.extract.method import standing
from starkmeans.model.extract.runs import judge
from starkmeans.pipeline.progress import tell_look
from starkmeans.pipeline.sets import about_set
from starkmeans.pipeline.signatures.runs import read_runs
from starkmeans.storage.atomic import write_json
from starkmeans.storage.cohorts import read_cohort

with job(snakemake) as settings:
    cohort, n_runs = read_cohort(snakemake.input.matrix).mutated, int(snakemake.wildcards.runs)
    agreement = judge(read_runs(snakemake.input.shards, cohort, settings, n_runs), bool(settings["known"]))
    line = f"{'Settled' if agreement.is_settled else 'Not settled'}: {standing(agreement, n_runs)}."
    tell_look(about_set(snakemake.wildcards.get("channels"), line), None)
    write_json({"agreement": agreement.share, "stops": bool(agreement.is_settled)}, snakemake.output.look)
