"""How well the winner describes each group."""

from _library import job

from starkmeans.model.fit import conclusion_table, fit_table
from starkmeans.storage.models import read_model
from starkmeans.storage.tables import write_table

with job(snakemake):
    model = read_model(snakemake.input.model)
    fit = fit_table(model.counts, model.factors)
    write_table(fit, snakemake.output.fit)
    write_table(conclusion_table(fit), snakemake.output.conclusions)
