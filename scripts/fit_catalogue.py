"""The user's signatures, fitted to each sample."""

from _library import job

from starkmeans.model.signatures.grounds import samples_by_signature
from starkmeans.model.signatures.result import SignatureFit, fit_record
from starkmeans.pipeline.signatures.atlas import chosen_section
from starkmeans.pipeline.signatures.catalogue import load_catalogue
from starkmeans.pipeline.signatures.outputs import fit_tables, write_probabilities
from starkmeans.storage.atomic import write_json
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.tables import write_tables

with job(snakemake) as settings:
    cohort = read_cohort(snakemake.input.cohort)
    catalogue = load_catalogue(settings, cohort)
    section = chosen_section(settings["atlas"], catalogue.signatures)
    fit = SignatureFit(cohort, *catalogue, snakemake.threads, atlas=section)
    write_tables(fit_tables(cohort, fit, settings) | {"unusual": fit.unusual}, snakemake.output)
    if settings["mutations"]:
        write_probabilities(fit, settings, snakemake.input.counted, snakemake.output.mutations)
    write_json(
        fit_record(fit) | {"unusual": samples_by_signature(fit.unusual), "warnings": []}, snakemake.output.record
    )
