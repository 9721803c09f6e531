"""The signatures and processes of every channel set, tested against columns of the sheet."""

from _library import job

from starkmeans.errors import collect_warnings, log_warnings
from starkmeans.model.associations.table import association_record, association_table
from starkmeans.pipeline.job import folder_of
from starkmeans.pipeline.sets import several_sets
from starkmeans.pipeline.signatures.associations import design_of_run, read_responses
from starkmeans.storage.atomic import read_json, write_json
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.tables import write_table

with job(snakemake) as settings:
    names, several = read_json(snakemake.input.accepted)["sets"], several_sets(settings)
    paths = dict(zip(several or names, snakemake.input.cohorts, strict=True))
    tables = folder_of(snakemake).path / "tables"
    sets = [
        read_responses(name, tables / (name if several else "") / "activities.tsv", snakemake.input.fitted)
        for name in names
    ]
    with collect_warnings() as warnings:
        design = design_of_run([read_cohort(paths[name]) for name in names], settings)
        table = association_table(sets, design)
    log_warnings(warnings)
    write_table(table, snakemake.output.associations)
    write_json({"associations": association_record(table, sets, design), "warnings": warnings}, snakemake.output.record)
