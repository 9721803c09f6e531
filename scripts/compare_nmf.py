"""NMF signatures of the de-noised matrix, and the two methods side by side."""

import numpy as np
from _library import job

from starkmeans.model.denoise import denoise, in_sorted_order
from starkmeans.model.methods import compare_methods
from starkmeans.model.nmf import nmf_starts, nmf_tables
from starkmeans.model.recluster import Budget
from starkmeans.model.reference import delta_table
from starkmeans.storage.clusterings import read_tally
from starkmeans.storage.models import read_model
from starkmeans.storage.tables import write_table

with job(snakemake):
    params, output = snakemake.params, snakemake.output
    model, tally = read_model(snakemake.input.model), read_tally(snakemake.input.clusterings)
    logs, rng = denoise(in_sorted_order(model.counts)), np.random.default_rng([params.seed, 3])
    budget = Budget.after(model.outcome["clusters_target"], params.samplings, tally.runs)
    starts = nmf_starts(np.exp(logs), budget.n_clusters, params.starts, rng)
    signatures, spread = nmf_tables(model.counts.index, starts)
    write_table(signatures, output.signatures)
    write_table(spread, output.spread)
    write_table(delta_table(signatures, model.factors), output.delta)
    write_table(compare_methods(logs, tally, starts, budget, rng), output.methods)
