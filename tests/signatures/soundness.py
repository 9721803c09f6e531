"""What is asserted of fits both with and without an atlas."""

import pytest
from pandas.testing import assert_frame_equal


def assert_sound(fit, counts):
    intervals, is_mutated = fit.intervals, counts.any()
    assert fit.activities.sum(axis=1).to_numpy() == pytest.approx(counts.sum().to_numpy(), rel=1e-12)
    assert fit.fitted.sum().to_numpy() == pytest.approx(counts.sum().to_numpy())
    assert intervals["activity"].between(intervals["low"], intervals["high"]).all() and (intervals["low"] >= 0).all()
    assert intervals["present"].between(0, 1).all()
    assert fit.sample_fit.loc[is_mutated, ["cosine", "expected_cosine"]].stack().between(0, 1).all()
    chances = fit.probabilities(is_mutated.idxmax())
    assert chances.sum(axis=1).to_numpy() == pytest.approx(1)


def shuffled(table, seed):
    return table.sample(frac=1, random_state=seed).sample(frac=1, axis=1, random_state=seed)


def assert_same_bits(first, second):
    """In whatever order the two have their samples and signatures."""

    def sorted_tables(fit):
        long = [table.astype({"signature": str}) for table in (fit.intervals, fit.prevalence, fit.unusual)]
        long = [table.set_index([table.iloc[:, 0].astype(str), "signature"]).iloc[:, 1:] for table in long]
        return [table.sort_index().sort_index(axis=1) for table in (fit.activities, fit.sample_fit, fit.fitted, *long)]

    for tables in zip(sorted_tables(first), sorted_tables(second), strict=True):
        assert_frame_equal(*tables, check_exact=True)
