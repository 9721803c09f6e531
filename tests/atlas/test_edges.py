"""What holds of every fit under an atlas, however odd its input."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from starkmeans.channels import channel_sets
from starkmeans.cohort import Cohort
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.model.signatures.wording import SHAPES_AND_PRIORS

from atlas.tissues import CATALOGUE, TISSUES, calls, catalogue_of, column_of, draw_tumours, learnt_from, thinned
from signatures.soundness import assert_same_bits, assert_sound, shuffled

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::starkmeans.DataWarning")

KINDS = {
    "usual": (CATALOGUE, 20, TISSUES),
    "exact zeros": (CATALOGUE.where(CATALOGUE > 0.002, 0).mul(np.arange(96) > 0, axis=0), 20, TISSUES),
    "one tissue": (CATALOGUE, 20, ["kidney"]),
    "one patient": (CATALOGUE, 1, ["kidney"]),
    "DBS78": (catalogue_of(channel_sets()["DBS78"]), 20, TISSUES),
    "ID83": (catalogue_of(channel_sets()["ID83"]), 20, TISSUES),
}
"""Atlases: the catalogue, and how many tumours of which tissues each is learnt from."""


@cache
def section_of(kind):
    catalogue, n_each, tissues = KINDS[kind]
    return learnt_from(draw_tumours(n_each, tissues, seed=0, catalogue=catalogue), catalogue)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=12, phases=[Phase.generate])
@given(
    seed=st.integers(0, 999),
    n_samples=st.integers(1, 6),
    n_signatures=st.sampled_from([24, 6, 2, 1]),
    scale=st.sampled_from([1, 0, 1e-4, 0.01, 1e5]),
    share_allowed=st.sampled_from([1, 0.5, 0]),
    is_fractional=st.booleans(),
    has_opportunities=st.booleans(),
)
def test_any_fit_is_sound(kind, seed, n_samples, n_signatures, scale, share_allowed, is_fractional, has_opportunities):
    catalogue, rng = KINDS[kind][0], np.random.default_rng(seed)
    counts = draw_tumours(2, seed=seed, catalogue=catalogue).counts.sample(n_samples, axis=1, random_state=seed)
    counts = counts * scale * (rng.random(n_samples) < 0.8)
    counts = counts if is_fractional else pd.DataFrame(rng.poisson(counts), *counts.axes)
    counts.iloc[seed % len(counts), 0] += 1
    allowed = rng.random((n_samples, n_signatures)) < share_allowed
    allowed[:, seed % n_signatures] = True
    cohort = Cohort(
        counts,
        list(counts),
        rng.lognormal(0, 1, counts.shape) if has_opportunities else None,
        tissues=rng.choice([*TISSUES, "lung", ""], n_samples).tolist(),
        patients=rng.choice(["", "", "one", "other"], n_samples).tolist(),
        megabases=rng.choice([np.nan, np.nan, 0.001, 30, 20_000], n_samples).tolist(),
    )
    fit = SignatureFit(cohort, catalogue.iloc[:, :n_signatures], allowed, atlas=section_of(kind))
    assert_sound(fit, counts)
    assert not fit.intervals.loc[~allowed.ravel(), ["activity", "low", "high", "present"]].any(axis=None)
    assert np.isfinite(column_of(fit, "evidence").to_numpy()[allowed]).all() and fit.concentration > 0
    assert 0 < fit.atlas.scale < np.inf and fit.unusual.notna().all(axis=None)


@pytest.mark.parametrize("kind", ["exact zeros", "DBS78", "ID83"])
def test_other_catalogues_are_mended_too(kind):
    catalogue = KINDS[kind][0]
    tumours = draw_tumours(10, catalogue=catalogue)
    cohort = Cohort(tumours.counts, list(tumours.tissues), tissues=list(tumours.tissues))
    fit = SignatureFit(cohort, catalogue, atlas=section_of(kind))
    assert fit.atlas.used == SHAPES_AND_PRIORS
    assert (calls(fit) & (tumours.activities == 0)).any(axis=1).mean() <= 0.1


@pytest.mark.parametrize("scale", [0.1, 100_001], ids=["fractions", "beyond single precision"])
def test_totals_are_kept_to_the_last_digit(fit, scale):
    counts = draw_tumours(2).counts * scale
    assert_sound(fit(counts), counts)


def test_contexts_that_an_assay_never_sees(fit):
    contexts = CATALOGUE.index.str.replace(r"\[(.)>.\]", r"\1", regex=True)
    opportunities = pd.DataFrame({"genome": 1e6, "panel": 1e4}, contexts.unique())
    opportunities.iloc[:4, 1] = 0
    tumours = draw_tumours(10)
    counts = thinned(tumours.counts, 0.1 * (opportunities.loc[contexts, ["panel"]].to_numpy() > 0))
    found = fit(counts, assay="panel", opportunities=opportunities)
    assert_sound(found, counts)
    assert (calls(found) == (tumours.activities > 0)).mean(axis=None) > 0.98


def test_samples_with_no_mutations_change_nothing(fit):
    counts = draw_tumours(5).counts
    more = fit(counts.iloc[:, ::5].add_suffix("-none").mul(0).join(counts))
    assert more.activities.iloc[3:].equals(fit(counts).activities) and more.atlas == fit(counts).atlas


@pytest.mark.parametrize(
    ("n_each", "tissues", "is_exact"),
    [(20, TISSUES, False), (20, TISSUES, True), (1100, ["kidney"], False)],
    ids=["tumours", "exact mixtures", "shared among threads"],
)
def test_no_bit_depends_on_the_order_of_the_input_or_on_the_threads(fit, n_each, tissues, is_exact):
    counts = draw_tumours(n_each, tissues, is_exact=is_exact).counts
    if n_each > 500:
        stated = {"tissue": pd.Series(np.resize(["kidney"] * 19 + ["none"], 1100), counts.columns)}
    else:
        stated = {
            "tissue": pd.Series(np.resize([*TISSUES, "none"], 60), counts.columns),
            "patients": pd.Series(np.arange(60) % 47, counts.columns),
            "megabases": pd.Series(np.resize([np.nan, 2000, 1000], 60), counts.columns),
        }
    first = fit(counts, **stated)
    second = fit(shuffled(counts, 1), signatures=shuffled(CATALOGUE, 2), n_jobs=3, **stated)
    assert first.atlas == second.atlas and first.atlas.averaged
    assert_same_bits(first, second)
