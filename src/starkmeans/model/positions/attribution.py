"""The signature behind a cluster, from all of its mutations together.

A cluster is made by one signature, or mostly by one and partly by a second, as APOBEC's are by SBS2 and SBS13; or by
something that is not on offer. Its counts are Dirichlet-multinomial about that spectrum, as no signature is exact
within a few kilobases. The constants are set by judgement, and are not tuned.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import gammaln

from starkmeans.model.common.arrays import Matrix
from starkmeans.model.positions.calls import Ints

_LEADING_SHARES = np.array([0.6, 0.8])
_ONE_SIGNATURE, _TWO_SIGNATURES, _NOT_ON_OFFER = 0.45, 0.45, 0.1
_STRAYS = 0.05
"""The share of a cluster's mutations that may be of any kind."""
_CONCENTRATION, _CONCENTRATION_OF_UNKNOWN = 100, 20
_CANDIDATES = 20
"""So many signatures are tried in pairs, which keeps the time small for a large catalogue."""
_NO_PROCESS = ("", "unknown")


class Attribution(NamedTuple):
    """The names are empty, and the probabilities missing, where something that is not on offer is likelier."""

    signature: str
    probability: float  # that it made most of the cluster
    process: str
    process_probability: float


class Attributor:
    def __init__(self, signatures: pd.DataFrame, processes: pd.Series | None = None) -> None:
        """`signatures` are SBS96's channels by signatures. `processes` are by signature."""
        self._names = signatures.columns.to_numpy()
        self._spectra = (1 - _STRAYS) * signatures.to_numpy().T + _STRAYS / len(signatures)
        given = pd.Series("" if processes is None else processes, signatures.columns, object).fillna("")
        self._processes = given.mask(given.isin(_NO_PROCESS), "").to_numpy(str)

    def __call__(self, channels: Ints, activities: Matrix, allowed: NDArray[np.bool_]) -> Attribution:
        """Half of the prior goes by the sample's `activities`, and half equally to the signatures that are allowed."""
        prior = (activities / max(activities.sum(), 1) + allowed / allowed.sum()) / 2
        chances = self._chances(*np.unique(channels, return_counts=True), prior)
        unexplained = 1 - chances.sum()
        # Of two that are as likely, the first by name, whatever the order of the table.
        best = min(np.flatnonzero(chances >= (1 - 1e-9) * chances.max()), key=self._names.__getitem__)
        if unexplained > 0.5:
            return Attribution("", np.nan, "", np.nan)
        by_process = {name: chances[self._processes == name].sum() for name in sorted({*self._processes[chances > 0]})}
        process = max(by_process, key=by_process.__getitem__)
        process_chance = _rounded_down(by_process[process]) if process else np.nan
        return Attribution(self._names[best], _rounded_down(chances[best]), str(process), process_chance)

    def _chances(self, channels: Ints, counts: Ints, prior: Matrix) -> Matrix:
        """For each signature, the posterior probability that it leads. The rest is that of none."""
        spectra, offered = self._spectra[:, channels], np.flatnonzero(prior)
        # Beside a flat spectrum, a signature that explains only a part of the cluster scores well too.
        scores = np.log(prior[offered]) + np.log(spectra[offered] + 1 / self._spectra.shape[1]) @ counts
        kept = offered[np.lexsort((self._names[offered], -scores))[:_CANDIDATES]]
        shares = _LEADING_SHARES[:, None, None, None]
        mixtures = shares * spectra[kept, None] + (1 - shares) * spectra[kept]
        flat = np.full(len(channels), 1 / self._spectra.shape[1])
        singles, pairs = (_log_likelihood(counts, means, _CONCENTRATION) for means in (spectra, mixtures))
        unknown = _log_likelihood(counts, flat, _CONCENTRATION_OF_UNKNOWN)

        top = max(singles[offered].max(), pairs.max(), unknown)
        chances = np.zeros(len(prior))
        chances[offered] = _ONE_SIGNATURE * np.exp(singles[offered] - top)
        chances[kept] += _TWO_SIGNATURES * (np.exp(pairs - top).mean(axis=0) * self._partners(kept, prior)).sum(axis=1)
        chances *= prior
        return chances / (chances.sum() + _NOT_ON_OFFER * np.exp(unknown - top))

    def _partners(self, kept: Ints, prior: Matrix) -> Matrix:
        """(leading, second): the prior of the second signature. Half of it goes to those of the same process."""
        processes = self._processes[kept, None]
        related = prior * ((processes == self._processes) | (processes == ""))
        return (prior + related / related.sum(axis=1, keepdims=True))[:, kept] / 2


def _log_likelihood(counts: Ints, means: Matrix, concentration: float) -> Matrix:
    """Dirichlet-multinomial, without the terms that all spectra share. The channels are the last axis of `means`."""
    alphas = concentration * means
    normaliser = gammaln(concentration) - gammaln(concentration + counts.sum())
    return normaliser + (gammaln(alphas + counts) - gammaln(alphas)).sum(axis=-1)


def _rounded_down(chance: float) -> float:
    """And never to 1, which a model this simple cannot vouch for."""
    return min(np.floor(1000 * chance) / 1000, 0.999)
