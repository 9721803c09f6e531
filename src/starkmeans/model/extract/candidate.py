"""A model that the search considers, and the one objective by which K is chosen and runs are ranked."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import betaln

from starkmeans.jit.arrays import Doubles, Integers, Mask, Singles
from starkmeans.model.extract.patients import patient_shares
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.hyperparameters import DEFAULTS, Hyperparameters
from starkmeans.model.signatures.likelihood import Likelihood
from starkmeans.model.signatures.prior import PooledLearner, PriorLearner
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.selection import NO_MOVES, Effort, Selection, dense_starts, select, stuck_samples
from starkmeans.model.signatures.signature_set import SignatureSet


@dataclass(frozen=True)
class Candidate(CohortModel):
    """Lengths are code lengths, in nats. They are out of date after any change, until it is `selected` again."""

    learner: PriorLearner  # of a prior that is the same for every sample, as far as it is pooled
    sample_lengths: Doubles  # each sample's negative log posterior, without its pooled members' log odds of absence
    observed: Samples  # with the spikes that `samples` is rid of

    @classmethod
    def empty(cls, samples: Samples, hyper: Hyperparameters = DEFAULTS) -> Self:
        """The parts that a search starts from, with no signature yet."""
        signatures, rates = SignatureSet.of(np.zeros((0, samples.n_channels))), np.zeros((len(samples), 0), np.float32)
        learner, likelihood = PooledLearner(hyper), Likelihood(hyper.initial_dispersion, hyper.search_concentrations[0])
        samples, lengths = replace(samples, patient_shares=patient_shares(samples)), np.zeros(len(samples))
        return cls(samples, signatures, likelihood, learner.initial(0), rates, hyper, learner, lengths, samples)

    def __len__(self) -> int:
        return len(self.signatures)

    @property
    def is_free(self) -> Mask:
        """The signatures that the search has found. They come after the known ones."""
        return ~self.signatures.is_fixed

    @property
    def n_free(self) -> int:
        return int(self.is_free.sum())

    @property
    def is_pooled(self) -> Mask:
        """The signatures whose prior is learnt from these samples alone."""
        return np.ones(len(self), np.bool_)

    @property
    def _channel_ratio(self) -> float:
        """How many times the usual number of channels there are, and at least 1."""
        return max(1, self.samples.n_channels / self.hyper.usual_channels)

    @property
    def description_length(self) -> float:
        """The objective (Rissanen, 1978): the counts given the signatures, and the signatures themselves."""
        return self.data_length + float(self.signature_lengths.sum())

    @cached_property
    def data_length(self) -> float:
        """The samples' lengths, and the sparsity pattern's: −ln B(carriers + 1, others + 1) for each signature."""
        carriers = self.carriers[self.is_pooled]
        pattern_lengths = -betaln(carriers + 1, self.samples.n_cases - carriers + 1)
        return float(self.samples.case_weights @ self.sample_lengths + pattern_lengths.sum())

    @cached_property
    def signature_lengths(self) -> Doubles:
        """A penalty, and Σ ln(1 + weight² × information) / 2 to state the weights as exactly as they are known."""
        hyper, weights = self.hyper, self.signatures.weights
        penalty = hyper.signature_penalty * self._channel_ratio
        of_weights = np.log1p(weights**2 * self.weight_information).sum(axis=1, dtype=np.float64) / 2
        return (penalty + hyper.penalty_per_sample * self.samples.n_cases + of_weights) * self.is_free

    @cached_property
    def carriers(self) -> Doubles:
        """How many patients carry each signature."""
        return (self.samples.case_weights @ (self.rates > 0).astype(np.float32)).astype(np.float64)

    def shared_carriers(self, some: list[int] | slice = slice(None)) -> Doubles:
        """(some signatures, all): how many carry both."""
        is_carried = (self.rates > 0).astype(np.float32)
        return (is_carried.T[some] * self.samples.case_weights @ is_carried).astype(np.float64)

    @cached_property
    def means(self) -> Singles:
        return self.means_of(slice(None))

    @cached_property
    def weight_information(self) -> Singles:
        """(signatures, channels): one over the variance of each weight, were all else known."""
        information = self.likelihood.information(self.samples, self.means)
        return np.asarray((self.rates**2).T * self.samples.case_weights @ information, np.float32)

    def selection(self, effort: Effort, rows: Integers | None = None) -> Selection:
        return select(self, effort, rows)

    def selected(self, effort: Effort | None = None, rows: Integers | None = None) -> Self:
        """With each sample's most probable set. The prior is learnt again only after a search for all samples."""
        selection = self.selection(effort or self.hyper.quick, rows)
        lengths, changed = self.sample_lengths.copy(), slice(None) if rows is None else rows
        log_odds = (selection.rates[changed] > 0) @ (self.prior.absence_log_odds[0] * self.is_pooled)
        lengths[changed] = selection.neg_log_posteriors[changed] - log_odds
        is_learning = rows is None and effort != NO_MOVES
        prior = self.learner.learn(selection, self.samples) if is_learning else self.prior
        return replace(self, rates=selection.rates, prior=prior, sample_lengths=lengths)

    def at_own_dispersion(self) -> Self:
        """With the noise that its residuals show, and no less than inexact signatures make, unless they fit exactly."""
        hyper, exact = self.hyper, replace(self, likelihood=Likelihood(self.likelihood.dispersion))
        model = exact.with_likelihood_fitted()
        if hyper.ample_dispersion < (dispersion := model.likelihood.dispersion) < hyper.exact_dispersion:
            concentration = self._allowed_concentration() / (1 - hyper.ample_dispersion / dispersion)
            model = replace(self, likelihood=Likelihood(dispersion, concentration)).with_likelihood_fitted()
        return model.selected(NO_MOVES)

    def _allowed_concentration(self) -> float:
        """A sample counts as a genome as far as misfit makes its noise. Fixed signatures get the least."""
        hyper, (least, greatest) = self.hyper, self.hyper.search_concentrations
        genomes = self.samples.case_weights @ (self.samples.totals / (self.samples.totals + hyper.usual_concentration))
        concentration = np.clip(greatest * np.sqrt(hyper.few_genomes / genomes), least, greatest)
        # Finer channels have smaller means, whose noise the same α would overstate so far that runs never end.
        return float(concentration if self.is_free.all() else least) * self._channel_ratio

    def joined_by(self, spectra: np.ndarray, known_as: list[str] | None = None) -> Self:
        """With further signatures, as yet without carriers. Those that have names are held fixed."""
        signatures = self.signatures.joined_by(SignatureSet.of(spectra / spectra.sum(axis=1)[:, None], known_as))
        rates = np.hstack([self.rates, np.zeros((len(self.samples), len(spectra)), np.float32)])
        prior = self.prior.joined_by(self.learner.initial(len(spectra)))
        return replace(self, signatures=signatures, rates=rates, prior=prior)

    def keeping(self, kept: Mask) -> Self:
        signatures, prior = self.signatures.keeping(kept), self.prior.keeping(kept)
        return replace(self, signatures=signatures, rates=self.rates.compress(kept, axis=1), prior=prior)

    def first_fit(self) -> Self:
        """The selection of signatures that have no carriers yet. Samples that stick get a dense start."""
        first = self.selected()
        if not len(stuck := stuck_samples(self, first.sample_lengths)):
            return first
        starts = np.zeros_like(self.rates)
        starts[stuck] = next(dense_starts(self.take(stuck)))
        again = replace(self, rates=starts, sample_lengths=first.sample_lengths).selected(rows=stuck)
        if not (is_better := ~(first.sample_lengths < again.sample_lengths + self.hyper.restart_margin)).any():
            return first
        return replace(self, rates=np.where(is_better[:, None], again.rates, first.rates)).selected()

    def first_fit_with_dispersion(self) -> Self:
        """The first fit, selected again at the dispersion that it shows."""
        return self.first_fit().at_own_dispersion().selected().at_own_dispersion()
