"""Whether an atlas suits a cohort, by the evidence of some of its samples.

Tumours prefer the atlas's shapes. Synthetic cohorts and many cell lines prefer the catalogue's own.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, logsumexp

from starkmeans.jit.arrays import Doubles
from starkmeans.model.signatures.atlas.cohort import AtlasCohort
from starkmeans.model.signatures.prior import ActivityPrior
from starkmeans.model.signatures.selection import best_selection, dense_starts, log_evidence
from starkmeans.model.signatures.wording import NOTHING, PRIORS_ALONE, SHAPES_AND_PRIORS


class Outcome(NamedTuple):
    used: str  # what of the atlas to use
    flat_chance: float = 0  # that the samples are like none of its tumours, where the trial has left that open


def tried(cohort: AtlasCohort) -> Outcome:
    """The median sample decides, so that a few odd ones cannot."""
    hyper, samples = cohort.hyper, cohort.samples
    some = cohort.take(samples.evenly_spaced(cells=hyper.trial_samples * samples.n_channels))
    whole, priors_alone = _evidence(some), _evidence(replace(some, priors=some.priors.with_catalogue_shapes()))
    # Tumours with several unusual signatures would prefer the flat prior too, but they keep to the atlas's shapes.
    if _is_enough(whole - priors_alone, *hyper.lead_of_catalogue):
        return Outcome(SHAPES_AND_PRIORS)

    flat = some.model(some.priors.catalogue, ActivityPrior.flat(some.allowed, hyper))
    nothing = log_evidence(flat, best_selection(flat, hyper.quick, [next(dense_starts(flat))]))
    if _is_enough(leads := nothing - np.maximum(whole, priors_alone), *hyper.lead_of_flat_prior):
        return Outcome(NOTHING)
    used = PRIORS_ALONE if _is_enough(priors_alone - whole, *hyper.lead_of_catalogue) else SHAPES_AND_PRIORS
    return Outcome(used, expit(logit(hyper.flat_probability) + len(leads) * np.median(leads)))


def _is_enough(leads: Doubles, for_each: float, in_all: float) -> bool:
    return bool(np.median(leads) > for_each + in_all / len(leads))


def _evidence(cohort: AtlasCohort) -> Doubles:
    return np.asarray(logsumexp(cohort.evidence_by_tissue(), axis=1, b=cohort.chances))
