"""`associate`: its effects against R's, its p-values against full enumeration, and its calibration."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from starkmeans import DataWarning, associate, fit_signatures, read_counts, read_signatures

from helpers import needs, run

NUMBERS = ["effect", "low", "high", "p_value", "q_value"]


def made_up(n_samples=60, n_signatures=6, seed=0):
    """Heavy-tailed, and from common to rare. The tissues differ in their ages, their burdens and their spread."""
    rng, names = np.random.default_rng(seed), [f"s{number:03}" for number in range(n_samples)]
    kind = np.arange(n_samples) % 3
    sizes = rng.lognormal(3 + 2 * kind[:, None], 0.3 + kind[:, None], (n_samples, n_signatures)).round() + 1
    activities = pd.DataFrame(sizes * (rng.random(sizes.shape) < np.geomspace(1, 0.08, n_signatures)), names)
    columns = {
        "tissue": np.array(["brain", "liver", "skin"])[kind],
        "age": (rng.normal(30 + 15 * kind, 8)).round(),
        "smoker": rng.choice(["no", "yes"], n_samples, p=[0.75, 0.25]),
    }
    return activities.add_prefix("S"), pd.DataFrame(columns, names)


def test_the_effects_are_those_of_r_and_so_nearly_are_the_intervals_of_tame_data(tmp_path):
    activities, sheet = made_up(150)
    activities["S0"] = (2 ** (5 + 0.02 * sheet["age"] + np.random.default_rng(1).normal(size=150))).round()
    sheet.join(activities).to_csv(tmp_path / "all.csv")
    code = """d <- read.csv("all.csv"); for (x in c("age", "smoker")) for (y in c("S0", "S2")) {
        m <- lm(log2(1 + d[[y]]) ~ d[[x]] + d$tissue); cat(coef(m)[2], confint(m)[2, ], "\\n") }"""
    theirs = np.array(run([needs("Rscript"), "-e", code], cwd=tmp_path).split(), float).reshape(4, 3)
    ours = associate(activities[["S0", "S2"]], sheet)[NUMBERS[:3]].to_numpy()
    np.testing.assert_allclose(ours[:, 0], theirs[:, 0], rtol=1e-5)
    assert (abs(ours - theirs).max(axis=1) < 0.05 * (theirs[:, 2] - theirs[:, 1]))[[0, 2]].all()


def mid_p(null, seen):
    return np.mean(np.where(np.isclose(np.abs(null), abs(seen)), 0.5, np.abs(null) > abs(seen)))


def test_the_p_value_of_two_levels_is_that_of_all_permutations():
    activity = pd.Series([0, 0, 40, 900, 0, 0, 0, 7, 0, 0, 0, 0], list("abcdefghijkl"))
    logs = np.log2(1 + activity.to_numpy()) - np.log2(1 + activity).mean()
    exact = mid_p([logs[list(some)].sum() for some in combinations(range(12), 4)], logs[:4].sum())
    table = associate(activity, pd.Series([True] * 4 + [False] * 8, activity.index))
    assert table["p_value"].item() == pytest.approx(exact, abs=0.006)
    assert table[["level", "reference", "carriers"]].iloc[0].tolist() == ["True", "False", 3]


def pairs(n_patients, effect, seed=0):
    rng = np.random.default_rng(seed)
    sheet = pd.DataFrame({"patient": np.arange(n_patients).repeat(2), "when": ["primary", "relapse"] * n_patients})
    logs = (
        rng.normal(14, 3, n_patients).repeat(2) + effect * (sheet["when"] == "relapse") + rng.normal(0, 0.2, len(sheet))
    )
    return (2**logs - 1).rename("S"), sheet


def test_pairs_are_compared_within_their_patients():
    activity, sheet = pairs(10, 0.15)
    changes = np.diff(np.log2(1 + activity.to_numpy()))[::2]
    row = associate(activity, sheet).iloc[0]
    assert row["effect"] == pytest.approx(changes.mean()) and (row["level"], row["patients"]) == ("relapse", 10)
    exact = mid_p(np.array(list(product([-1, 1], repeat=10))) @ changes, changes.sum())
    assert row["p_value"] == pytest.approx(exact, abs=0.006)


def test_patients_with_one_sample_do_not_drown_the_pairs():
    activity, sheet = pairs(40, 0.5)
    kept = [at for at in sheet.index if at < 40 or at % 4 in (0, 3)]
    row = associate(activity[kept], sheet.loc[kept]).iloc[0]
    assert row["p_value"] < 0.001 and 0.2 < row["low"] < 0.5 < row["high"] < 0.8


@settings(max_examples=8)
@given(st.integers(0, 1000), st.sampled_from([1e-150, 365.25, 1e150]))
def test_copies_the_order_and_the_unit_change_nothing(seed, unit):
    activities, sheet = made_up(30, seed=seed)
    sheet = sheet[["age", "tissue"]].assign(patient=sheet.index)
    table = associate(activities, sheet)
    copies = [pd.concat(part.add_suffix(f"-{n}", axis="index") for n in range(5)) for part in (activities, sheet)]
    other = associate(copies[0].sample(frac=1, random_state=seed), copies[1].assign(age=copies[1]["age"] * unit)[::-1])
    np.testing.assert_allclose(other[NUMBERS] * [unit, unit, unit, 1, 1], table[NUMBERS], rtol=1e-6, atol=1e-9)
    assert table["effect"].between(table["low"], table["high"]).all()
    assert (table["p_value"] <= 0.05)[table["low"] * table["high"] > 0].all()
    assert (table["p_value"] >= 0.05)[table["low"] * table["high"] < 0].all()
    np.testing.assert_allclose(table["q_value"], stats.false_discovery_control(table["p_value"]))


@pytest.mark.parametrize("by", ["patient", "sample"])
def test_covariates_that_only_follow_the_tissue_are_found_one_time_in_twenty(by):
    p_values = []
    for seed in range(10):
        activities, sheet = made_up(45, 50, seed)
        rng, rows = np.random.default_rng(seed), sheet.index.repeat(1 + np.arange(45) % 4)
        activities = (activities.loc[rows] * rng.lognormal(0, 0.5, (len(rows), 50))).reset_index(drop=True)
        sheet = sheet.assign(dose=rng.lognormal(0, 2, 45), patient=sheet.index).loc[rows].reset_index(drop=True)
        if by == "sample":
            for name in ("age", "smoker", "dose"):
                sheet[name] = sheet.groupby("tissue")[name].transform(lambda x, rng=rng: rng.permutation(x.to_numpy()))
        p_values += associate(activities, sheet)["p_value"].tolist()
    assert 0.03 < np.mean(np.array(p_values) < 0.05) < 0.07 and min(p_values) > 1e-5


def test_a_signature_that_is_too_rare_or_constant_has_no_row():
    activities, sheet = made_up()
    activities = activities[["S0"]].assign(none=0, same=5, two=(sheet["age"].rank(method="first") > 58) * 1e6)
    assert set(associate(activities, sheet)["signature"]) == {"S0"}


def test_the_tissue_is_adjusted_for_however_it_is_given():
    activities, sheet = made_up()
    age, table = sheet["age"], associate(activities, sheet[["age", "tissue"]])
    assert table["q_value"].min() > 0.05 > 1e-4 > associate(activities, age)["q_value"].min()
    typed = activities.set_axis(sheet["tissue"].replace({"brain": "TGCT", "skin": "ACC"}) + "::" + sheet.index)
    for same in (
        associate(activities, age, tissue=sheet["tissue"].replace({"skin": None})),
        associate(activities, sheet[["age"]].assign(site=sheet["tissue"]), tissue="site"),
        associate(activities.assign(group=sheet["tissue"]).rename_axis("sample").reset_index(), age),
        associate(typed, age),
    ):
        np.testing.assert_allclose(same["effect"], table["effect"])
    assert associate(typed, age, tissue="none")["q_value"].min() < 1e-4


def test_the_tissue_itself_is_tested_but_not_what_only_follows_it():
    activities, sheet = made_up()
    table = associate(activities, sheet["tissue"])
    assert set(table["level"]) == {"liver", "skin"} and table["q_value"].min() < 1e-4
    with pytest.warns(DataWarning, match="'centre' is not tested: it does not differ within any tissue"):
        table = associate(activities, sheet.assign(centre=sheet["tissue"] == "skin"))
    assert set(table["covariate"]) == {"age", "smoker"}


def test_the_types_of_one_tissue_are_kept_apart_unless_they_are_what_is_compared():
    activities, sheet = made_up()
    types = sheet["tissue"].replace({"brain": "CNS-Medullo", "skin": "CNS-GBM"})
    with pytest.warns(DataWarning, match="'grade' compares types of tumour"):
        table = associate(activities.assign(group=types), sheet[["age"]].assign(grade=types == "CNS-GBM"))
    least = table.groupby("covariate")["p_value"].min()
    assert least["age"] > 0.01 and least["grade"] < 1e-4


def test_three_against_three_cannot_be_tested():
    with pytest.warns(DataWarning, match="too few patients"):
        table = associate(pd.Series([1, 2, 3, 70, 80, 90]), pd.Series(list("aaabbb")))
    assert table.empty and list(table)[3:8] == NUMBERS


def test_samples_with_no_mutations_are_no_data():
    activities, sheet = made_up()
    with pytest.warns(DataWarning, match="no mutations: 's000'"):
        table = associate(activities.mul(activities.index != "s000", axis="index"), sheet)
    assert table.equals(associate(activities[1:], sheet))


@pytest.mark.filterwarnings("ignore::starkmeans.DataWarning")
def test_age_and_smoking_are_found_in_pcawg(public, cosmic_package):
    sheet = pd.read_csv(public / "labels/pcawg.tsv", sep="\t", index_col=0)[["patient", "age", "ever_smoker"]]
    signatures = read_signatures(next(cosmic_package.glob("**/GRCh37/COSMIC_v3.4_SBS_GRCh37.txt")))
    fit = fit_signatures(read_counts(public / "catalogues/WGS_PCAWG.96.csv").iloc[:, ::2], signatures)
    table = associate(fit.activities, sheet).set_index(["covariate", "signature"])
    known = table.loc[[("age", "SBS1"), ("age", "SBS5"), ("ever_smoker", "SBS4")]]
    assert (known["low"] > 0).all() and (known["q_value"] < 0.05).all()
