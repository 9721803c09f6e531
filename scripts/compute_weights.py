"""Weights and exposures of the leading clusterings, and the saved model."""

from _library import job

from starkmeans.model import weights
from starkmeans.storage.atomic import read_json
from starkmeans.storage.clusterings import read_tally
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.models import FittedModel, write_model
from starkmeans.storage.tables import write_table

with job(snakemake):
    output = snakemake.output
    counts, tally = read_cohort(snakemake.input.cohort).counts, read_tally(snakemake.input.clusterings)
    leaders, confidence = tally.top(snakemake.params.top), tally.confidence()
    factors = weights.headline_factors(counts, tally.winner)
    write_table(weights.weight_table(counts, leaders), output.weights)
    write_table(weights.all_exposures_table(counts, leaders), output.all_exposures)
    write_table(weights.cluster_table(counts.index, factors, confidence), output.clusters)
    write_table(weights.signature_table(counts.index, factors), output.signatures)
    write_table(weights.exposure_table(counts, factors), output.exposures)
    write_model(FittedModel(counts, factors, confidence, read_json(snakemake.input.search)), output.model)
