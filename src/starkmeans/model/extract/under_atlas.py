"""A candidate whose known signatures have an atlas's shapes and priors, which differ between the tissues."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from starkmeans.jit.arrays import Integers, Mask, Singles
from starkmeans.model.extract.candidate import Candidate
from starkmeans.model.signatures.atlas.cohort import AtlasCohort
from starkmeans.model.signatures.atlas.fitting import noise_of
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.prior import ActivityPrior, PooledLearner
from starkmeans.model.signatures.samples import Samples, padded_for_simd
from starkmeans.model.signatures.selection import NO_MOVES, Effort, Selection, new_selection, select, select_into
from starkmeans.model.signatures.signature_set import SignatureSet


@dataclass(frozen=True)
class AtlasLearner:
    """Only the newcomers' prior is learnt. What stands in for a missing signature must never come to seem usual."""

    known: ActivityPrior  # with a row for each sample
    pooled: PooledLearner

    def initial(self, n_signatures: int) -> ActivityPrior:
        return self.pooled.initial(n_signatures)

    def learn(self, selection: Selection, samples: Samples) -> ActivityPrior:
        of_newcomers = selection._replace(rates=selection.rates[:, self.known.locations.shape[1] :])
        return self.known.joined_by(self.pooled.learn(of_newcomers, samples))


@dataclass(frozen=True)
class AtlasCandidate(Candidate):
    """`signatures` has the known ones in their mean shapes. Samples are fitted with those of their own strata."""

    strata: Integers  # each sample's
    shapes: Singles  # (strata, known signatures, channels)
    usual_rates: Singles  # (samples, known signatures) from which a selection starts afresh

    @classmethod
    def of(cls, cohort: AtlasCohort, names: list[str]) -> Self:
        """With the known signatures fitted, and no newcomer yet."""
        usual, empty = cohort.strata(), Candidate.empty(cohort.samples, cohort.hyper)
        first = usual.with_rates([select(model, cohort.hyper.thorough).rates for model in usual.models])
        likelihood = noise_of(first, cohort.relations, cohort.hyper)
        arrays = (usual.joined(list(parts)) for parts in zip(*(one.prior[:3] for one in usual.models), strict=True))
        prior = ActivityPrior._make([*arrays, usual.models[0].prior.degrees_of_freedom])
        strata = usual.joined([np.full(len(rows), number) for number, rows in enumerate(usual.rows)])
        shapes = np.array([model.signatures.weights for model in usual.models])
        signatures = SignatureSet.of(np.average(shapes, axis=0, weights=np.bincount(strata)), names)
        parts = empty.samples, signatures, likelihood, prior, first.rates, cohort.hyper
        learner = AtlasLearner(prior, PooledLearner(cohort.hyper))
        return cls(*parts, learner, empty.sample_lengths, empty.samples, strata, shapes, usual.rates).first_fit()

    @property
    def is_pooled(self) -> Mask:
        return self.is_free

    def means_of(self, rows: Integers | slice) -> Singles:
        rows = np.arange(len(self.samples))[rows]
        means = np.empty((len(rows), self.samples.n_channels), np.float32)
        for stratum in np.unique(self.strata[rows]):
            is_own = self.strata[rows] == stratum
            means[is_own] = self._in(stratum).means_of(rows[is_own])
        return means

    def selection(self, effort: Effort, rows: Integers | None = None) -> Selection:
        selection = new_selection(self.rates)
        rows = np.arange(len(self.samples)) if rows is None else rows
        for stratum in np.unique(self.strata[rows]):
            select_into(selection, self._in(stratum), effort, rows[self.strata[rows] == stratum])
        return selection

    def refined(self, steps: int, penalty: float = 0, rows: Integers | None = None, free: Mask | bool = True) -> Self:
        """The newcomers are common to all strata. So each shape that a sample has is made a signature of one model."""
        n_known = self.shapes.shape[1]
        samples, members = np.nonzero(self.rates[:, :n_known])
        used, places = np.unique(self.strata[samples] * n_known + members, return_inverse=True)
        rates = np.hstack([np.zeros((len(self.samples), len(used)), np.float32), self.rates[:, n_known:]])
        rates[samples, places] = self.rates[samples, members]
        shapes = self.shapes.reshape(-1, self.samples.n_channels)[used]
        signatures = SignatureSet.of(np.vstack([shapes, self.signatures.weights[n_known:]]))
        is_free = np.pad((free & self.is_free)[n_known:], (len(used), 0))
        all_shapes = CohortModel(self.samples, signatures, self.likelihood, self.prior, rates, self.hyper)
        refined = all_shapes.refined(steps, penalty, rows, is_free)

        rates = np.hstack([self.rates[:, :n_known], refined.rates[:, len(used) :]])
        rates[samples, members] = refined.rates[samples, places]
        weights = np.vstack([self.signatures.weights[:n_known], refined.signatures.weights[len(used) :]])
        return replace(self, signatures=replace(self.signatures, padded_weights=padded_for_simd(weights)), rates=rates)

    def at_own_dispersion(self) -> Self:
        """The noise stays as `fit` would have it."""
        return self.selected(NO_MOVES)

    def first_fit(self) -> Self:
        """The better of a search from each sample's set, and one from its tissue's usual set with every newcomer."""
        of_newcomers = np.outer(self.samples.totals, np.full(self.n_free, 0.1))
        afresh = replace(self, rates=np.hstack([self.usual_rates, of_newcomers], dtype=np.float32))
        kept, fresh = (model.selection(self.hyper.thorough) for model in (self, afresh))
        is_better = fresh.neg_log_posteriors < kept.neg_log_posteriors
        return replace(self, rates=np.where(is_better[:, None], fresh.rates, kept.rates)).selected()

    def _in(self, stratum: int) -> CohortModel:
        weights = np.vstack([self.shapes[stratum], self.signatures.weights[self.is_free]])
        signatures = replace(self.signatures, padded_weights=padded_for_simd(weights))
        return CohortModel(self.samples, signatures, self.likelihood, self.prior, self.rates, self.hyper)
