"""The ultimate signatures with their error bars, fitted to each sample, and saved as a model."""

from _library import job

from starkmeans.model.extract.merge import Ultimate
from starkmeans.model.extract.result import Extraction
from starkmeans.model.signatures.result import fit_record
from starkmeans.pipeline.job import folder_of
from starkmeans.pipeline.sets import of_set
from starkmeans.pipeline.signatures.catalogue import load_known
from starkmeans.pipeline.signatures.outputs import write_fit
from starkmeans.pipeline.signatures.positions import write_positions
from starkmeans.storage.atomic import read_json, write_json
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.extractions import read_extracted, write_extracted

with job(snakemake) as settings:
    cohort, model = read_cohort(snakemake.input.cohort), read_extracted(snakemake.input.ultimate)
    ultimate = Ultimate(model.found, model.occurrence.drop(list(model.given)))
    known = load_known(settings, cohort.samples.index)
    extraction = Extraction(cohort, ultimate, settings["seed"], snakemake.threads, known)
    fit, channels, counted = extraction.fit, snakemake.wildcards.get("channels"), snakemake.input.get("counted", [])
    folder, sets = folder_of(snakemake).path, read_json(snakemake.input.accepted)["sets"]
    write_fit(cohort, fit, extraction.tables(), settings, counted, folder, channels)
    positions = write_positions(cohort, fit, known and known.causes, sets, settings, counted, folder)
    write_extracted(model._replace(activities=fit.activities), snakemake.output.model)
    write_json(of_set(channels, fit_record(fit) | extraction.record()) | positions, snakemake.output.record)
