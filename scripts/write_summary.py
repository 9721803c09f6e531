"""summary.json."""

from _library import job

from starkmeans.pipeline.summary import build_summary
from starkmeans.storage.atomic import read_json, write_json
from starkmeans.storage.cohorts import read_cohort_notes

with job(snakemake):
    warnings, checksums = read_cohort_notes(snakemake.input.cohort)
    summary = build_summary(read_json(snakemake.input.search), warnings, checksums, snakemake.params.settings)
    write_json(summary, snakemake.output.summary)
