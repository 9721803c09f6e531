"""Samples that share most of their mutations, and the patients that they are given."""

import numpy as np
import pandas as pd
import pytest

from starkmeans import DataWarning
from starkmeans.channels import SBS96
from starkmeans.cohort import Cohort
from starkmeans.inputs.cohorts.duplicates import near_duplicates
from starkmeans.inputs.cohorts.origins import with_patients

pytestmark = pytest.mark.filterwarnings("error")

SPECTRA = np.random.default_rng(0).dirichlet(np.ones(96), 3)


def frame(samples):
    return pd.DataFrame(np.transpose(samples), SBS96, [f"s{number:04}" for number in range(len(samples))])


def with_regions(n_samples, shared=0.9):
    """All of one spectrum. The first three are regions of one tumour, and the last two are copies."""
    random = np.random.default_rng(1)
    samples = random.multinomial(3000, SPECTRA[0], n_samples)
    trunk = random.multinomial(3000 * shared, SPECTRA[0])
    samples[:3] = trunk + random.multinomial(3000 * (1 - shared), SPECTRA[0], 3)
    samples[-1] = samples[-2]
    return frame(samples)


def patients(stated):
    counts = with_regions(6)
    return with_patients(Cohort(counts, ["a"] * 6), stated and dict(zip(counts, stated, strict=True))).patients


@pytest.mark.parametrize("n_samples", [5, 1500])
def test_regions_and_copies_are_found_in_any_order(n_samples):
    counts = with_regions(n_samples)
    expected = [list(counts)[:3], list(counts)[-2:]]
    assert near_duplicates(counts) == near_duplicates(counts.sample(frac=1, axis=1, random_state=0)) == expected


def test_a_few_shared_mutations_make_no_duplicates():
    assert near_duplicates(with_regions(5, shared=0.25)) == [["s0003", "s0004"]]


@pytest.mark.parametrize("mutations", [0, 3, 25, 300, 100_000])
@pytest.mark.parametrize("spectrum", [SPECTRA[0], SPECTRA[0] ** 8 / (SPECTRA[0] ** 8).sum(), np.eye(96)[0]])
def test_independent_samples_of_one_spectrum_are_no_duplicates(mutations, spectrum):
    assert near_duplicates(frame(np.random.default_rng(2).multinomial(mutations, spectrum, 700))) == []


@pytest.mark.parametrize("decimals", [0, 3])
def test_mixtures_without_noise_are_no_duplicates(decimals):
    mixtures = np.random.default_rng(3).uniform(500, 1500, (40, 3)) @ SPECTRA
    assert near_duplicates(frame(mixtures.round(decimals))) == []


def test_unmarked_duplicates_get_one_patient_and_one_warning():
    with pytest.warns(DataWarning, match="'s0000', 's0001', 's0002'; 's0004', 's0005'.*`patient` column") as caught:
        assert patients(None) == ["s0000"] * 3 + [""] + ["s0004"] * 2
    assert len(caught) == 1


def test_they_join_a_stated_patient_and_take_no_others_name():
    with pytest.warns(DataWarning):
        assert patients([None, "p", None, "s0004", None, None]) == ["p", "p", "p", "s0004", "s0004'", "s0004'"]


def test_stated_patients_stand_without_a_warning():
    assert patients([7, 7, 7, None, "x", "y"]) == ["7", "7", "7", "", "x", "y"]
