"""The user's signatures, fitted to each sample in each channel set."""

from _library import job

from starkmeans.model.profile.result import profile_record
from starkmeans.model.signatures.grounds import samples_by_signature
from starkmeans.model.signatures.result import fit_record
from starkmeans.pipeline.job import folder_of
from starkmeans.pipeline.sets import several_sets
from starkmeans.pipeline.signatures.catalogue import Catalogues
from starkmeans.pipeline.signatures.outputs import write_fit
from starkmeans.pipeline.signatures.positions import write_positions
from starkmeans.pipeline.signatures.profile import profile_of, set_to_fit
from starkmeans.storage.atomic import read_json, write_json
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.tables import write_tables

with job(snakemake) as settings:
    accepted, several = read_json(snakemake.input.accepted), several_sets(settings)
    paths = dict(zip(several or accepted["sets"], snakemake.input.cohorts, strict=True))
    cohorts = {name: read_cohort(paths[name]) for name in accepted["sets"]}
    catalogues = Catalogues.of(settings, {name: list(cohort.samples.index) for name, cohort in cohorts.items()})
    sets = {name: set_to_fit(catalogues, name, cohort, accepted["names_read"]) for name, cohort in cohorts.items()}
    profile = profile_of(sets, snakemake.threads)

    folder, counted, records = folder_of(snakemake).path, snakemake.input.get("counted", []), {}
    positions = {}
    for name, fit in profile.fits.items():
        write_fit(cohorts[name], fit, {"unusual": fit.unusual}, settings, counted, folder, name if several else None)
        positions |= write_positions(cohorts[name], fit, sets[name].causes["process"], sets, settings, counted, folder)
        records[name] = fit_record(fit) | {"unusual": samples_by_signature(fit.unusual), "warnings": []}
    write_tables(profile.tables(), snakemake.output)
    record = {"sets": records, "warnings": []} if several else records.popitem()[1]
    write_json(record | profile_record(profile) | positions, snakemake.output.record)
