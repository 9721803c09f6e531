"""Whether an atlas suits a cohort, by the evidence of some of its samples.

Tumours prefer the atlas's shapes. Synthetic cohorts and many cell lines prefer the catalogue's own.
"""

from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from starkmeans.jit.arrays import Doubles
from starkmeans.model.signatures.atlas.cohort import AtlasCohort
from starkmeans.model.signatures.prior import ActivityPrior
from starkmeans.model.signatures.selection import best_selection, dense_starts, log_evidence
from starkmeans.model.signatures.wording import NOTHING, PRIORS_ALONE, SHAPES_AND_PRIORS


def borne_out(cohort: AtlasCohort) -> str:
    """What of the atlas to use. The median sample decides, so that a few odd ones cannot."""
    hyper = cohort.hyper
    some = cohort.take(np.unique(np.linspace(0, len(cohort.samples) - 1, hyper.trial_samples).round().astype(int)))

    def is_better(one: Doubles, other: Doubles) -> bool:
        for_each, in_all = hyper.atlas_head_start
        return bool(np.median(one - other) > for_each + in_all / len(one))

    whole, priors_alone = _evidence(some), _evidence(replace(some, priors=some.priors.with_catalogue_shapes()))
    # Tumours with several unusual signatures would prefer the flat prior too, but they keep to the atlas's shapes.
    if is_better(whole, priors_alone):
        return SHAPES_AND_PRIORS
    flat = some.model(some.priors.catalogue, ActivityPrior.flat(some.allowed, hyper))
    nothing = log_evidence(flat, best_selection(flat, hyper.quick, [next(dense_starts(flat))]))
    if is_better(nothing, np.maximum(whole, priors_alone)):
        return NOTHING
    return PRIORS_ALONE if is_better(priors_alone, whole) else SHAPES_AND_PRIORS


def _evidence(cohort: AtlasCohort) -> Doubles:
    return np.asarray(logsumexp(cohort.evidence_by_tissue(), axis=1, b=cohort.chances))
