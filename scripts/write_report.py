"""The summary figures, report.html, and the weight figures of a method that has few."""

from _library import job

from starkmeans.pipeline.clusters.weight_figures import write_weight_figures
from starkmeans.pipeline.job import folder_of
from starkmeans.pipeline.sets import several_sets
from starkmeans.presentation.publishing import write_figures_and_report
from starkmeans.storage.results import Results, read_results

with job(snakemake) as settings:
    folder, files = folder_of(snakemake).path, [*snakemake.input.tables, snakemake.input.summary]
    # It is no rule's output, as only one tumour has it.
    files += folder.glob("tables/rainfall.tsv")
    results = read_results(folder) if several_sets(settings) else Results(files)
    write_figures_and_report(results, folder, settings["figure_formats"], settings["figure_dpi"])
    if snakemake.output.get("weight_listing"):
        write_weight_figures(results, folder, settings, snakemake.output)
