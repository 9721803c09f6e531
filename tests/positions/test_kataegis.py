"""The rule for clusters, and a cluster's signature."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from starkmeans.channels import SBS96
from starkmeans.model.positions.attribution import Attributor
from starkmeans.model.positions.kataegis import find_clusters

from planted_positions import CHROMOSOME, GENOME, Exome, calls_at, planted_clusters, uneven_sites, with_neighbours

SEEDS = range(10)
SPARSE = np.arange(1, 3000) * 1_000_000 + 7
AT = 5_500_000


def spans(sites, background=SPARSE):
    calls = calls_at(np.append(background, sites))
    found = find_clusters(calls)
    return list(zip(calls.position[found.start], calls.position[found.stop - 1], strict=True))


@pytest.mark.parametrize(
    ("offsets", "expected"),
    [
        (range(0, 5001, 1000), [(0, 5000)]),
        (range(0, 5006, 1001), []),
        (range(0, 500, 100), []),
        ([0, 10, 20, 30, 40, 4900], [(0, 4900)]),
        ([0, 1, 200, 201, 400, 401, 600, 601, 800, 801], []),
        (range(12), []),
        ([0, 100, 200, 300, 400, 500, 501], [(0, 501)]),
        ([-4500, *range(0, 2000, 100), 6500], [(0, 1900)]),
        ([*range(0, 6000, 100), *range(20_000, 21_000, 100)], [(0, 5900), (20_000, 20_900)]),
    ],
)
def test_the_usual_definition_holds_at_a_low_burden_and_a_doublet_is_one_event(offsets, expected):
    assert spans(AT + np.array(offsets)) == [(AT + first, AT + last) for first, last in expected]


def test_no_cluster_spans_two_chromosomes_or_lies_on_the_mitochondrion():
    assert spans(CHROMOSOME + np.arange(-350, 400, 100)) == []
    calls = calls_at(np.append(SPARSE, AT + 100 * np.arange(9)))
    assert len(find_clusters(calls).start) == 1 and not len(find_clusters(replace(calls, mitochondrion=0)).start)


def test_a_sample_that_is_one_cluster_and_nothing_else():
    assert spans(AT + 100 * np.arange(8), background=np.zeros(0, int)) == [(AT, AT + 700)]


@given(st.lists(st.sampled_from([1, 3, 20, 150, 900, 4000, 10**5, 10**7, 10**8]), min_size=1, max_size=25), st.data())
def test_whatever_the_calls_clusters_meet_the_rule_and_do_not_overlap(gaps, data):
    repeats = [data.draw(st.integers(1, 1 if gap > 10**7 else 12)) for gap in gaps]
    calls = calls_at(np.cumsum(np.repeat(gaps, repeats)))
    found = find_clusters(calls)
    assert (found.start[1:] >= found.stop[:-1]).all()
    assert (calls.chromosome[found.start] == calls.chromosome[found.stop - 1]).all()
    assert (found.events >= 6).all() and (found.mean_distance <= 1000).all() and (found.p_value <= 0.01).all()
    assert (10 * found.mean_distance <= found.background_distance * (1 + 1e-9)).all()
    assert found.events.tolist() == [calls.starts_event[a:b].sum() for a, b in zip(*found[:2], strict=True)]


def exome_of(rng, with_regions):
    exome = Exome(rng)
    return find_clusters(calls_at(exome.sites(rng, 30_000), covered=exome.covered if with_regions else None), 35e6)


@pytest.mark.parametrize(
    "null",
    [
        lambda rng: find_clusters(calls_at(rng.integers(0, GENOME, 500_000))),
        lambda rng: find_clusters(calls_at(with_neighbours(rng, uneven_sites(rng, 300_000, 10**6, 0.5), 0.05, 1))),
        lambda rng: find_clusters(calls_at(rng.integers(0, 300_000, 2000))),
        lambda rng: exome_of(rng, with_regions=True),
        lambda rng: exome_of(rng, with_regions=False),
    ],
    ids=["even", "uneven with doublets", "small genome", "regions", "exome"],
)
def test_hypermutated_samples_have_next_to_no_cluster_by_chance(null):
    """The rule promises 0.01 in each, so two in ten samples would be a chance of 1 in 200."""
    assert sum(len(null(np.random.default_rng(seed)).start) for seed in SEEDS) <= 1


@pytest.mark.parametrize(
    ("n_calls", "length", "size", "distance"),
    [(3000, GENOME, 10, 300), (300_000, GENOME, 20, 100), (100, 400_000, 15, 50)],
)
def test_planted_clusters_are_found(n_calls, length, size, distance):
    found = []
    for rng in map(np.random.default_rng, SEEDS):
        planted = planted_clusters(rng, 3, size, distance)
        planted += (np.array([0.21, 0.52, 0.83]) * length).astype(int)[:, None] - planted[:, :1]
        ends = np.array(spans(planted, rng.integers(0, length, n_calls))).reshape(-1, 2)
        is_inside = np.searchsorted(np.sort((ends + np.array([0, 1])).ravel()), planted % CHROMOSOME, "right") % 2
        found.append(is_inside.mean())
    assert np.mean(found) > 0.95


def spectrum(*patterns):
    weights = pd.Index(SBS96).str.contains("|".join(patterns)) + 0.001
    return weights / weights.sum()


CATALOGUE = pd.DataFrame(
    {
        "to T": spectrum(r"T\[C>T"),
        "to G": spectrum(r"T\[C>G"),
        "flat": spectrum(""),
        "twin": spectrum(""),
        "other": spectrum("T>C"),
    },
    SBS96,
)
PROCESSES = pd.Series({"to T": "APOBEC", "to G": "APOBEC", "flat": "unknown", "other": "ageing"})
OWN, ALL = np.array([0, 0, 1000.0, 1000, 0]), np.ones(5, bool)


def channels(**counts):
    """So many of each signature's likeliest channels, in turn."""
    peaks = {name: np.flatnonzero(CATALOGUE[name.replace("_", " ")] > 0.01) for name in counts}
    return np.concatenate([np.resize(peaks[name], count) for name, count in counts.items()])


def test_a_signature_outside_the_fit_is_named_and_its_process_is_surer_than_either_of_its_two():
    attribute = Attributor(CATALOGUE, PROCESSES)
    assert attribute(channels(to_G=10), OWN, ALL)[::2] == ("to G", "APOBEC")
    even = attribute(channels(to_G=6, to_T=6), OWN, ALL)
    assert even.probability <= 0.5 and even.process == "APOBEC" and 0.95 < even.process_probability < 1
    assert even == Attributor(CATALOGUE.iloc[:, ::-1], PROCESSES)(channels(to_G=6, to_T=6), OWN[::-1], ALL)


def test_it_is_no_surer_than_the_mutations_allow():
    attribute = Attributor(CATALOGUE)
    twins = attribute(np.arange(0, 96, 3), OWN, ALL)
    assert twins.signature == "flat" and twins.probability <= 0.5 and twins.process == ""
    assert attribute(channels(other=3), OWN, ALL).probability < attribute(channels(other=12), OWN, ALL).probability
    assert attribute(np.full(12, SBS96.index("A[T>G]A")), OWN, ALL).signature == ""
    assert attribute(channels(to_G=20), OWN, OWN > 0).signature == ""
