"""A fit as the user's tables: in the order of the input, under the user's names, and worked out when asked for."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, quoted, suggestion
from starkmeans.model.common.arrays import Tables
from starkmeans.model.common.capped import by_name
from starkmeans.model.signatures.activities import activities_of, posterior_summary, smoothed_weights
from starkmeans.model.signatures.cohort_model import CohortModel
from starkmeans.model.signatures.fitting import fit_cohort, group_numbers
from starkmeans.model.signatures.hyperparameters import DEFAULTS, Hyperparameters
from starkmeans.model.signatures.prevalence import has_groups, prevalence_table
from starkmeans.model.signatures.prior import LeaveOneOutLearner
from starkmeans.model.signatures.samples import Samples
from starkmeans.model.signatures.signature_set import SignatureSet
from starkmeans.model.signatures.verdicts import judge_samples
from starkmeans.model.signatures.wording import LACKING, TOO_FEW, WELL_EXPLAINED


class SignatureFit:
    """Known signatures, fitted to each sample of a cohort. Only `activities` is worked out at once.

    Attributes:
        signatures: channels by signatures, on the genome's scale; each column sums to 1.
        activities: samples by signatures, in mutations. An absent one has 0, and a row sums to the sample's total.
        dispersion: the r for which a count of mean μ has the variance μ + μ²/r.
        doubt: from 0 to 1, how far the fit allowed for signatures that are not exactly right for these samples.
    """

    def __init__(
        self,
        cohort: Cohort,
        signatures: pd.DataFrame,
        allowed: NDArray[np.bool_] | None = None,
        threads: int = 1,
        hyper: Hyperparameters = DEFAULTS,
        atlas: object = None,
    ) -> None:
        """`signatures` have the cohort's channels. `allowed` is samples by signatures, with a True in every row.

        At least one sample has a mutation. Those that have none carry nothing, and change no other's result.
        """
        self.signatures = (signatures / signatures.sum()).rename_axis(index="MutationType", columns=None)
        self._cohort, self._hyper, self._mutated = cohort, hyper, Samples.of(cohort.mutated, threads)
        self._samples = cohort.samples.columns.rename("sample")
        self._allowed = np.ones((len(self._samples), signatures.shape[1]), np.bool_) if allowed is None else allowed
        # The work is done in the order of the names, so that the order of the input changes no bit.
        order, self._signature_order = np.array(by_name(cohort)), np.argsort(signatures.columns.tolist())
        self._sample_order = order[cohort.samples.to_numpy().any(axis=0)[order]]
        self._model, self.doubt = self._fit(cohort.groups)
        self._signature_places = pd.Index(self._model.signatures.names).get_indexer(self.signatures.columns)
        self.dispersion = self._model.likelihood.dispersion
        self.activities = pd.DataFrame(self._counted(self._model), self._samples, self.signatures.columns)

    @cached_property
    def intervals(self) -> pd.DataFrame:
        """A row for each `sample` and `signature`: `activity`, a 95% interval from `low` to `high`, and `present`."""
        low, high, present = (self._as_given(part).ravel() for part in posterior_summary(self._model))
        activity, n_samples, names = self.activities.to_numpy().ravel(), len(self._samples), self.signatures.columns
        columns = {
            "sample": pd.Categorical.from_codes(np.arange(n_samples).repeat(len(names)), self._samples),
            "signature": pd.Categorical.from_codes(np.tile(np.arange(len(names)), n_samples), names),
            "activity": activity,
            "low": np.minimum(np.floor(low), activity).astype(activity.dtype),
            "high": np.maximum(np.ceil(high), activity).astype(activity.dtype),
            "present": present.astype(np.float64).round(3),
        }
        return pd.DataFrame(columns, copy=False)

    @cached_property
    def sample_fit(self) -> pd.DataFrame:
        """For each sample: `mutations`, `cosine`, `expected_cosine` and `verdict`."""
        table = judge_samples(self._model).set_axis(self._samples[self._sample_order])
        table = table.reindex(self._samples).fillna({"verdict": TOO_FEW})
        table.insert(0, "mutations", self._cohort.samples.sum().to_numpy())
        return table

    @cached_property
    def prevalence(self) -> pd.DataFrame:
        """A row for each `group` and `signature`, with its `carriers`, its `share` of the mutations, and a test."""
        groups = self._cohort.groups
        is_tested = has_groups(groups) and len(set(groups)) > 1
        blind = self._counted(self._fit([""] * len(groups))[0]) if is_tested else self.activities.to_numpy()
        could_carry = self._allowed & self.activities.to_numpy().any(axis=1, keepdims=True)
        return prevalence_table(self.activities, groups, could_carry, blind > 0)

    @cached_property
    def fitted(self) -> pd.DataFrame:
        """Channels by samples: the counts that each sample's signatures would give, with its own total."""
        means = self._model.means_of(slice(None)).astype(np.float64)
        means *= (self._mutated.totals / means.sum(axis=1))[:, None]
        return pd.DataFrame(self._rows_as_given(means).T, self._cohort.samples.index, self._samples)

    @property
    def n_offered(self) -> int:
        """How many of the signatures any sample was allowed."""
        return int(self._allowed.any(axis=0).sum())

    def probabilities(self, sample: str) -> pd.DataFrame:
        """Channels by signatures: the chance that a mutation of this sample, in that channel, came from each."""
        sample = str(sample)
        if sample not in self._samples:
            raise InputError(f"No sample is called {quoted(sample)}.{suggestion(sample, self._samples)}")
        if not self.activities.loc[sample].any():
            return pd.DataFrame(0.0, self._cohort.samples.index, self.signatures.columns)
        rates = self._model.rates[self._row_of[sample]].astype(np.float64)
        parts = (rates[:, None] * smoothed_weights(self._model))[self._signature_places].T
        return pd.DataFrame(parts / parts.sum(axis=1)[:, None], self._cohort.samples.index, self.signatures.columns)

    def tables(self) -> Tables:
        """By their names in a results folder."""
        activities = self.activities.copy()
        activities.insert(0, "group", self._cohort.groups)
        return {
            "signatures": self.signatures,
            "activities": activities,
            "activity_intervals": self.intervals,
            "sample_fit": self.sample_fit,
            "prevalence": self.prevalence,
        }

    @cached_property
    def _row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self._samples[self._sample_order])}

    def _fit(self, groups: list[str]) -> tuple[CohortModel, float]:
        table = self.signatures.iloc[:, self._signature_order]
        signatures = SignatureSet.of(table.to_numpy().T, known_as=table.columns.tolist())
        numbers = group_numbers([groups[sample] for sample in self._sample_order])
        allowed = self._allowed[np.ix_(self._sample_order, self._signature_order)]
        learner = LeaveOneOutLearner(numbers, allowed, self._hyper)
        return fit_cohort(self._mutated, signatures, learner, numbers, self._hyper)

    def _counted(self, model: CohortModel) -> np.ndarray:
        counts = self._cohort.samples.to_numpy()
        return self._as_given(activities_of(model, rounded=np.array_equal(counts, counts.round())))

    def _as_given(self, values: np.ndarray) -> np.ndarray:
        return self._rows_as_given(values[:, self._signature_places])

    def _rows_as_given(self, values: np.ndarray) -> np.ndarray:
        given = np.zeros((len(self._samples), values.shape[1]), values.dtype)
        given[self._sample_order] = values
        return given


def fit_record(fit: SignatureFit) -> dict[str, Any]:
    """What summary.json says of a fit."""
    mutations, carriers = fit.activities.sum().sort_index(), (fit.activities > 0).sum()
    shares = (mutations / mutations.sum())[mutations > 0].sort_values(ascending=False, kind="stable")
    verdicts = fit.sample_fit["verdict"]
    return {
        "samples": len(fit.activities),
        "mutations": round(float(mutations.sum())),
        "signatures_offered": fit.n_offered,
        "dispersion": float(fit.dispersion),
        "doubt": float(fit.doubt),
        "verdicts": {words: int((verdicts == words).sum()) for words in (WELL_EXPLAINED, TOO_FEW, LACKING)},
        "carried": [
            {"signature": name, "carriers": int(carriers[name]), "share": share} for name, share in shares.items()
        ],
    }
