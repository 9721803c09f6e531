"""The found signatures, fitted to new samples."""

from _library import job

from starkmeans.model.signatures.result import SignatureFit
from starkmeans.pipeline.loading import load_new_cohort
from starkmeans.pipeline.signatures.atlas import section_of_model
from starkmeans.storage.extractions import read_extracted
from starkmeans.storage.tables import write_table

with job(snakemake) as settings:
    model = read_extracted(snakemake.input.ultimate)
    atlas = section_of_model(model, model.atlas)
    cohort = load_new_cohort(settings, list(model.signatures.index), atlas.tissues if atlas else None)
    tables = SignatureFit(cohort, model.signatures, atlas=atlas).tables()
    for name, path in snakemake.output.items():
        write_table(tables[name.removeprefix("new_")], path)
