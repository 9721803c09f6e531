"""When an atlas applies: to which tables, to which cohorts, and at what scale."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from starkmeans import InputError
from starkmeans.channels import channel_sets
from starkmeans.inputs.count_tables.opportunities import read_opportunities
from starkmeans.model.signatures.atlas.atlas import Atlas
from starkmeans.model.signatures.atlas.fingerprints import UNKNOWN, fingerprints_of, matches_among
from starkmeans.model.signatures.atlas.tissue_priors import TissuePriors
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.model.signatures.wording import NOTHING, PRIORS_ALONE, SHAPES_AND_PRIORS
from starkmeans.pipeline.signatures.atlas import chosen_section

from atlas.tissues import CATALOGUE, RARE, calls, catalogue_of, column_of, draw_tumours, learnt_from, section, thinned
from signatures.plain import add_noise, draw_cohort, draw_signatures

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TUMOURS = draw_tumours(40)
CARRIED = TUMOURS.activities > 0
OTHERS = draw_signatures(24, seed=99)


def rescaled(spread):
    """As for a genome whose contexts are more or less common."""
    return CATALOGUE * np.random.default_rng(0).lognormal(0, spread, (96, 1))


def on_the_exomes_scale():
    frequencies = read_opportunities().of_channels(list(CATALOGUE.index))
    return CATALOGUE.mul((frequencies["exome"] / frequencies["genome"]).to_numpy(), axis=0)


@pytest.mark.parametrize(
    "table",
    [
        pytest.param(CATALOGUE.iloc[:, ::-1], id="reordered"),
        pytest.param(CATALOGUE[["toxin", "ageing", "repair"]], id="a subset"),
        pytest.param(CATALOGUE[["repair"]], id="one"),
        pytest.param(CATALOGUE.round(4), id="rounded"),
        pytest.param(100 * CATALOGUE, id="in percent"),
        pytest.param(rescaled(0.01), id="another build"),
        pytest.param(on_the_exomes_scale(), id="on the exome's scale"),
    ],
)
def test_signatures_are_known_by_their_numbers_under_any_name(atlas_file, table):
    renamed = table.set_axis(CATALOGUE.columns[: table.shape[1]], axis="columns")
    places = matches_among(chosen_section(atlas_file, renamed).fingerprints, fingerprints_of(renamed))
    assert places.tolist() == CATALOGUE.columns.get_indexer(table.columns).tolist()


@pytest.mark.parametrize(
    "table",
    [
        pytest.param(OTHERS.set_axis(CATALOGUE.columns, axis="columns"), id="the same names"),
        pytest.param(rescaled(0.15), id="another species"),
        pytest.param(CATALOGUE.iloc[:, :2].join(OTHERS), id="mostly others"),
        pytest.param(catalogue_of(channel_sets()["DBS78"]), id="other channels"),
    ],
)
def test_other_numbers_are_refused(atlas_file, table):
    with pytest.raises(InputError, match="learnt for other signatures"):
        chosen_section(atlas_file, table)


def test_names_have_no_say_in_the_fit(fit):
    swapped = dict(zip(CATALOGUE, CATALOGUE.columns[::-1], strict=True))
    found = fit(TUMOURS.counts, signatures=CATALOGUE.rename(columns=swapped)).activities.rename(columns=swapped)
    usual = fit(TUMOURS.counts).activities
    assert_frame_equal(found > 0, usual > 0)
    assert (found - usual).abs().sum().sum() < 0.01 * usual.sum().sum()


def test_the_section_that_knows_most_is_chosen_and_then_the_smallest():
    few = draw_tumours(3)
    six = learnt_from(few, CATALOGUE.iloc[:, :6])
    atlas = Atlas("two", [section()]).with_section(six)
    assert atlas.section_for(CATALOGUE.iloc[:, :7]).signatures == list(CATALOGUE)
    assert atlas.section_for(CATALOGUE.iloc[:, :4]).signatures == six.signatures


def test_an_unknown_signature_gets_the_neutral_prior_and_is_found(fit):
    table = CATALOGUE.assign(new=OTHERS["S0"])
    assert matches_among(section().fingerprints, fingerprints_of(table))[-1] == UNKNOWN
    priors = TissuePriors.of(section(), table, DEFAULTS)
    assert priors.prevalence[:, -1] == pytest.approx(DEFAULTS.expected_signatures / 25)
    assert priors.shapes[:, -1] == pytest.approx(np.tile(table["new"], (3, 1)))

    sizes = TUMOURS.counts.sum() * 0.1 * (np.arange(120) % 4 == 0)
    found = fit(TUMOURS.counts + add_noise(table[["new"]] @ sizes.to_frame("new").T), signatures=table)
    assert found.atlas.used == SHAPES_AND_PRIORS and found.unusual.empty
    assert (calls(found)["new"] == (sizes > 0)).mean() > 0.97


@pytest.mark.parametrize("tissue", ["auto", "none"])
def test_exact_mixtures_keep_the_catalogues_shapes_and_tumours_take_the_atlass(fit, tissue):
    exact = draw_tumours(40, is_exact=True)
    found = fit(exact.counts, tissue=tissue)
    assert (found.atlas.used, found.concentration, found.doubt) == (PRIORS_ALONE, np.inf, 0)
    assert (calls(found) == (exact.activities > 0)).all(axis=1).mean() > 0.97

    found = fit(TUMOURS.counts, tissue=tissue)
    assert found.atlas.used == SHAPES_AND_PRIORS and 2000 <= found.concentration <= 3000


def test_a_cohort_like_no_tissue_is_fitted_as_without_an_atlas(fit):
    counts = draw_cohort(CATALOGUE[RARE], 40, 5000, prevalence=0.2, has_common=False)[0]
    found = fit(counts)
    assert found.atlas.used == NOTHING and found.unusual.empty
    assert_frame_equal(found.activities, fit(counts, atlas="none").activities)


def test_a_few_odd_samples_do_not_decide_the_trial(fit):
    odd = draw_cohort(CATALOGUE[RARE], 4, 1e6)[0]
    assert fit(TUMOURS.counts.iloc[:, ::10].join(odd)).atlas.used == SHAPES_AND_PRIORS


def wrong_calls(found):
    return (calls(found) != CARRIED.loc[found.activities.index]).sum().sum()


@pytest.mark.parametrize("share", [1, 0.1, 0.01, 0.002])
def test_the_scale_of_a_cohort_is_inferred_where_it_is_not_stated(fit, share):
    counts = thinned(TUMOURS.counts, share)
    inferred, stated = fit(counts), fit(counts, megabases=2800 * share)
    assert inferred.atlas.scale == pytest.approx(share, rel=0.25) and stated.atlas.scale == pytest.approx(1, rel=0.1)
    assert (column_of(inferred, "present") - column_of(stated, "present")).abs().sum(axis=1).mean() < 0.1


def test_a_panels_size_goes_before_its_assay(fit):
    frequencies = read_opportunities().of_channels(list(CATALOGUE.index))
    seen = (frequencies["exome"] / frequencies["genome"]).to_numpy()[:, None]
    exomes = thinned(TUMOURS.counts, 0.01 * seen / seen.mean())
    assert fit(exomes, assay="exome").atlas.scale == pytest.approx(1, rel=0.25)
    assert fit(thinned(exomes, 0.2), assay="exome").atlas.scale == pytest.approx(0.2, rel=0.3)
    assert fit(thinned(exomes, 0.2), assay="exome", megabases=5.6).atlas.scale == pytest.approx(1, rel=0.25)


def test_a_thinned_sample_alone_is_fitted_about_as_well_as_with_its_size_stated(fit):
    counts = thinned(TUMOURS.counts.iloc[:, ::6], 0.02)
    inferred, stated = ([fit(counts[name], megabases=size) for name in counts] for size in (None, 56))
    assert np.median([each.atlas.scale for each in inferred]) < 0.1
    assert sum(map(wrong_calls, inferred)) <= sum(map(wrong_calls, stated)) + 2


def test_thinned_and_whole_genomes_each_get_their_own_scale_in_one_cohort(fit):
    shares = pd.Series(np.resize([1, 1, 0.01], 120), TUMOURS.counts.columns)
    counts = thinned(TUMOURS.counts, shares.to_numpy())
    inferred, stated = fit(counts), fit(counts, megabases=2800 * shares)
    errors = inferred._under_atlas.scales.means - np.log(shares.sort_index())
    assert errors.abs().groupby(shares).median().max() < 0.25
    assert (calls(inferred) != calls(stated)).any(axis=1).mean() < 0.05
