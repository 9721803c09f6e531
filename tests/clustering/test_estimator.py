import signal
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import make_blobs
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import adjusted_rand_score
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from starkmeans import RowScaler, StarKMeans
from starkmeans.clustering.erank import effective_rank

from sectors import simulate_returns


@pytest.mark.filterwarnings(
    "ignore::sklearn.exceptions.ConvergenceWarning", "ignore::sklearn.exceptions.SkipTestWarning"
)
@pytest.mark.parametrize("estimator", [StarKMeans(n_samplings=20, max_runs=200), RowScaler()], ids=repr)
def test_scikit_learns_checks_pass(estimator):
    assert "passed" in {check["status"] for check in check_estimator(estimator)}


def test_easy_data_stops_at_the_first_look(capsys):
    points, planted = make_blobs(120, centers=[[0, 0], [9, 0], [0, 9]], random_state=0)
    fitted = StarKMeans(3, random_state=0, verbose=True).fit(pd.DataFrame(points, columns=["x", "y"]))
    assert (fitted.n_runs_, fitted.settled_, fitted.n_clusters_) == (200, True, 3)
    assert adjusted_rand_score(planted, fitted.labels_) == 1
    assert fitted.confidence_.min() > 0.9
    assert list(fitted.feature_names_in_) == ["x", "y"]
    assert "200/200" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(3))
def test_planted_sectors_come_back_when_k_is_given_but_erank_overshoots(seed):
    returns, planted = simulate_returns(np.random.default_rng(seed))
    found = make_pipeline(RowScaler(), StarKMeans(8, n_samplings=20, random_state=0)).fit_predict(returns)
    assert adjusted_rand_score(planted, found) == 1
    assert effective_rank(returns) > 40


def test_it_warns_when_the_winner_is_not_settled_and_threads_change_nothing(paper_matrix):
    with pytest.warns(ConvergenceWarning, match="not settled"):
        one, many = (
            StarKMeans(n_samplings=20, max_runs=50, random_state=1, n_jobs=n).fit(paper_matrix) for n in (1, -1)
        )
    assert not one.settled_
    assert one.tally_.partitions.tolist() == many.tally_.partitions.tolist()


def test_predict_takes_the_nearest_centre_which_is_not_always_the_vote(paper_matrix, published):
    labels, fitted = published.labels("A"), StarKMeans(1, n_samplings=1).fit(paper_matrix)
    fitted.cluster_centers_ = np.array([paper_matrix[labels == k].mean(axis=0) for k in range(7)])
    assert (fitted.predict(paper_matrix) != labels).sum() == 2


@pytest.mark.parametrize("bad", [{"n_clusters": 0}, {"n_clusters": "many"}, {"max_runs": 1.5}, {"error_rate": 1}])
def test_bad_parameters_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        StarKMeans(**bad).fit(np.eye(3))


def test_the_scaler_divides_by_the_sd_and_leaves_constant_rows():
    np.testing.assert_allclose(RowScaler().fit_transform([[2, 4, 6], [0.1, 0.1, 0.1]]), [[1, 2, 3], [0.1, 0.1, 0.1]])


def test_ctrl_c_ends_a_fit_that_would_take_days():
    script = (
        "import signal, numpy as np, starkmeans; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "rows = np.random.default_rng(0).normal(size=(1500, 20))\n"
        "starkmeans.StarKMeans(30, error_rate=0, n_jobs=2, verbose=True).fit(rows)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as fit:
        try:
            assert any(" 0/150000" not in line for line in fit.stderr if "Runs, at most" in line)
            fit.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in fit.communicate(timeout=120)[1]
        finally:
            fit.kill()
