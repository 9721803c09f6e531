"""Treatments against their controls."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats
from sklearn.metrics.pairwise import cosine_similarity
from statsmodels.api import GLM, families

from starkmeans import InputError, SignatureModel, read_counts, read_signatures
from starkmeans.model.experiment.comparison import Comparison, Replicates
from starkmeans.model.experiment.wording import VERDICTS

from signatures.plain import add_noise, draw_signatures

pytestmark = pytest.mark.filterwarnings("ignore::starkmeans.DataWarning", "error::RuntimeWarning")

SIGNATURES = draw_signatures(4).set_axis(["culture", "oxygen", "toxin", "other"], axis="columns")
USUAL = {"culture": 600, "oxygen": 200}


def activities_of(arms, seed=0):
    """`arms` has each group's replicates and mean activities. Every activity varies by a tenth."""
    rows = {f"{group}::{number}": means for group, (size, means) in arms.items() for number in range(size)}
    means = pd.DataFrame(list(rows.values()), list(rows)).reindex(columns=SIGNATURES.columns).fillna(0)
    return means * np.random.default_rng(seed).gamma(100, 0.01, means.shape)


def draw(arms, seed=0):
    return add_noise(SIGNATURES @ activities_of(arms, seed).T, seed)


def treatments(counts, **options):
    return SignatureModel().fit(counts, **{"control": "water"} | options).tables()["treatments"]


def replicates_of(counts):
    return Replicates(counts.to_numpy(float).T, counts.sum().to_numpy(float))


ARMS = {
    "water": (6, USUAL),
    "toxin": (3, USUAL | {"toxin": 500}),
    "harmless": (3, USUAL),
    "faster": (3, {name: 2 * mean for name, mean in USUAL.items()}),
    "antioxidant": (4, {"culture": 450}),
}


def test_each_verdict_and_what_the_one_signature_is():
    counts = draw(ARMS)
    model = SignatureModel(known=SIGNATURES).fit(counts, control="water")
    tables = model.tables()
    verdicts = {"antioxidant": "fewer mutations", "faster": "more of the background", "harmless": "nothing"}
    assert tables["treatments"]["verdict"].to_dict() == verdicts | {"toxin": "a signature"}
    assert tables["treatments"].loc["toxin", "low"] < 500 < tables["treatments"].loc["toxin", "high"] < 800
    assert list(model.signatures_) == ["background", "toxin"] and list(model.new_signatures_) == ["toxin"]
    assert tables["decomposition"][["reference", "verdict"]].to_numpy().tolist() == [["toxin", "matched"]]
    assert tables["decomposition"]["cosine"].item() > 0.98
    assert model.activities_.sum(axis="columns").to_dict() == counts.sum().to_dict()
    assert (model.activities_["toxin"] > 0).tolist() == counts.columns.str.startswith("toxin").tolist()

    again = SignatureModel().fit(counts.iloc[::-1, ::-1], control="water")
    assert again.signatures_.equals(model.signatures_) and again.tables()["treatments"].equals(tables["treatments"])


def test_a_treatment_s_activities_are_overstated_by_about_the_tenth_that_the_manual_gives():
    found = [SignatureModel().fit(draw(ARMS, seed), control="water").activities_["toxin"].sum() for seed in range(20)]
    assert 1 < np.mean(found) / np.mean([activities_of(ARMS, seed)["toxin"].sum() for seed in range(20)]) < 1.15


def test_the_burden_s_test_is_a_gamma_regression_s():
    counts = draw({"water": (6, {"culture": 1e5}), "toxin": (4, {"culture": 1.2e5})})
    is_treated = counts.columns.str.startswith("toxin")
    design = np.column_stack([np.ones(10), is_treated])
    theirs = GLM(counts.sum().to_numpy(), design, families.Gamma(families.links.Log())).fit(use_t=True)
    ours = Comparison(replicates_of(counts.loc[:, is_treated]), replicates_of(counts.loc[:, ~is_treated])).burden
    expected = np.exp(theirs.params[0]) * np.expm1([theirs.params[1], *theirs.conf_int()[1]])
    assert ours == pytest.approx((*expected, theirs.pvalues[1]), rel=1e-5)


def test_replicates_that_vary_in_their_own_processes_are_no_signature():
    """χ² on the summed counts calls nearly every such split significant."""
    rng, ours, pooled = np.random.default_rng(0), [], []
    for seed in range(200):
        counts = add_noise(SIGNATURES.iloc[:, :3] @ rng.gamma(6, 200, (3, 8)), seed)
        arms = counts.iloc[:, :3], counts.iloc[:, 3:]
        ours.append(Comparison(*map(replicates_of, arms)).spectrum_p_value)
        pooled.append(stats.chi2_contingency([arm.sum(axis="columns") + 1 for arm in arms]).pvalue)
    assert np.mean(np.less(ours, 0.01)) <= 0.03 and np.mean(np.less(pooled, 0.01)) > 0.8


def test_one_odd_replicate_is_not_the_treatment_s_signature():
    counts = draw({"water": (6, USUAL), "harmless": (4, USUAL)})
    counts["harmless::0"] += add_noise(3000 * SIGNATURES[["other"]])["other"]
    assert treatments(counts)["verdict"].item() == "nothing"


def test_the_weights_intervals_hold_the_planted_ones_and_are_narrow():
    held, widths, true = [], [], SIGNATURES["toxin"].to_numpy()
    for seed in range(30):
        counts = draw({"water": ARMS["water"], "toxin": ARMS["toxin"]}, seed)
        _, low, high = Comparison(replicates_of(counts.iloc[:, 6:]), replicates_of(counts.iloc[:, :6])).excess()
        held.append(((low <= true) & (true <= high))[true > 0.02].mean())
        widths.append(np.median((high - low)[true > 0.02] / true[true > 0.02]))
    assert np.mean(held) > 0.9 and np.mean(widths) < 0.8


def test_a_signature_is_found_though_the_treated_have_no_more_mutations():
    counts = draw({"water": (6, USUAL), "toxin": (4, {"culture": 300, "oxygen": 100, "toxin": 400})})
    model = SignatureModel().fit(counts, control="water")
    assert cosine_similarity(model.new_signatures_.loc[counts.index].T, [SIGNATURES["toxin"]]).item() > 0.95
    assert model.tables()["treatments"]["doubts"].item() == "no clear rise in mutations"


def test_each_tissue_has_its_own_controls_and_one_without_any_is_doubted():
    liver, lung = {"culture": 800}, {"other": 800}
    arms = {"water": (4, liver), "air": (4, lung), "a": (3, liver), "b": (3, lung), "c": (3, {"toxin": 2000})}
    counts = draw(arms)
    arm = counts.columns.to_series().str.split("::").str[0]
    tissues = arm.map({"water": "liver", "a": "liver", "air": "lung", "b": "lung", "c": "kidney"})
    groups = arm.mask(arm.str.len() == 1, "drug")
    model = SignatureModel().fit(counts, groups, tissue=tissues, control=["water", "air"])
    table = model.tables()["treatments"]
    assert table[["verdict", "controls", "doubts"]].T.to_dict("list") == {
        "drug (kidney)": ["a signature", 8, "controls of other tissues"],
        "drug (liver)": ["nothing", 4, ""],
        "drug (lung)": ["nothing", 4, ""],
    }
    assert (model.activities_.loc[tissues == "lung", "background (lung)"] == counts.sum()[tissues == "lung"]).all()


def test_a_clone_s_samples_are_one_replicate_and_two_lone_samples_prove_nothing():
    counts = draw({"water": (3, USUAL), "toxin": (3, USUAL | {"toxin": 2000})})
    row = treatments(counts, patients=dict(zip(counts, "aaabbb", strict=True))).iloc[0]
    assert (row["replicates"], row["controls"], row["verdict"]) == (1, 1, "cannot tell") and np.isnan(row["low"])


def test_a_treatment_may_have_any_name():
    counts = draw({"water": (4, USUAL), "background": ARMS["toxin"], "group": ARMS["toxin"]})
    assert list(SignatureModel().fit(counts, control="water").signatures_) == ["background", "background'", "group'"]
    groups = pd.Series([0] * 4 + [10] * 6, counts.columns)
    assert list(treatments(counts, groups=groups, control=0).index) == ["10"]


@pytest.mark.parametrize(
    ("control", "message"),
    [("Water", "names 'Water', and the groups are .* Did you mean 'water'"), (list(ARMS), "every sample is a control")],
)
def test_controls_that_cannot_serve_are_refused(control, message):
    with pytest.raises(InputError, match=message):
        treatments(draw(ARMS), control=control)


@settings(max_examples=40)
@given(arrays(np.int64, (4, 6), elements=st.sampled_from([0, 0, 1, 30, 100_000])), st.integers(1, 5))
def test_any_counts_get_a_verdict_and_keep_their_mutations(values, n_controls):
    values[0, 0] += 1
    counts = pd.DataFrame(values, list("abcd"), [f"s{number}" for number in range(6)])
    groups = pd.Series(["water"] * n_controls + ["drug"] * (6 - n_controls), counts.columns)
    model = SignatureModel().fit(counts, groups, control="water", patients=counts.columns.to_series())
    row = model.tables()["treatments"].iloc[0]
    assert row["verdict"] in VERDICTS and row["low"] <= row["added"] <= row["high"]
    assert model.activities_.sum(axis="columns").tolist() == counts.sum().tolist()
    np.testing.assert_allclose(model.signatures_.sum(), 1)


@pytest.mark.parametrize(
    ("study", "column", "expected"),
    [
        ("colibactin", "treatment", {"pks_positive": "SBS88"}),
        ("mutagens", "compound", {"Aristolochic acid I": "SBS22a", "Benzo[a]pyrene": "SBS4"}),
    ],
)
def test_published_mutagens_give_cosmic_s_signatures(study, column, expected, public, cosmic_package):
    counts = read_counts(public / "experiments" / study / "counts.tsv")
    groups = pd.read_csv(public / "experiments" / study / "samples.tsv", sep="\t", index_col=0)[column]
    controls = [group for group in set(groups) if group == "dye" or "control" in group.lower()]
    new = SignatureModel().fit(counts, groups, control=controls).new_signatures_
    cosmic = read_signatures(next(cosmic_package.glob("**/COSMIC_v3.4_SBS_GRCh37.txt"))).loc[new.index]
    assert "pks_deltaClbQ" not in new
    assert all(cosine_similarity([new[one]], [cosmic[other]]).item() > 0.93 for one, other in expected.items())
