"""One treatment against its controls: are there more mutations, is the spectrum another, and what is the excess?

Replicates differ by more than counting noise, and in a few directions above all. So each test goes by their scatter.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import fdtrc, ndtri, stdtr, stdtrit

from starkmeans.cohort import Cohort
from starkmeans.jit.arrays import Doubles, Integers
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.model.signatures.relations import patient_numbers

_DIRECTIONS = 3
"""The most directions that the scatter beyond counting is taken to have, as when a few processes vary in strength."""
_LENIENCE = 10
"""Leaving out the most telling replicate biases a test, so its p-value may then be this many times the level."""
_PRIOR_FREEDOM = 2
"""How many replicates the least scatter counts for."""


@dataclass(frozen=True)
class Replicates:
    """A patient's samples are one replicate, which is their mean."""

    spectra: Doubles  # (replicates, channels) mutations on the genome's scale
    burdens: Doubles  # real mutations

    @classmethod
    def of(cls, cohort: Cohort, places: Integers) -> Self:
        numbers = patient_numbers([cohort.patients[at] if cohort.patients else "" for at in places])
        spectra, burdens = cohort.scaled.to_numpy(np.float64).T[places], cohort.samples.to_numpy().T[places].sum(axis=1)
        means = pd.DataFrame(np.column_stack([spectra, burdens])).groupby(numbers).mean().to_numpy()
        return cls(means[:, :-1], means[:, -1])

    def __len__(self) -> int:
        return len(self.burdens)

    def take(self, rows: np.ndarray) -> Self:
        return type(self)(self.spectra[rows], self.burdens[rows])

    @cached_property
    def shares(self) -> Doubles:
        return self.spectra / self.spectra.sum(axis=1, keepdims=True).clip(1e-300)

    @cached_property
    def weights(self) -> Doubles:
        """The mutations that each counts for. They are tempered as in `fit`, so that no hypermutator speaks for all."""
        return self.burdens / (1 + self.burdens / DEFAULTS.usual_concentration)

    @cached_property
    def spectrum(self) -> Doubles:
        return self.weights @ self.shares / self.weights.sum()

    @property
    def residuals(self) -> Doubles:
        return (self.shares - self.spectrum) * np.sqrt(self.weights)[:, None]

    def spectrum_variances(self, ignored: Doubles | None = None) -> Doubles:
        """Of each channel's share: by the scatter, save along an `ignored` direction, and at least by counting."""
        residuals = self.residuals
        if ignored is not None:
            residuals = residuals - np.outer(residuals @ ignored, ignored) / (ignored @ ignored)
        counting = (self.spectrum + 1 / self.burdens.sum()) * (self.weights**2 / self.burdens.clip(1e-300)).sum()
        scatter = (residuals**2).sum(axis=0) / max(np.count_nonzero(self.burdens) - 1, 1) * self.weights.sum()
        return np.asarray(np.maximum(counting, scatter) / self.weights.sum() ** 2)


class Burden(NamedTuple):
    """The mutations that a treatment adds to a sample, with a 95% interval."""

    added: float
    low: float
    high: float
    p_value: float


@dataclass(frozen=True)
class Comparison:
    """With one replicate of each, the burden has no interval and no test."""

    treated: Replicates
    controls: Replicates

    @cached_property
    def burden(self) -> Burden:
        """A t-test on the logarithm of the means' ratio, with one coefficient of variation for both."""
        usual, freedom = self.controls.burdens.mean(), self._freedom
        added = self.treated.burdens.mean() - usual
        if not freedom:
            return Burden(added, np.nan, np.nan, np.nan)
        log_ratio = np.log(max(self.treated.burdens.mean(), 0.5 / len(self.treated)) / usual)
        error = _log_ratio_error(self.treated, self.controls, [self.treated, self.controls])
        margin = stdtrit(freedom, 0.975) * error
        low, high = usual * np.expm1([log_ratio - margin, log_ratio + margin])
        return Burden(added, min(low, added), high, 2 * stdtr(freedom, -abs(log_ratio) / error))

    @cached_property
    def spectrum_p_value(self) -> float:
        """The difference must also stand without the one replicate that speaks most for it."""
        mutated = Comparison(*(arm.take(arm.burdens > 0) for arm in (self.treated, self.controls)))
        if not len(mutated.treated):
            return np.nan
        if mutated._freedom <= 1:
            return mutated._dempster_p_value()
        return max(mutated._dempster_p_value(), mutated._without_most_telling()._dempster_p_value() / _LENIENCE)

    def excess(self) -> tuple[Doubles, Doubles, Doubles]:
        """The signature of what the treatment adds, and the lows and the highs of its weights' 95% intervals."""
        treated, controls, share = self.treated, self.controls, self._background_share()
        excess = treated.spectrum - share * controls.spectrum
        mass = excess.clip(0).sum()
        weights = excess.clip(0) / mass
        # The background's mutations are as unsure as the controls' scatter makes them.
        error = _log_ratio_error(treated, controls, [controls] if len(controls) > 1 else [treated, controls])
        of_share = (share * error * (weights - controls.spectrum)) ** 2
        variances = self._treated_variances + share**2 * controls.spectrum_variances() + of_share
        margins = ndtri(0.975) * np.sqrt(variances) / mass
        return weights, (weights - margins).clip(0), (weights + margins).clip(max=1)

    @property
    def _freedom(self) -> int:
        return len(self.treated) + len(self.controls) - 2

    @cached_property
    def _treated_variances(self) -> Doubles:
        """That one replicate gained more than another says nothing against the shape of what they gained."""
        return self.treated.spectrum_variances(ignored=self.treated.spectrum - self.controls.spectrum)

    @cached_property
    def _scales(self) -> Doubles:
        """For each channel, what makes its counting noise alike; 0 for one that is empty."""
        both = sum(arm.spectrum * arm.weights.sum() for arm in (self.treated, self.controls))
        shares = both / np.sum(both)
        return np.asarray(np.divide(1, np.sqrt(shares), out=np.zeros_like(shares), where=shares > 0))

    def _dempster_p_value(self) -> float:
        """Dempster's (1958) test of two means in more dimensions than there are samples."""
        arms, n_free = (self.treated, self.controls), np.count_nonzero(self._scales) - 1
        difference = (self.treated.spectrum - self.controls.spectrum) * self._scales
        if not (n_free and difference.any()):
            return 1.0
        between = difference @ difference / sum(1 / arm.weights.sum() for arm in arms)
        scatter, squares = self._scatter(difference / np.linalg.norm(difference))
        # Few replicates may agree by chance, so they are taken to scatter no less than the weights allow for.
        scatter = max(scatter, float(n_free))
        counting = n_free * np.concatenate([arm.weights / arm.burdens for arm in arms]).mean()
        beyond = scatter - counting
        directions = scatter**2 / max(squares, (counting + 2 * beyond) * counting / n_free + beyond**2 / _DIRECTIONS)
        return float(fdtrc(directions, directions * (self._freedom + _PRIOR_FREEDOM), between / scatter))

    def _scatter(self, direction: Doubles) -> tuple[float, float]:
        """The traces of the replicates' covariance, and of its square as Srivastava (2005) estimates that.

        Treated replicates differ in how much they gained, so along the excess only the controls' scatter counts.
        """
        freedom, (treated, controls) = (
            self._freedom,
            (arm.residuals * self._scales for arm in (self.treated, self.controls)),
        )
        treated -= np.outer(treated @ direction, direction)
        controls += np.outer(controls @ direction, direction) * (np.sqrt(freedom / max(len(controls) - 1, 1)) - 1)
        variances = np.linalg.svd(np.vstack([treated, controls]), compute_uv=False) ** 2 / max(freedom, 1)
        if freedom < 2:
            return variances.sum(), 0
        spread = variances @ variances - variances.sum() ** 2 / freedom
        return variances.sum(), spread * freedom**2 / ((freedom - 1) * (freedom + 2))

    def _without_most_telling(self) -> Self:
        direction = (self.treated.spectrum - self.controls.spectrum) * self._scales**2
        pulls = {
            name: sign * (arm.shares - arm.spectrum) @ direction * arm.weights / (arm.weights.sum() - arm.weights)
            for name, arm, sign in (("treated", self.treated, 1), ("controls", self.controls, -1))
            if len(arm) > 1
        }
        name = max(pulls, key=lambda name: pulls[name].max())
        arm = getattr(self, name)
        return replace(self, **{name: arm.take(np.arange(len(arm)) != pulls[name].argmax())})

    def _background_share(self) -> float:
        """Of a treated sample's mutations: as many as a control has, unless its spectrum has no room for them."""
        treated, controls = self.treated, self.controls
        errors = np.sqrt(self._treated_variances + controls.spectrum_variances())

        def deficit(share: float) -> float:
            """Beyond what noise would give if the excess were 0 in every channel."""
            shortfalls = np.minimum(treated.spectrum - share * controls.spectrum, 0) / errors
            return float(shortfalls @ shortfalls - np.count_nonzero(controls.spectrum) / 2)

        shares = controls.spectra.sum(axis=1).mean() / treated.spectra.sum(axis=1).clip(1e-100)
        by_burden = min(np.average(shares, weights=treated.weights), 1)
        return float(by_burden if deficit(by_burden) <= 0 else brentq(deficit, 0, by_burden))


def _log_ratio_error(treated: Replicates, controls: Replicates, telling: list[Replicates]) -> float:
    """Of the mean burdens: by the coefficient of variation within the `telling` ones, and at least by counting."""
    squares = sum(((arm.burdens / arm.burdens.mean() - 1) ** 2).sum() for arm in telling if arm.burdens.any())
    variation = squares / max(sum(len(arm) - 1 for arm in telling), 1)
    variances = (max(variation / len(arm), 1 / max(arm.burdens.sum(), 0.5)) for arm in (treated, controls))
    return float(np.sqrt(sum(variances)))
