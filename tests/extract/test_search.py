"""Whole extractions, on cohorts whose signatures are known."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.pairwise import cosine_similarity
from threadpoolctl import threadpool_limits

from starkmeans import SignatureModel, read_counts
from starkmeans.channels import channel_sets
from starkmeans.inputs.cohorts.grouping import group_samples

from signatures.plain import add_noise, draw_cohort, draw_signatures

pytestmark = pytest.mark.filterwarnings("ignore:The (search is not settled|cohort is too small|channel order looks)")

SIGNATURES = draw_signatures(5)
COUNTS, ACTIVITIES = draw_cohort(SIGNATURES, 80, 2000, dispersion=50)


def paired_cosines(found, true):
    alike = cosine_similarity(found.loc[true.index].T, true.T)
    return alike[linear_sum_assignment(alike, maximize=True)]


@pytest.fixture(scope="module")
def model():
    return SignatureModel().fit(COUNTS)


def test_the_planted_signatures_are_found_in_every_run_and_no_others(model):
    assert (model.n_signatures_, model.n_runs_, model.settled_) == (5, 6, True)
    assert paired_cosines(model.signatures_, SIGNATURES).min() > 0.99
    assert model.occurrence_.tolist() == [1] * 5
    assert model.tables()["occurrence"]["doubts"].tolist() == [""] * 5


def test_the_error_bars_hold_most_true_weights_and_are_narrow(model):
    intervals = model.tables()["signature_intervals"]
    nearest = cosine_similarity(model.signatures_.loc[SIGNATURES.index].T, SIGNATURES.T).argmax(axis=1)
    true = SIGNATURES.iloc[:, nearest].set_axis(model.signatures_.columns, axis="columns").unstack()
    intervals["true"] = true.loc[list(zip(intervals["signature"], intervals["channel"], strict=True))].to_numpy()
    large = intervals[intervals["true"] > 0.005]
    assert 0.85 < large["true"].between(large["low"], large["high"]).mean() < 0.995
    assert ((large["high"] - large["low"]) / large["true"]).median() < 0.5


def test_threads_and_the_order_of_the_input_change_no_bit(model):
    with threadpool_limits(2):
        again = SignatureModel(n_jobs=2).fit(COUNTS.iloc[::-1, ::-1])
    assert again.signatures_.equals(model.signatures_)
    assert again.activities_.loc[COUNTS.columns].equals(model.activities_)


def test_a_cohort_so_large_that_the_merge_shares_it_among_threads_gives_the_same_bits():
    counts, _ = draw_cohort(SIGNATURES, 1100, 500)
    alone, shared = (SignatureModel(max_runs=2, n_jobs=threads).fit(counts) for threads in (1, 2))
    assert alone.signatures_.equals(shared.signatures_) and alone.activities_.equals(shared.activities_)


@pytest.mark.parametrize("dispersion", [None, 30, 5])
@pytest.mark.parametrize("mutations", [30, 100_000])
def test_one_signature_with_noise_is_one(mutations, dispersion):
    counts, _ = draw_cohort(draw_signatures(1), 100, mutations, dispersion=dispersion)
    assert SignatureModel(max_runs=2).fit(counts).n_signatures_ == 1


@pytest.mark.parametrize("n_signatures", [1, 3, 8])
def test_a_fixed_number_is_given_whatever_the_counts_hold(n_signatures):
    assert SignatureModel(n_signatures, max_runs=2).fit(COUNTS).n_signatures_ == n_signatures


@pytest.mark.parametrize("name", ["DBS78", "ID83", "SBS288"])
def test_other_channel_sets(name):
    signatures = draw_signatures(3, channel_sets()[name])
    found = SignatureModel(max_runs=1).fit(draw_cohort(signatures, 60, 2000)[0]).signatures_
    assert found.shape[1] == 3
    assert paired_cosines(found, signatures).min() > 0.99


@pytest.mark.parametrize("n_signatures", [1, 3])
@pytest.mark.parametrize(("name", "mutations"), [("SBS288", 300), ("SBS384", 400), ("SBS1536", 2000)])
def test_a_sample_s_noise_in_many_channels_is_no_signature(name, mutations, n_signatures):
    counts, _ = draw_cohort(draw_signatures(n_signatures, channel_sets()[name]), 60, mutations)
    assert SignatureModel(max_runs=1).fit(counts).n_signatures_ == n_signatures


def test_a_hypermutator_keeps_its_signature_and_sways_no_other():
    signatures = draw_signatures(6)
    counts = pd.concat([COUNTS, add_noise(2e6 * signatures[["S5"]], dispersion=50)], axis="columns")
    model = SignatureModel(max_runs=2).fit(counts.rename(columns={"S5": "T0::hypermutator"}))
    assert model.n_signatures_ == 6
    assert paired_cosines(model.signatures_, signatures).min() > 0.97
    assert "one or two carriers" in model.tables()["occurrence"].loc["Sig1", "doubts"]


def test_exomes_and_genomes_share_signatures_on_the_genomes_scale():
    assays = pd.Series(["exome", "genome"] * 40, COUNTS.columns)
    scales = 1 / group_samples(COUNTS, None, (), assay=assays).to_genome
    counts = add_noise((SIGNATURES @ ACTIVITIES.T) * (scales / scales.mean(axis=0)))
    found = SignatureModel(max_runs=2).fit(counts, assay=assays).signatures_
    assert found.shape[1] == 5
    assert paired_cosines(found, SIGNATURES).min() > 0.99


@pytest.mark.parametrize(("name", "least"), [("liu-sbs1", 2.89), ("kidney-ovary", 2.95), ("liu-indel2", 2.906)])
def test_published_benchmarks(name, least, public):
    counts, true = (
        pd.read_csv(public / "benchmarks" / name / f"{part}.tsv", sep="\t", index_col=0)
        for part in ("counts", "signatures")
    )
    found = SignatureModel().fit(counts).signatures_
    cosines = paired_cosines(found, true)
    paired = cosines[cosines >= 0.9]
    assert len(paired) / found.shape[1] + len(paired) / true.shape[1] + paired.mean() >= least


def test_breast_genomes_give_apobecs_two_signatures_apart(public):
    counts = read_counts(public / "catalogues/WGS_PCAWG.96.csv").filter(regex="^Breast")
    found = SignatureModel().fit(counts).signatures_
    for pattern in (r"T\[C>T\][ACT]", r"T\[C>G\][ACT]"):
        assert np.max(found.filter(regex=pattern, axis="index").sum()) > 0.65
