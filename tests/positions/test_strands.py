"""The tests of strand asymmetry: exactness, calibration and power."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, false_discovery_control

from starkmeans.channels import SBS96
from starkmeans.model.positions.calls import NO_STRAND
from starkmeans.model.positions.kataegis import find_clusters
from starkmeans.model.positions.strands import Stranded, asymmetry_table, strand_counts

from planted_positions import calls_at

NAMES = pd.Index(["peaked", "broad", "flat"])
WEIGHTS = np.array([np.random.default_rng(0).dirichlet(np.full(96, alpha)) for alpha in (0.5, 2, 20)]).T
HALVES = np.full(96, 0.5)


def sample(rng, mutations=4000, excess=0.0, spread=0.0, truth=HALVES, expected=HALVES):
    """`excess` is of the first signature's substitutions. Every signature's varies by `spread`."""
    means = WEIGHTS * mutations * rng.dirichlet([4, 4, 4])
    own = (np.array([excess, 0, 0]) + spread * rng.normal(size=(6, 3))).repeat(16, axis=0)
    totals = rng.poisson(means)
    on = rng.binomial(totals, truth[:, None] + own).sum(axis=1)
    counts = np.column_stack([on, totals.sum(axis=1) - on])
    return Stranded(counts, counts, expected, np.arange(3), means / means.sum(axis=1, keepdims=True))


def table_of(samples, patients=None):
    patients = np.arange(len(samples)) if patients is None else patients
    return asymmetry_table({f"s{number}": one for number, one in enumerate(samples)}, NAMES, patients)


def rejected(n_samples, seeds=60, **options):
    """The share of p-values under 0.05, by signature. The samples' tests are under the empty name."""
    rngs = map(np.random.default_rng, range(seeds))
    table = pd.concat(table_of([sample(rng, **options) for _ in range(n_samples)]) for rng in rngs)
    return (table["p_value"] < 0.05).groupby(table["signature"]).mean()


CALIBRATED = binom.ppf(0.999, 360, 0.05) / 360
"""What 60 seeds of six tests at the level 0.05 exceed once in a thousand times."""


def test_a_samples_test_is_exact_and_each_family_has_its_q_values():
    rng = np.random.default_rng(0)
    table = table_of([sample(rng, 300, 0.2), sample(rng, 300), sample(rng, 0.0001)])
    own, of_signatures = table[:12], table[18:]
    on, off = own["transcribed"], own["untranscribed"]
    np.testing.assert_allclose(own["p_value"], np.minimum(2 * binom.cdf(np.minimum(on, off), on + off, 0.5), 1))
    assert table[12:18][["share", "p_value", "q_value"]].isna().all(axis=None)
    for family in (own, of_signatures.dropna()):
        np.testing.assert_allclose(family["q_value"], false_discovery_control(family["p_value"]))
    sums = [part.groupby("substitution")[["transcribed", "untranscribed"]].sum() for part in (own, of_signatures)]
    np.testing.assert_allclose(*sums, atol=0.02)


@pytest.mark.parametrize("n_samples", [1, 10])
def test_nulls_are_calibrated(n_samples):
    assert (rejected(n_samples) <= CALIBRATED).all()


def test_samples_that_differ_make_no_asymmetry_of_a_signature():
    assert (rejected(10, spread=0.05)[NAMES] <= CALIBRATED).all()


@pytest.mark.parametrize("n_samples", [1, 10])
def test_a_planted_asymmetry_is_found_and_is_not_given_to_the_signatures_beside_it(n_samples):
    shares = rejected(n_samples, mutations=20_000, excess=0.15)
    assert (shares[["", "peaked"]] > 0.8).all() and (shares[["broad", "flat"]] <= CALIBRATED).all()


def test_the_bases_of_the_strands_are_allowed_for():
    skewed = np.random.default_rng(0).uniform(0.42, 0.5, 96)
    assert (rejected(1, mutations=20_000, truth=skewed, expected=skewed) <= CALIBRATED).all()
    assert rejected(1, 5, mutations=20_000, truth=skewed)[""] > 0.8


def test_copies_of_a_patients_sample_add_no_evidence():
    one = sample(np.random.default_rng(0), excess=0.1)
    alone, copied = table_of([one])[-18:], table_of([one] * 4, np.zeros(4, int))[-18:]
    assert (copied["p_value"].to_numpy() > 0.5 * alone["p_value"].to_numpy()).all()


def test_a_cluster_and_a_doublet_are_each_tested_once():
    sites = [10**6, 2 * 10**6, 3 * 10**6, 3 * 10**6 + 1, *range(9 * 10**7, 9 * 10**7 + 2000, 100)]
    calls = calls_at(sites, strand=[NO_STRAND, 1, 1, 1, *[0] * 20])
    every, tested = strand_counts(calls, find_clusters(calls))
    assert every.shape == (len(SBS96), 2) and every[0].tolist() == [20, 3] and tested[0].tolist() == [1, 2]
