"""The bar plots of one leading clustering."""

from _library import job

from starkmeans.presentation.figures import weight_figures
from starkmeans.presentation.saving import save_folder
from starkmeans.storage.results import Results

with job(snakemake):
    figures = weight_figures(Results(snakemake.input), int(snakemake.wildcards.rank))
    save_folder(figures, snakemake.output.folder, snakemake.params.formats, snakemake.params.dpi)
