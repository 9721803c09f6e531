"""Exposures and fit of new counts under the fitted model."""

from _library import job

from starkmeans.model.fit import fit_table
from starkmeans.model.weights import exposure_table
from starkmeans.pipeline.loading import load_new_cohort
from starkmeans.storage.models import read_model
from starkmeans.storage.tables import write_table

with job(snakemake):
    model, output = read_model(snakemake.input.model), snakemake.output
    cohort = load_new_cohort(snakemake.params.settings, model.counts.index)
    write_table(exposure_table(cohort.counts, model.factors), output.exposures)
    write_table(fit_table(cohort.counts, model.factors), output.fit)
    write_table(exposure_table(cohort.samples, model.factors).rename_axis("sample"), output.sample_exposures)
    write_table(fit_table(cohort.samples, model.factors).rename_axis("sample"), output.sample_fit)
