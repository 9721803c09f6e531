"""Intervals, verdicts, misspecification and the test between groups, on cohorts whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control, fisher_exact

from starkmeans import fit_signatures, read_counts
from starkmeans.inputs.cohorts.grouping import group_samples
from starkmeans.model.signatures.hyperparameters import Hyperparameters
from starkmeans.model.signatures.prevalence import prevalence_table
from starkmeans.model.signatures.result import SignatureFit
from starkmeans.model.signatures.wording import LACKING, TOO_FEW, WELL_EXPLAINED

from signatures.plain import add_noise, draw_cohort, draw_signatures

SIGNATURES = draw_signatures(12, flatness=0.5)


@pytest.mark.parametrize("dispersion", [None, 15])
@pytest.mark.parametrize("mutations", [50, 5000])
def test_intervals_cover_and_sure_calls_are_true(mutations, dispersion):
    counts, activities = draw_cohort(SIGNATURES.iloc[:, :6], 120, mutations, dispersion=dispersion)
    fit = fit_signatures(counts, SIGNATURES)
    rows = fit.intervals.assign(true=np.ravel(activities.reindex(columns=SIGNATURES.columns, fill_value=0)))
    assert 0.88 < rows["true"].between(rows["low"], rows["high"])[rows["true"] > 0].mean() < 0.995
    assert (rows.loc[rows["present"] >= 0.9, "true"] > 0).mean() > 0.95
    assert (fit.sample_fit["verdict"] == (TOO_FEW if mutations == 50 else WELL_EXPLAINED)).mean() > 0.97
    assert fit.sample_fit["cosine"].mean() == pytest.approx(fit.sample_fit["expected_cosine"].mean(), abs=0.03)
    if mutations == 5000:
        assert fit.dispersion > 500 if dispersion is None else fit.dispersion == pytest.approx(dispersion, rel=0.15)


def test_an_absent_signature_is_ruled_out_only_as_far_as_the_mutations_allow():
    def largest_shares(mutations):
        counts = add_noise(pd.DataFrame({"only": mutations * SIGNATURES["S0"]}))
        return fit_signatures(counts, SIGNATURES).intervals["high"][1:] / mutations

    assert largest_shares(50).min() > 0.05 > largest_shares(50_000).max() > 0


def test_heavy_carriers_of_a_missing_signature_are_flagged_together_and_alone():
    counts, activities = draw_cohort(SIGNATURES.iloc[:, :5], 100, 5000, dispersion=50)
    offered, is_heavy = SIGNATURES.drop(columns="S1"), activities["S1"] > 1500
    is_flagged = fit_signatures(counts, offered).sample_fit["verdict"] == LACKING
    assert is_flagged[is_heavy].mean() > 0.9 and is_flagged[activities["S1"] == 0].mean() < 0.05
    assert fit_signatures(counts[activities["S1"].idxmax()], offered).sample_fit["verdict"].item() == LACKING


def test_a_tissues_own_form_of_a_signature_is_not_mended_with_others():
    peaked = draw_signatures(60, seed=1, flatness=0.02).add_prefix("peaked-")
    catalogue = pd.concat([draw_signatures(3, flatness=2), peaked], axis=1)
    in_tissue = catalogue.iloc[:, :3] * np.random.default_rng(0).lognormal(0, 0.2, (96, 3))
    counts, activities = draw_cohort(in_tissue, 100, 10_000, dispersion=100)
    fit = fit_signatures(counts, catalogue)
    assert fit.doubt == 1
    assert ((fit.activities.iloc[:, :3] > 0) == (activities > 0)).mean(axis=None) > 0.97
    always_exact = Hyperparameters(concentration_bounds=(1, 1))
    trusting = SignatureFit(group_samples(counts, None), catalogue, hyper=always_exact)
    assert trusting.concentration == np.inf
    doubting_calls, trusting_calls = ((each.activities.iloc[:, 3:] > 0).sum().sum() for each in (fit, trusting))
    assert doubting_calls < 5 and trusting_calls > 30


def test_the_concentration_falls_as_the_true_shapes_move_from_the_signatures():
    def fit_with(spread):
        true = SIGNATURES.iloc[:, :6] * np.random.default_rng(0).lognormal(0, spread, (96, 6))
        return fit_signatures(draw_cohort(true, 100, 10_000, dispersion=100)[0], SIGNATURES)

    fits = [fit_with(spread) for spread in (0, 0.04, 0.07, 0.4)]
    exact, slight, clear, gross = (fit.concentration for fit in fits)
    assert np.inf == exact > slight > clear > gross == 1000
    assert [fit.doubt for fit in fits] == pytest.approx([0, 1000 / slight, 1000 / clear, 1])


def test_a_sample_alone_gets_the_signatures_that_its_draws_are_sure_of(public):
    """On real genomes, a descent from one start can stick."""
    counts = read_counts(public / "catalogues/WGS_PCAWG.96.csv").iloc[:, ::560]
    signatures = pd.read_csv(public / "benchmarks/jiang-sbs/signatures.tsv", sep="\t", index_col=0)
    rows = pd.concat(fit_signatures(counts[name], signatures).intervals for name in counts)
    assert (rows.loc[rows["present"] > 0.95, "activity"] > 0).all()


@pytest.mark.parametrize(("name", "least"), [("jiang-sbs", 2.80), ("jiang-dbs", 2.80)])
def test_the_published_benchmarks(public, name, least):
    counts, signatures, true, allowed = (
        pd.read_csv(public / "benchmarks" / name / f"{table}.tsv", sep="\t", index_col=0)
        for table in ("counts", "signatures", "activities", "allowed")
    )
    found = fit_signatures(counts, signatures, allowed=allowed).activities
    hits = ((found > 0) & (true > 0)).sum(axis=1)
    closeness = 1 - (found - true).abs().sum(axis=1) / true.sum(axis=1)
    assert (closeness + hits / (found > 0).sum(axis=1) + hits / (true > 0).sum(axis=1)).mean() > least


def test_the_test_between_groups_is_fishers_among_those_allowed():
    rng = np.random.default_rng(0)
    groups, allowed = rng.choice(list("abc"), 80), rng.random((80, 4)) < 0.8
    allowed[groups == "c", 3] = False
    carried = allowed & (rng.random((80, 4)) < np.where(groups == "a", 0.7, 0.3)[:, None])
    table = prevalence_table(pd.DataFrame(carried * 10), list(groups), allowed)
    tested = table.dropna(subset="p_value")
    assert len(tested) == 11
    for row in tested.itertuples():
        is_offered = allowed[:, row.signature]
        cells = pd.crosstab(groups[is_offered] == row.group, carried[is_offered, row.signature])
        tails = [fisher_exact(cells, side).pvalue for side in ("less", "greater")]
        assert row.p_value == pytest.approx(min(2 * min(tails), 1))
        assert row.carriers == cells.loc[True, True]
    assert tested["q_value"].to_numpy() == pytest.approx(false_discovery_control(tested["p_value"]))


def test_a_patients_samples_count_as_one_in_the_test():
    carried, groups = np.arange(20) < 8, np.repeat(["a", "b"], 10)

    def p_values(rows, patients):
        activities = pd.DataFrame(10 * carried[rows, None])
        return prevalence_table(activities, list(groups[rows]), activities.notna().to_numpy(), patients)["p_value"]

    rows = [*range(20), 0, 0, 0, 5, 19]
    assert p_values(rows, list(map(str, rows))).equals(p_values(range(20), None))
    assert (p_values(rows, None) < p_values(range(20), None)).all()


def test_random_groups_do_not_differ_and_real_ones_do():
    cohorts = [draw_cohort(SIGNATURES, 120, 60, seed, n_groups=4, prevalence=0.3)[0] for seed in range(5)]
    p_values = pd.concat(fit_signatures(counts, SIGNATURES).prevalence["p_value"] for counts in cohorts)
    assert (p_values < 0.05).mean() <= 0.05

    counts, activities = draw_cohort(SIGNATURES, 120, 1000, prevalence=0.3)
    table = fit_signatures(counts, SIGNATURES, (activities["S1"] > 0).map({True: "with", False: "without"})).prevalence
    assert set(table.loc[table["q_value"] < 0.01, "signature"]) == {"S1"}
