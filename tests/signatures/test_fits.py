"""What holds of every fit, and fits at the edges."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from starkmeans import InputError, fit_signatures
from starkmeans.channels import channel_sets
from starkmeans.cohort import Cohort
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.model.signatures.wording import TOO_FEW

from signatures.plain import add_noise, draw_cohort, draw_signatures
from signatures.soundness import assert_same_bits, assert_sound, shuffled

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::starkmeans.DataWarning")

SIGNATURES = draw_signatures(8)


def fit_of(counts, signatures=SIGNATURES, allowed=None, to_genome=None):
    return SignatureFit(Cohort(counts, [name.split("::")[0] for name in counts], to_genome), signatures, allowed)


def error_of(fit, activities):
    return (fit.activities - activities).abs().sum().sum() / activities.sum().sum()


@settings(max_examples=20)
@given(st.integers(0, 999), st.integers(1, 12), st.integers(1, 8), st.sampled_from([3, 100, 1e4, 1e6]))
def test_any_fit_is_sound_and_keeps_to_what_is_allowed(seed, n_samples, n_signatures, mutations):
    counts = draw_cohort(SIGNATURES, n_samples, mutations, seed, dispersion=10)[0]
    counts.iloc[0, 0] += 1
    allowed = np.random.default_rng(seed).random((n_samples, n_signatures)) < 0.6
    allowed[:, seed % n_signatures] = True
    fit = fit_of(counts, SIGNATURES.iloc[:, :n_signatures], allowed)
    assert_sound(fit, counts)
    assert fit.activities.to_numpy().dtype == np.int64
    assert not fit.intervals.loc[~allowed.ravel(), ["activity", "low", "high", "present"]].any(axis=None)


@pytest.mark.parametrize("offered", [8, 5], ids=["trusted", "doubted"])
@pytest.mark.parametrize("n_samples", [70, 1600], ids=["small", "shared among threads"])
def test_no_bit_depends_on_the_order_of_the_input_or_on_the_threads(offered, n_samples):
    counts, signatures = draw_cohort(SIGNATURES, n_samples, 800, dispersion=30)[0], SIGNATURES.iloc[:, :offered]
    first, second = (
        fit_signatures(counts, signatures),
        fit_signatures(shuffled(counts, 1), shuffled(signatures, 2), n_jobs=3),
    )
    assert (first.doubt > 0) == (offered == 5)
    assert_same_bits(first, second)


@pytest.mark.parametrize(("n_samples", "mutations"), [(1, 5000), (40, 5000), (1, 1e8), (40, 1e8)])
def test_the_signatures_are_found_and_absent_ones_are_exactly_zero(n_samples, mutations):
    counts, activities = draw_cohort(SIGNATURES, n_samples, mutations)
    fit = fit_of(counts)
    assert_sound(fit, counts)
    assert error_of(fit, activities) < 0.05 and (n_samples == 1 or fit.doubt < 0.1)
    assert (fit.activities.to_numpy()[activities == 0] == 0).mean() > 0.98


def test_an_assay_gets_its_own_mutations_from_signatures_on_the_genomes_scale():
    activities = draw_cohort(SIGNATURES, 30, 5000)[1]
    seen = np.where(np.arange(30) % 3, np.random.default_rng(0).lognormal(-1, 1, (96, 1)), 1)
    counts, true = add_noise(SIGNATURES @ activities.T * seen), activities * (seen.T @ SIGNATURES.to_numpy())
    fit = fit_of(counts, to_genome=1 / seen)
    assert_sound(fit, counts)
    assert error_of(fit, true) < 0.04 < error_of(fit_of(counts), true)
    assert (
        pd.Series(np.ravel(true)).between(fit.intervals["low"], fit.intervals["high"])[np.ravel(true) > 0].mean() > 0.9
    )


def test_samples_are_known_by_name_and_not_by_place():
    counts = (1000 * SIGNATURES.iloc[:, :2]).round().set_axis([7, 8], axis="columns")
    fit = fit_signatures(counts, SIGNATURES)
    assert fit.probabilities(8)[SIGNATURES.columns[1]].to_numpy() == pytest.approx(1)
    with pytest.raises(InputError, match="No sample is called '0'"):
        fit.probabilities(0)
    with pytest.raises(InputError, match="by its name, as a dict or a Series"):
        fit_signatures(counts, SIGNATURES, ["Liver", "Lung"])


def test_no_sample_of_a_large_cohort_sticks_with_signatures_that_leave_channels_empty():
    signatures = draw_signatures(12, flatness=0.02)
    counts, activities = draw_cohort(signatures, 1000, 10_000, prevalence=0.12)
    errors = (fit_of(counts, signatures).activities - activities).abs().sum(axis=1)
    assert errors.max() < 0.1 * 10_000


def test_one_mutation_is_too_few():
    counts = pd.DataFrame({"only": (np.arange(96) == 7).astype(int)}, SIGNATURES.index)
    fit = fit_of(counts)
    assert_sound(fit, counts)
    assert fit.sample_fit["verdict"].item() == TOO_FEW and fit.intervals["present"].max() < 0.9


def test_samples_with_no_mutations_carry_nothing_and_change_nothing():
    counts = draw_cohort(SIGNATURES, 10, 500)[0]
    more = pd.concat([counts.iloc[:, :2].add_suffix("-none") * 0, counts], axis=1)
    fit, without = fit_of(more), fit_of(counts)
    assert_sound(fit, more)
    assert_frame_equal(fit.activities.iloc[2:], without.activities)
    assert list(fit.sample_fit["verdict"].iloc[:2]) == [TOO_FEW] * 2
    assert fit.prevalence["p_value"].equals(without.prevalence["p_value"])


def test_fractional_counts_are_not_rounded_though_their_total_is_whole():
    counts = pd.DataFrame({"only": np.tile([0.25, 0.75], 48)}, SIGNATURES.index)
    fit = fit_of(counts)
    assert_sound(fit, counts)
    assert not fit.activities.equals(fit.activities.round())


def test_more_signatures_than_channels():
    signatures = draw_signatures(40, range(6))
    counts, activities = draw_cohort(signatures.iloc[:, :3], 10, 1e5)
    fit = fit_of(counts, signatures)
    assert_sound(fit, counts)
    assert (fit.activities > 0).equals(activities.reindex(columns=signatures.columns) > 0)
    assert fit.sample_fit["cosine"].min() > 0.99


def test_near_copies_share_the_doubt_and_not_the_mutations():
    signatures = SIGNATURES.assign(twin=0.999 * SIGNATURES["S0"] + 0.001 / 96)
    counts = add_noise(pd.DataFrame({"only": 3000 * SIGNATURES["S0"] + 2000 * SIGNATURES["S1"]}))
    twins = fit_of(counts, signatures).intervals.set_index("signature").loc[["S0", "twin"]]
    assert twins["activity"].sum() == pytest.approx(3000, rel=0.05)
    assert (twins["low"] == 0).all() and (twins["high"] > 2800).all() and twins["present"].between(0.3, 0.9).all()


def test_mutations_in_a_channel_that_no_signature_has_are_still_counted():
    signatures = SIGNATURES.mul(np.arange(96) > 0, axis=0)
    counts = draw_cohort(signatures, 3, 2000)[0]
    counts.iloc[0] = 1, 500, 40
    counts.iloc[1:, 2] = 0
    assert_sound(fit_of(counts, signatures), counts)


def test_sbs1536():
    signatures = draw_signatures(6, channel_sets()["SBS1536"])
    counts, activities = draw_cohort(signatures, 4, 3000)
    assert error_of(fit_signatures(counts, signatures), activities) < 0.05
