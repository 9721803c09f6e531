"""Signatures with one cause: what an atlas learns of them, and what a fit makes of that."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from starkmeans.model.signatures.result import SignatureFit

from atlas.tissues import (
    CATALOGUE,
    SPREAD,
    Tumours,
    calls,
    cohort_of,
    column_of,
    draw_tumours,
    learnt_from,
    section,
    thinned,
)
from signatures.plain import add_noise

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ONE_CAUSE = ["rare0", "rare1"]
KIDNEYS = draw_tumours(300, ["kidney"]).counts


def test_signatures_that_share_only_a_tissue_do_not_go_together():
    """`repair` and `enzyme` are both commonest in the breast."""
    assert not section().cooccurrence[2:, 2:].any()


@pytest.mark.parametrize(("n_carriers", "expected"), [(2, 0), (30, 28 / 34)])
def test_signatures_of_one_cause_go_together_once_enough_patients_show_it(n_carriers, expected):
    tumours = draw_tumours(100, seed=2)
    rng, added = np.random.default_rng(3), 0 * tumours.activities
    added.loc[rng.permutation(added.index)[:n_carriers], ONE_CAUSE] = 1000 * rng.lognormal(0, SPREAD, (n_carriers, 2))
    learnt = learnt_from(Tumours(tumours.counts + add_noise(CATALOGUE @ added.T), tumours.activities + added))
    found = pd.DataFrame(learnt.cooccurrence, learnt.signatures, learnt.signatures)
    assert found.loc[ONE_CAUSE, ONE_CAUSE].to_numpy() == pytest.approx(expected * (1 - np.eye(2)), abs=0.07)


def fits_together_and_apart(shares, kept=1, catalogue=CATALOGUE):
    """Of kidneys to which these shares of the two signatures are added, and of whose mutations so many are kept."""
    means = catalogue[ONE_CAUSE] @ pd.DataFrame(shares, KIDNEYS.columns, ONE_CAUSE).mul(KIDNEYS.sum(), axis=0).T
    cohort = cohort_of(Tumours(thinned(KIDNEYS + add_noise(means), kept), None), patients=["one"] * len(shares))
    apart, is_linked = learnt_from(draw_tumours(60, catalogue=catalogue), catalogue), catalogue.columns.isin(ONE_CAUSE)
    together = replace(apart, cooccurrence=0.7 * (np.outer(is_linked, is_linked) - np.diag(is_linked * 1)))
    return [SignatureFit(cohort, catalogue, atlas=atlas) for atlas in (together, apart)]


def test_a_sure_signature_helps_to_find_the_other_and_changes_no_other_sample():
    together, apart = fits_together_and_apart(np.repeat([[0.4, 0.08], [0, 0]], 150, axis=0), kept=0.01)
    assert calls(together)["rare1"].iloc[:150].mean() > calls(apart)["rare1"].iloc[:150].mean() + 0.2
    assert_frame_equal(together.activities.iloc[150:], apart.activities.iloc[150:])
    # It is the prior that changed, so the mutations' own evidence is much the same.
    changes = (column_of(together, "evidence") - column_of(apart, "evidence"))["rare1"].iloc[:150]
    assert changes.abs().median() < 0.2


def test_a_sure_signature_does_not_give_way_to_a_look_alike_that_it_brings():
    catalogue = CATALOGUE.assign(rare1=0.8 * CATALOGUE["rare0"] + 0.2 * CATALOGUE["rare1"])
    together, apart = fits_together_and_apart(np.outer(np.geomspace(0.02, 0.5, 300), [1, 0]), catalogue=catalogue)
    assert calls(apart)["rare0"].sum() > 20 and calls(together)["rare0"][calls(apart)["rare0"]].all()


def test_a_sure_signature_does_not_vouch_for_itself():
    fits = fits_together_and_apart(np.outer(np.geomspace(0.04, 0.2, 300), [1, 0]), kept=0.01)
    after, before = (1 - column_of(fit, "present")["rare0"] for fit in fits)
    is_nearly_sure = before.between(0.01, 0.1)
    assert is_nearly_sure.sum() > 4 and after[is_nearly_sure].median() > before[is_nearly_sure].median() / 2
