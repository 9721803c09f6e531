"""Known signatures fitted to a DataFrame of counts."""

import pandas as pd
from joblib import effective_n_jobs

from starkmeans.errors import InputError
from starkmeans.inputs.cohorts.assays import Assay
from starkmeans.inputs.cohorts.catalogue import Catalogue
from starkmeans.inputs.cohorts.grouping import Groups, group_samples
from starkmeans.inputs.cohorts.origins import Megabases, Names, with_megabases, with_patients, with_tissues
from starkmeans.inputs.count_tables.allowed import canonical_allowed
from starkmeans.inputs.count_tables.counts import canonical_counts
from starkmeans.inputs.count_tables.opportunities import GENOME, OpportunitySource
from starkmeans.inputs.count_tables.signatures import canonical_signatures
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.pipeline.signatures.atlas import chosen_section
from starkmeans.storage.atomic import StrPath


def fit_signatures(
    counts: pd.DataFrame | pd.Series,
    signatures: pd.DataFrame,
    groups: Groups = None,
    *,
    allowed: pd.DataFrame | None = None,
    assay: Assay = GENOME,
    opportunities: OpportunitySource = None,
    n_jobs: int | None = None,
    tissue: Names = "auto",
    atlas: StrPath | None = "auto",
    patients: Names = None,
    megabases: Megabases = None,
) -> SignatureFit:
    """Find which of the signatures each sample carries, and how much of each. This is the workflow's method `fit`.

    All frames are matched by their labels, in any order and spelling of the channels.

    Args:
        counts: channels by samples, as from `read_counts`; or one sample.
        signatures: channels by signatures, on the genome's scale, as from `read_signatures`.
        groups: each sample's group. Without it, names like `Type::sample` give the groups.
        allowed: 0 and 1, for groups or samples by signatures. A sample's row goes before its group's.
        assay, opportunities: as for `to_genome_scale`. The signatures are scaled, and the counts stay as they are.
        n_jobs: threads; -1 for all cores. They never change the result.
        tissue: one name for all samples, or a Series by sample. "auto" takes a group's name if it is a tissue's.
        atlas: "auto" for the bundled one if the signatures are COSMIC's, "none", or a file from `starkmeans atlas`.
        patients: a Series by sample, or one name for all. A patient's samples count as one in what is learnt.
        megabases: how many millions of bases the assay covers: a number, or a Series by sample.

    Returns:
        A result whose `activities` are samples by signatures. Its `intervals`, `sample_fit` and `prevalence` are
        worked out when they are first asked for.
    """
    counts = canonical_counts(counts)
    cohort = group_samples(counts, groups, assay=assay, opportunities=opportunities, keep_empty=True)
    if not cohort.mutated.groups:
        raise InputError("The counts: no sample has any mutation. Check the table.")
    catalogue = Catalogue(canonical_signatures(signatures, list(counts.index)))
    if allowed is not None:
        table = canonical_allowed(allowed, list(catalogue.signatures))
        catalogue = catalogue._replace(allowed=table.for_samples(cohort, counts.columns))
    catalogue.check("The signatures")
    section = chosen_section(atlas, catalogue.signatures)
    cohort = with_tissues(cohort, tissue, section.tissues if section else None, has_groups=groups is not None)
    cohort = with_patients(with_megabases(cohort, megabases), patients)
    return SignatureFit(cohort, *catalogue, effective_n_jobs(n_jobs), atlas=section)
