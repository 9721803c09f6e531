"""*K-means beside scikit-learn's KMeans, on data with known classes. Usage: python benchmarks/quality.py

Accuracy is the adjusted Rand index against the classes, and agreement is that between two seeds; both are means over
five seeds. K is always given.
"""

import warnings
from collections.abc import Iterator
from functools import partial
from itertools import combinations

import numpy as np
from sklearn import datasets
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import scale
from threadpoolctl import threadpool_limits

from starkmeans import RowScaler, StarKMeans
from starkmeans.clustering.erank import effective_rank
from starkmeans.model.denoise import prepare

from timing import cpu_seconds, heading, print_machine, row

SEEDS = range(5)


def data_sets() -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    from sectors import simulate_returns
    from synthetic_cohort import draw_samples, expected_spectra

    for noise in (1, 3):
        returns, sectors = simulate_returns(np.random.default_rng(0), noise=noise)
        yield f"Sectors, noise {noise}", RowScaler().fit_transform(returns), sectors
    for name, classes in (("6 equal", (0, 1, 2, 3, 4, 5)), ("4 unequal", (0, 1, 2, 3, 3, 3))):
        rng = np.random.default_rng(0)
        spectra, planted = expected_spectra(10, rng, classes)
        samples, groups = draw_samples(spectra, 30, rng)
        yield f"Synthetic cohort, {name} clusters", prepare(samples.T.groupby(groups).sum().T).matrix, planted
    for name in ("iris", "wine", "breast_cancer", "digits"):
        points, classes = getattr(datasets, f"load_{name}")(return_X_y=True)
        yield name, scale(points) if name in ("wine", "breast_cancer") else points, classes


def measure(make: partial, points: np.ndarray, classes: np.ndarray) -> tuple[str, float]:
    fits = [make(random_state=seed) for seed in SEEDS]
    seconds = np.mean([cpu_seconds(partial(fit.fit, points)) for fit in fits])
    accuracy = np.mean([adjusted_rand_score(classes, fit.labels_) for fit in fits])
    agreement = np.mean([adjusted_rand_score(one.labels_, other.labels_) for one, other in combinations(fits, 2)])
    return f"{accuracy:.2f} / {agreement:.2f}", seconds


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    # Short and tall matrices have kernels of their own, and compiling is not what is measured.
    for n_rows in (10, 3000):
        StarKMeans(2, n_samplings=1, max_runs=1).fit(np.arange(n_rows)[:, None])
    print_machine()
    columns = ("StarKMeans", "Seconds", "KMeans(n_init=10)", "Seconds", "KMeans, equal time")
    heading("Accuracy / agreement, with n_samplings=20 and max_runs=500", "Data", "Classes", "eRank", *columns)
    with threadpool_limits(1):
        for title, matrix, truth in data_sets():
            k = len(set(truth))
            ours, our_time = measure(partial(StarKMeans, k, n_samplings=20, max_runs=500), matrix, truth)
            usual, usual_time = measure(partial(KMeans, k, n_init=10), matrix, truth)
            equal, _ = measure(partial(KMeans, k, n_init=max(round(10 * our_time / usual_time), 1)), matrix, truth)
            row(title, k, f"{effective_rank(matrix):.1f}", ours, f"{our_time:.2g}", usual, f"{usual_time:.2g}", equal)
