"""The ultimate signatures with their error bars, fitted to each sample, and saved as a model."""

from _library import job

from starkmeans.model.extract.merge import Ultimate
from starkmeans.model.extract.result import Extraction
from starkmeans.model.signatures.result import fit_record
from starkmeans.pipeline.signatures.outputs import fit_tables, write_probabilities
from starkmeans.storage.atomic import write_json
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.extractions import read_extracted, write_extracted
from starkmeans.storage.tables import write_tables

with job(snakemake) as settings:
    cohort, model = read_cohort(snakemake.input.cohort), read_extracted(snakemake.input.ultimate)
    ultimate = Ultimate(model.signatures, model.occurrence)
    extraction = Extraction(cohort, ultimate, settings["seed"], snakemake.threads)
    fit = extraction.fit
    write_tables(fit_tables(cohort, fit, settings) | extraction.tables(), snakemake.output)
    write_extracted(model._replace(activities=fit.activities), snakemake.output.model)
    if settings["mutations"]:
        write_probabilities(fit, settings, snakemake.input.counted, snakemake.output.mutations)
    write_json(fit_record(fit) | extraction.record(), snakemake.output.record)
