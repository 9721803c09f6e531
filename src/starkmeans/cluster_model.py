"""The paper's whole method, on a DataFrame of counts."""

from collections.abc import Mapping, Sequence
from typing import Literal, Self, TypeAlias

import numpy as np
import pandas as pd

from starkmeans.clustering.stopping import Outcome
from starkmeans.inputs.checks import check_groups
from starkmeans.inputs.counts import canonical_counts
from starkmeans.inputs.grouping import group_new_samples, group_samples, suggest_sheet
from starkmeans.model.denoise import prepare
from starkmeans.model.fit import fit_table
from starkmeans.model.weights import cluster_table, exposure_table, headline_factors, signature_table
from starkmeans.storage.atomic import StrPath
from starkmeans.storage.models import FittedModel, read_model, write_model

Groups: TypeAlias = Mapping[str, str] | pd.Series | None


class ClusterModel:
    """Sum counts by group, de-noise them, cluster the channels with *K-means, and fit weights and exposures.

    The arguments are those of `StarKMeans`. With the defaults, the result is that of the workflow.

    Attributes:
        counts_: channels by groups.
        clusters_: `cluster`, `weight` and `confidence` of each channel.
        weights_: the `weight` column alone.
        signatures_: channels by clusters; each column sums to 1.
        exposures_: groups by clusters.
        fit_: for each group, its correlation within each cluster, `r2`, `adj_r2` and `overall_cor`.
        erank_, n_clusters_, n_runs_, settled_, p_value_: as in summary.json.
        tally_: every distinct partition with its count. It is not saved.
    """

    def __init__(
        self,
        n_clusters: int | Literal["auto"] = "auto",
        *,
        n_samplings: int = 1000,
        max_runs: int = 150_000,
        error_rate: float = 0.01,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
        verbose: bool | int = False,
    ) -> None:
        self.n_clusters = n_clusters
        self.n_samplings = n_samplings
        self.max_runs = max_runs
        self.error_rate = error_rate
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose
        self._fitted: FittedModel | None = None

    def fit(self, counts: pd.DataFrame, groups: Groups = None, exclude: Sequence[str] = ()) -> Self:
        """Fit to channels by samples.

        Args:
            counts: as from `read_counts`, though any order and spelling of the channels will do.
            groups: each sample's group. Without it, names like `Type::sample` give the groups, or else each column
                is its own.
            exclude: groups or samples to leave out.
        """
        # Loading and scoring a model should not wait for scikit-learn and numba.
        from starkmeans.clustering.estimator import StarKMeans

        clusterer = StarKMeans(**{name: getattr(self, name) for name in StarKMeans().get_params()})
        clusterer._check_parameters()
        cohort = group_samples(
            canonical_counts(counts), _as_sheet(groups), [exclude] if isinstance(exclude, str) else exclude, "`groups`"
        )
        prepared = prepare(cohort.counts, self.n_clusters)
        suggest_sheet(cohort)
        check_groups(cohort.counts)
        clusterer.set_params(n_clusters=prepared.n_clusters).fit(prepared.matrix)

        self.tally_ = clusterer.tally_
        outcome = Outcome(self.tally_, clusterer.p_value_, clusterer.settled_).figures()
        outcome |= {"erank": prepared.erank, "clusters_target": prepared.n_clusters}
        factors = headline_factors(cohort.counts, clusterer.labels_)
        return self._adopt(FittedModel(cohort.counts, factors, clusterer.confidence_, outcome))

    def transform(
        self, counts: pd.DataFrame, groups: Groups = None, by: Literal["group", "sample"] = "group"
    ) -> pd.DataFrame:
        """Exposures of new counts, without reclustering. They are grouped as in `fit`, unless `by` is "sample"."""
        return exposure_table(self._new_counts(counts, groups, by), self._model.factors).rename_axis(by)

    def score(
        self, counts: pd.DataFrame, groups: Groups = None, by: Literal["group", "sample"] = "group"
    ) -> pd.DataFrame:
        """How well the model fits new counts, in the form of `fit_`. The arguments are those of `transform`."""
        return fit_table(self._new_counts(counts, groups, by), self._model.factors).rename_axis(by)

    def save(self, path: StrPath) -> None:
        """Write the model as JSON, in the format of the workflow's model.json."""
        write_model(self._model, path)

    @classmethod
    def load(cls, path: StrPath) -> Self:
        """Read what `save` or the workflow wrote, in this release or an earlier one."""
        model = read_model(path)
        return cls(model.outcome["clusters_target"])._adopt(model)

    @property
    def _model(self) -> FittedModel:
        if self._fitted is None:
            from sklearn.exceptions import NotFittedError

            raise NotFittedError("This ClusterModel is not fitted yet. Call `fit`, or use `ClusterModel.load`.")
        return self._fitted

    def _adopt(self, model: FittedModel) -> Self:
        self._fitted = model
        self.counts_ = model.counts
        self.clusters_ = cluster_table(model.counts.index, model.factors, model.confidence)
        self.weights_ = self.clusters_["weight"]
        self.signatures_ = signature_table(model.counts.index, model.factors)
        self.exposures_ = exposure_table(model.counts, model.factors)
        self.fit_ = fit_table(model.counts, model.factors)
        self.n_clusters_ = len(model.factors.scales)
        self.erank_: float = model.outcome["erank"]
        self.n_runs_: int = model.outcome["runs"]
        self.settled_: bool = model.outcome["settled"]
        self.p_value_: float = model.outcome["p_value"]
        return self

    def _new_counts(self, counts: pd.DataFrame, groups: Groups, by: str) -> pd.DataFrame:
        if by not in ("group", "sample"):
            raise ValueError(f'by must be "group" or "sample", not {by!r}.')
        source, channels = "The new table", self._model.counts.index
        cohort = group_new_samples(canonical_counts(counts, source), source, channels, _as_sheet(groups), "`groups`")
        return cohort.counts if by == "group" else cohort.samples


def _as_sheet(groups: Groups) -> dict[str, str] | None:
    return None if groups is None else {str(sample): str(group) for sample, group in groups.items() if pd.notna(group)}
