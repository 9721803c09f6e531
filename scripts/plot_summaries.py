"""The figures that sum a run up."""

from _library import job

from starkmeans.presentation.saving import save_named
from starkmeans.storage.results import Results

with job(snakemake):
    save_named(Results(snakemake.input), snakemake.output, snakemake.params.dpi)
