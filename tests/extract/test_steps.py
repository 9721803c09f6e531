"""The steps of a run and of the merge, one at a time."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics.pairwise import cosine_similarity

from starkmeans import read_counts
from starkmeans.model.extract.candidate import Candidate
from starkmeans.model.extract.deaths import after_deaths
from starkmeans.model.extract.decomposition import decompose
from starkmeans.model.extract.flags import flags_of, is_too_small
from starkmeans.model.extract.identifiability import identified
from starkmeans.model.extract.merge import merge
from starkmeans.model.extract.runs import Run, interim_checks, judge, occurrence
from starkmeans.model.extract.search import after_round, alternated, do_run, search
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.samples import Samples

from signatures.plain import add_noise, draw_cohort, draw_signatures

SIGNATURES = draw_signatures(8)
SPECTRA = SIGNATURES.to_numpy().T
COUNTS, _ = draw_cohort(SIGNATURES.iloc[:, :4], 100, 3000, dispersion=40)


def empty_of(counts):
    return Candidate.empty(Samples.from_arrays(counts.to_numpy().T))


def candidate_of(spectra, counts=COUNTS):
    return alternated(empty_of(counts).joined_by(spectra).selected().at_own_dispersion()).at_own_dispersion()


def run_of(*numbers):
    return Run(SPECTRA[list(numbers)].astype(np.float32), 0.0)


def test_the_true_signatures_give_a_shorter_description_than_one_fewer_or_one_more():
    true = candidate_of(SPECTRA[:4])
    for spectra in (SPECTRA[:3], np.vstack([SPECTRA[:4], SPECTRA[1:3].mean(axis=0)])):
        other = replace(empty_of(COUNTS), likelihood=true.likelihood).joined_by(spectra)
        assert alternated(other).description_length > true.description_length


def test_the_dispersion_is_the_one_drawn():
    assert candidate_of(SPECTRA[:4]).likelihood.dispersion == pytest.approx(40, rel=0.15)


def test_a_first_fit_of_very_peaked_signatures_does_not_stick():
    signatures = draw_signatures(12, flatness=0.02)
    counts, activities = draw_cohort(signatures, 200, 10_000, prevalence=0.12)
    model = empty_of(counts).joined_by(signatures.to_numpy().T + 1e-6).first_fit()
    assert np.abs(model.rates - activities.to_numpy()).sum(axis=1).max() < 1000


def test_copies_mixtures_and_strangers_die_and_the_true_ones_live():
    useless = [SPECTRA[0], SPECTRA[1:3].mean(axis=0), SPECTRA[6]]
    left = after_deaths(candidate_of(np.vstack([SPECTRA[:4], useless])))
    assert len(left) == 4
    assert cosine_similarity(SPECTRA[:4], left.signatures.weights).max(axis=1).min() > 0.99


def test_both_ends_of_a_flat_direction_are_moved_towards_the_truth():
    rng = np.random.default_rng(0)
    target = rng.lognormal(0, 0.7, 96)
    target, donor = target / target.sum(), draw_signatures(1, flatness=0.05).to_numpy()[:, 0]
    target_rates = rng.uniform(2000, 6000, 80) * (np.arange(80) < 50)
    donor_rates = 1500 * rng.lognormal(0, 0.5, 80)
    counts = add_noise(pd.DataFrame(np.outer(target, target_rates) + np.outer(donor, donor_rates)))
    most, least = (donor_rates[:50] / target_rates[:50]).min(), -(target / (donor + 1e-12)).min()
    ends = [target + transfer * donor for transfer in (most, least)]
    moved = [
        identified(candidate_of(np.vstack([end.clip(1e-6), donor + 1e-6]), counts)).signatures.weights[0]
        for end in ends
    ]
    assert cosine_similarity(ends)[0, 1] < 0.95
    assert cosine_similarity(moved, [target]).min() > 0.99


@pytest.mark.parametrize("n_signatures", [None, 2])
def test_a_search_finds_what_fixed_signatures_leave_and_neither_reshapes_nor_removes_them(n_signatures):
    """Two of the four are inexact, which a search would mend, and no sample carries the third that is given."""
    start = empty_of(COUNTS).joined_by(0.98 * SPECTRA[[0, 1, 7]] + 0.02 / 96, known_as=["first", "second", "absent"])
    found = search(start.first_fit_with_dispersion(), n_signatures, np.random.default_rng(0)).signatures.weights
    assert len(found) == 5 and np.array_equal(found[:3], start.signatures.weights)
    assert cosine_similarity(SPECTRA[2:4], found[3:]).max(axis=1).min() > 0.98


def test_the_objective_follows_the_hyperparameters_that_are_passed_in():
    samples, prohibitive = empty_of(COUNTS).samples, Hyperparameters(signature_penalty=1e7)
    assert len(do_run(Candidate.empty(samples), None, 0, 0).signatures) == 4
    assert len(do_run(Candidate.empty(samples, prohibitive), None, 0, 0).signatures) == 1


def test_the_merge_gathers_what_no_single_run_holds():
    runs = [run_of(0, 1, 2), run_of(0, 1, 3), run_of(0, 2, 7), run_of(0, 1, 2)]
    ultimate = merge(empty_of(COUNTS), runs, None, COUNTS.index)
    alike = cosine_similarity(SPECTRA[:4], ultimate.signatures.T)
    assert alike.shape == (4, 4)
    assert alike.max(axis=1).min() > 0.98
    assert ultimate.occurrence.iloc[alike.argmax(axis=1)].tolist() == [1, 0.75, 0.75, 0.25]


def test_a_search_is_settled_when_its_halves_agree():
    assert judge([run_of(0, 1, 2)] * 5 + [run_of(2, 1, 0, 3)]) == (1, True)
    assert not judge([run_of(0, 1, 2)] * 3 + [run_of(0, 1, 3)] * 3).is_settled
    assert not judge([run_of(0, 1, 2)] * 4).is_settled


def test_runs_with_nothing_in_common_agree_only_beside_known_signatures():
    runs = [run_of(), run_of(0), run_of(1), run_of(2), run_of(), run_of()]
    assert judge(runs, has_known=True) == (1, True) and not judge(runs).is_settled
    assert not judge([run_of()] * 3 + [run_of(0)] * 3, has_known=True).is_settled


def test_the_search_allows_for_inexact_signatures_only_as_far_as_the_noise_does_not():
    def concentration(dispersion):
        counts, _ = draw_cohort(SIGNATURES.iloc[:, :4], 100, 20_000, dispersion=dispersion)
        return candidate_of(SPECTRA[:4], counts).likelihood.concentration

    assert concentration(None) == concentration(20) == np.inf
    assert concentration(100) == pytest.approx(3000 / (1 - 50 / 100), rel=0.15)


@pytest.mark.parametrize("n_channels", [192, 384, 1536])
def test_a_count_is_allowed_the_same_noise_however_fine_the_channels_are(n_channels):
    def variance_of_100(channels):
        signatures = draw_signatures(4, range(channels))
        counts, _ = draw_cohort(signatures, 100, 200 * channels, dispersion=100)
        likelihood = candidate_of(signatures.to_numpy().T, counts).likelihood
        return likelihood.variance(np.float32([[100]]), np.array([200.0 * channels])).item()

    assert variance_of_100(n_channels) == pytest.approx(variance_of_100(96), rel=0.15)


def test_a_run_on_real_genomes_in_fine_channels_ends_before_its_cap(public):
    counts = read_counts(public / "catalogues/signatureanalyzer.pcawg1536.tsv.gz").iloc[:, ::3]
    start = replace(empty_of(counts), hyper=Hyperparameters(max_rounds=30))
    with patch("starkmeans.model.extract.search.after_round", wraps=after_round) as rounds:
        search(start, None, np.random.default_rng(0))
    assert 0 < rounds.call_count < 30


@given(st.integers(1, 1000))
def test_interim_checks_rise_to_the_cap(cap):
    assert interim_checks(cap) == sorted(set(interim_checks(cap)))
    assert (interim_checks(cap)[0], interim_checks(cap)[-1]) == (min(cap, 6), cap)


@given(st.lists(st.sets(st.integers(0, 7), min_size=1), min_size=1, max_size=6))
def test_occurrence_counts_the_runs_that_hold_a_signature(held):
    expected = [np.mean([number in run for run in held]) for number in range(8)]
    assert occurrence(SPECTRA, [run_of(*run) for run in held]).tolist() == expected


def test_each_flag_is_named():
    rates = {"S0": [9, 5, 0, 0, 0, 7], "S1": [0, 0, 8, 6, 9, 0], "S2": [0, 3, 5, 9, 7, 4], "S3": [4, 0, 0, 0, 0, 0]}
    shares = pd.DataFrame({"occurrence": [0.4, 1, 1, 0.2]}, list(rates))
    flags = flags_of(SIGNATURES[list(rates)], pd.DataFrame(rates), shares)
    assert flags == ["few runs", "never seen apart from S2", "", "few runs; one or two carriers"]
    beside_known, patients = shares.assign(occurrence=1, evidence=[900, 900, 5, 900]), ["a", "a", "", "", "", ""]
    flags = flags_of(SIGNATURES[list(rates)], pd.DataFrame(rates), beside_known, patients)
    assert (flags[0], flags[2]) == ("one or two carriers", "weak evidence")


@pytest.mark.parametrize(
    ("n_samples", "mutations", "n_signatures", "expected"),
    [(60, 1000, 5, False), (49, 9000, 2, True), (60, 9000, 13, True), (100, 150, 2, True), (5000, 5, 1, True)],
)
def test_few_samples_and_few_mutations_are_too_small(n_samples, mutations, n_signatures, expected):
    assert is_too_small(pd.Series([mutations] * n_samples), n_signatures) is expected


def test_a_signature_is_matched_decomposed_or_unexplained():
    found = pd.DataFrame(
        {"same": SIGNATURES["S0"], "mixed": SIGNATURES[["S1", "S2"]] @ [0.6, 0.4], "new": SIGNATURES["S7"]}
    )
    table = decompose(found, SIGNATURES.iloc[:, :7])
    assert table["verdict"].tolist() == ["matched", "decomposed", "decomposed", "unexplained"]
    assert table["reference"].tolist()[:3] == ["S0", "S1", "S2"]
    assert table["share"].tolist() == pytest.approx([1, 0.6, 0.4, 0])
