"""Which rearrangements are clustered."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from structural_files import BEDPE_HEADER, table

from starkmeans.inputs.structure.clustered import clustered_breakpoints, piecewise_constant

from call_files import counted


def cost_of(piece, penalty):
    return ((piece - piece.mean()) ** 2).sum() + penalty


@given(st.lists(st.integers(0, 50), min_size=5, max_size=70), st.integers(1, 5), st.sampled_from([0, 3, 300, 1e5]))
def test_the_fit_is_the_best_of_all_that_have_pieces_long_enough(values, fewest, penalty):
    values = np.array(values, float)

    @cache
    def least(start):
        ends = range(start + fewest, len(values) + 1)
        costs = [cost_of(values[start:end], penalty) + least(end) for end in ends]
        return 0 if start == len(values) else min(costs, default=np.inf)

    bounds = piecewise_constant(values, fewest, penalty)
    assert bounds[0] == 0 and bounds[-1] == len(values) and np.diff(bounds).min() >= fewest
    assert sum(cost_of(values[start:end], penalty) for start, end in pairwise(bounds)) == pytest.approx(least(0))


@pytest.mark.parametrize("seed", range(5))
def test_a_planted_cluster_is_found_among_scattered_breakpoints_in_any_order(seed):
    rng = np.random.default_rng(seed)
    contigs, positions = rng.integers(0, 23, 600), rng.integers(1, 130_000_000, 600)
    assert not clustered_breakpoints(contigs, positions).any()
    contigs[:60], positions[:60] = 7, rng.integers(60_000_000, 61_000_000, 60)
    found, order = clustered_breakpoints(contigs, positions), rng.permutation(600)
    assert found[:60].sum() >= 50 and not found[contigs != 7].any()
    assert (clustered_breakpoints(contigs[order], positions[order]) == found[order]).all()


def test_one_clustered_end_is_enough_and_short_junctions_are_breakpoints_too(tmp_path):
    between = [f"1 {1000 * at} 0 {at} 5000 0 + + p" for at in range(2, 9)]
    short = [f"1 {start} 0 1 {start + 300} 0 + + p" for start in (20_000, 30_000)]
    for rows, spread in ((between, "non-clustered"), (between + short, "clustered")):
        path = table(tmp_path / "a.bedpe", BEDPE_HEADER, *rows)
        assert counted(path, channels="SV32", bedpe_strands="brass")["p"][f"{spread}_trans"] == 7
