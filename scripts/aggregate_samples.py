"""The samples with their groups, checked."""

from _library import job

from starkmeans.errors import collect_warnings, log_warnings
from starkmeans.pipeline.loading import load_cohort, load_samples
from starkmeans.storage.cohorts import write_cohort

with job(snakemake):
    with collect_warnings() as warnings:
        samples, checksums = load_samples(snakemake.params.settings, snakemake.input.counted)
        cohort, _ = load_cohort(samples, snakemake.params.settings)
    log_warnings(warnings)
    write_cohort(cohort, warnings, checksums, snakemake.output.cohort)
