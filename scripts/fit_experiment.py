"""What each treatment adds to its controls, fitted to each sample, and saved as a model."""

from _library import job

from starkmeans.model.experiment.result import Experiment
from starkmeans.model.signatures.result import fit_record
from starkmeans.pipeline.job import folder_of
from starkmeans.pipeline.sets import of_set
from starkmeans.pipeline.signatures.outputs import write_fit
from starkmeans.pipeline.signatures.positions import write_positions
from starkmeans.storage.atomic import read_json, write_json
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.extractions import Extracted, write_extracted

with job(snakemake) as settings:
    cohort = read_cohort(snakemake.input.cohort)
    experiment = Experiment(cohort, settings["control"], snakemake.threads)
    fit, channels, counted = experiment.fit, snakemake.wildcards.get("channels"), snakemake.input.get("counted", [])
    folder, sets = folder_of(snakemake).path, read_json(snakemake.input.accepted)["sets"]
    write_fit(cohort, fit, experiment.tables(), settings, counted, folder, channels)
    positions = write_positions(cohort, fit, None, sets, settings, counted, folder)
    model = Extracted.of_experiment(fit.signatures, experiment.added.columns)
    write_extracted(model._replace(activities=fit.activities), snakemake.output.model)
    write_json(of_set(channels, fit_record(fit) | experiment.record()) | positions, snakemake.output.record)
