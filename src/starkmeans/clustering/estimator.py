"""*K-means and its row scaling, for scikit-learn."""

import warnings
from numbers import Integral, Real
from typing import Any, Literal, Self

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin, OneToOneFeatureMixin, TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data
from tqdm.auto import tqdm

from starkmeans.clustering.erank import effective_rank
from starkmeans.clustering.runs import Runner
from starkmeans.clustering.scaling import scale_rows
from starkmeans.clustering.search import find_ultimate
from starkmeans.clustering.stopping import StoppingRule


class StarKMeans(ClusterMixin, BaseEstimator):
    """*K-means: the most frequent of many aggregated k-means clusterings (Kakushadze & Yu, 2017).

    The rows are clustered as they are given, and in the order given, on which the result can depend.

    Args:
        n_clusters: the target K, or "auto" for the effective rank of the rows' correlation matrix. The vote can leave
            fewer. docs/any-matrix.md says when to trust "auto".
        n_samplings: k-means in one run.
        max_runs: the most runs to do.
        error_rate: stop once the winner is settled at this rate; 0 does all the runs.
        n_jobs: threads; None is one, and -1 is one for each core. They never change the result.
        random_state: a number is the workflow's `seed`.
        verbose: show a progress bar.

    Attributes:
        labels_: (n_samples,) clusters from 0, by ascending size.
        cluster_centers_: (n_clusters_, n_features) the mean of each cluster.
        n_clusters_: the number of clusters found.
        confidence_: (n_samples,) the share of runs that agree with each row's label.
        settled_: whether the winner's lead passed the test.
        p_value_: that test's p-value.
        n_runs_: the number of runs done.
        tally_: every distinct partition with its count, as a `Tally`.
    """

    def __init__(
        self,
        n_clusters: int | Literal["auto"] = "auto",
        *,
        n_samplings: int = 1000,
        max_runs: int = 150_000,
        error_rate: float = 0.01,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = None,
        verbose: bool | int = False,
    ) -> None:
        self.n_clusters = n_clusters
        self.n_samplings = n_samplings
        self.max_runs = max_runs
        self.error_rate = error_rate
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Cluster the rows of X, of shape (n_samples, n_features). Warns if the winner is not settled."""
        self._check_parameters()
        rows = validate_data(self, X, dtype=np.float64)
        if self.n_clusters == "auto":
            n_clusters = round(effective_rank(rows))
        elif (n_clusters := int(self.n_clusters)) > len(rows):
            raise ValueError(f"n_samples={len(rows)} should be >= n_clusters={n_clusters}.")
        runner = Runner(rows, n_clusters, int(self.n_samplings), self._seed())
        rule = StoppingRule(int(self.max_runs), float(self.error_rate))
        with tqdm(total=rule.max_runs, unit="run", desc="Runs, at most", disable=not self.verbose) as bar:
            outcome = find_ultimate(runner, rule, effective_n_jobs(self.n_jobs), lambda done: bar.update(done - bar.n))
            bar.total = outcome.tally.runs
        for message in outcome.warnings():
            warnings.warn(message, ConvergenceWarning, stacklevel=2)

        self.tally_, self.settled_, self.p_value_ = outcome.tally, outcome.settled, outcome.p_value
        self.n_runs_ = self.tally_.runs
        self.labels_ = self.tally_.winner
        self.n_clusters_ = int(self.labels_.max()) + 1
        self.cluster_centers_ = np.array(
            [rows[self.labels_ == label].mean(axis=0) for label in range(self.n_clusters_)]
        )
        self.confidence_ = self.tally_.confidence()
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.int64]:
        """The nearest centre of each row. For a fitted row near a border this can differ from its voted label."""
        check_is_fitted(self)
        rows = validate_data(self, X, dtype=np.float64, reset=False)
        # Differences keep their precision far from the origin, where scikit-learn's dot products lose it.
        return np.argmin([((rows - centre) ** 2).sum(axis=1) for centre in self.cluster_centers_], axis=0)

    def _check_parameters(self) -> None:
        for name in ("n_clusters", "n_samplings", "max_runs"):
            value, also = getattr(self, name), ' or "auto"' if name == "n_clusters" else ""
            is_count = isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= 1
            if not (is_count or (also and isinstance(value, str) and value == "auto")):
                raise ValueError(f"{name} must be a whole number from 1 up{also}, not {value!r}.")
        if not (isinstance(self.error_rate, Real) and 0 <= self.error_rate < 1):
            raise ValueError(f"error_rate must be at least 0 and below 1, not {self.error_rate!r}.")

    def _seed(self) -> int:
        if isinstance(self.random_state, int | np.integer) and self.random_state >= 0:
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31))


class RowScaler(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Divide each row by its standard deviation, as the paper does before it clusters.

    Rows are not centred, and a constant row is left as it is. Nothing is learnt from the data.
    """

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        validate_data(self, X)
        return self

    def transform(self, X: ArrayLike) -> NDArray[np.float64]:
        return scale_rows(validate_data(self, X, dtype=np.float64, order="C", reset=False))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags
