"""Spikes and related samples make no signature, and one sample's own exposure does."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.metrics.pairwise import cosine_similarity

from starkmeans import SignatureModel, read_counts
from starkmeans.model.extract.patients import patient_shares
from starkmeans.model.signatures.samples import Samples

from signatures.plain import add_noise, draw_cohort, draw_signatures

pytestmark = pytest.mark.filterwarnings("ignore:The (search is not settled|cohort is too small)")

SIGNATURES = draw_signatures(5)
COUNTS, _ = draw_cohort(SIGNATURES.iloc[:, :4], 60, 3000)


def biopsies_of(counts, seed=0):
    """Five of each patient, which share four fifths of their mutations."""
    rng = np.random.default_rng(seed)
    shared = pd.DataFrame(rng.binomial(counts, 0.8), *counts.axes)
    return pd.concat([(shared + rng.poisson(0.2 * counts)).add_suffix(f"/{n}") for n in range(5)], axis="columns")


def patients_of(biopsies):
    return {name: name.split("/")[0] for name in biopsies}


@pytest.mark.parametrize("height", [400, 50_000])
def test_spikes_are_reported_and_make_no_signature_and_no_mutation_is_lost(height):
    counts, cells = COUNTS.copy(), [(5, 50), (40, 3), (77, 20)]
    for cell in cells:
        counts.iloc[cell] += height
    model = SignatureModel(max_runs=2).fit(counts.iloc[:, ::-1])
    outliers = model.tables()["outliers"].set_index(["channel", "sample"])
    names = [(counts.index[channel], counts.columns[sample]) for channel, sample in cells]
    assert model.n_signatures_ == 4 and sorted(outliers.index) == sorted(names)
    assert outliers.loc[names, "count"].tolist() == [counts.iloc[cell] for cell in cells]
    assert outliers.loc[names, "expected"].tolist() == pytest.approx([COUNTS.iloc[cell] for cell in cells], abs=25)
    assert model.activities_.sum(axis="columns").to_dict() == counts.sum().to_dict()


def test_a_channel_that_stands_out_in_many_samples_is_a_signature():
    counts = COUNTS.copy()
    counts.iloc[5, :12] += np.arange(1, 13) * 150
    model = SignatureModel(max_runs=2).fit(counts)
    assert model.n_signatures_ == 5 and model.signatures_.loc[counts.index[5]].max() > 0.9
    assert model.tables()["outliers"].empty


@pytest.mark.parametrize("has_biopsies", [False, True])
def test_one_sample_s_own_exposure_is_shown(has_biopsies):
    counts = biopsies_of(COUNTS) if has_biopsies else COUNTS.copy()
    counts.iloc[:, 0] += add_noise(3000 * SIGNATURES[["S4"]])["S4"]
    model = SignatureModel(max_runs=2).fit(counts, patients=patients_of(counts))
    alike = pd.Series(cosine_similarity(model.signatures_.loc[counts.index].T, SIGNATURES[["S4"]].T)[:, 0])
    assert model.n_signatures_ == 5 and alike.max() > 0.95
    assert "one or two carriers" in model.tables()["occurrence"]["doubts"].iloc[alike.argmax()]


def test_biopsies_give_the_signatures_and_the_error_bars_of_their_patients():
    counts, _ = draw_cohort(SIGNATURES.iloc[:, :4], 30, 20_000, dispersion=50)
    biopsies, model, widths = biopsies_of(counts), SignatureModel(max_runs=2), []
    for table, patients in ((counts, None), (biopsies, patients_of(biopsies))):
        assert model.fit(table, patients=patients).n_signatures_ == 4
        widths.append(model.tables()["signature_intervals"].eval("high - low").mean())
    assert widths[1] == pytest.approx(widths[0], rel=0.3)
    assert model.fit(biopsies, patients=biopsies.columns.to_series()).n_signatures_ > 8


@given(arrays(np.int64, (6, 4), elements=st.integers(1, 1000)), arrays(np.int64, 6, elements=st.integers(0, 2)))
def test_each_patient_s_samples_count_as_one_in_all(counts, patients):
    samples = Samples.from_arrays(counts)
    shares = patient_shares(Samples(**vars(samples) | {"patients": patients}))
    assert (shares > 0).all() and np.bincount(patients, shares)[patients] == pytest.approx(np.ones(6))


def test_biopsies_of_real_genomes_add_hardly_a_signature(public):
    counts = read_counts(public / "catalogues/WGS_PCAWG.96.csv").filter(regex="^Breast").iloc[:, :60]
    alone, biopsies = SignatureModel().fit(counts).n_signatures_, biopsies_of(counts)
    assert abs(SignatureModel().fit(biopsies, patients=patients_of(biopsies)).n_signatures_ - alone) <= 2
