"""The ultimate signatures of all runs."""

from pathlib import Path

from _library import job

from starkmeans.model.extract.merge import merge
from starkmeans.model.extract.method import fixed_number, search_record
from starkmeans.model.extract.runs import judge
from starkmeans.model.extract.start import start_of
from starkmeans.pipeline.sets import of_set
from starkmeans.pipeline.shard_plan import runs_of
from starkmeans.pipeline.signatures.catalogue import load_known
from starkmeans.pipeline.signatures.runs import read_runs
from starkmeans.storage.atomic import write_json
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.extractions import Extracted, write_extracted

with job(snakemake) as settings:
    cohort, n_wanted = read_cohort(snakemake.input.matrix).mutated, fixed_number(settings["clusters"])
    runs = read_runs(snakemake.input.shards, cohort, settings, runs_of(Path(snakemake.input.shards[-1])).stop)
    known = load_known(settings, cohort.samples.index)
    found, occurrence = merge(start_of(cohort, known), runs, n_wanted, cohort.samples.index)
    record = search_record(len(occurrence), n_wanted, judge(runs, known is not None), len(runs))
    signatures, atlas = (known.joined_by(found), known.atlas and settings["atlas"]) if known else (found, None)
    write_extracted(Extracted.of(signatures, occurrence, record, atlas), snakemake.output.ultimate)
    record |= {"budget": {"runs": snakemake.params.max_runs}}
    write_json(of_set(snakemake.wildcards.get("channels"), record), snakemake.output.search)
