"""`tissue`, `atlas` and `megabases`: from the settings and from Python to what is fitted."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from starkmeans import DataWarning, InputError, SignatureModel, fit_signatures, read_signatures, signature_fit
from starkmeans.cli import main
from starkmeans.model.signatures.atlas.atlas import Atlas
from starkmeans.model.signatures.atlas.fingerprints import fingerprints_of
from starkmeans.pipeline.preflight import preflight
from starkmeans.pipeline.recipes import fingerprint, stages_of
from starkmeans.pipeline.settings import check_settings, with_absolute_paths
from starkmeans.pipeline.signatures.atlas import chosen_section
from starkmeans.storage import atlases

from call_files import vcf
from helpers import ROOT, small_counts, write

SIGNATURES = ROOT / "data/example/signatures.tsv"
KNOWN = read_signatures(SIGNATURES)
COUNTS = small_counts(["LUAD::1", "fin::2", "s::3"])


@pytest.fixture
def lab(tmp_path):
    """An atlas of the example's signatures, whose first tissue is `fin`. Its figures are the bundled one's."""
    ours = next(one for one in atlases.shipped_atlas().sections if one.channels == list(KNOWN.index))
    fingerprints = np.vstack([fingerprints_of(KNOWN), ours.fingerprints[KNOWN.shape[1] :]])
    section = replace(ours, tissues=["fin", *ours.tissues[1:]], fingerprints=fingerprints)
    atlases.write_atlas(Atlas("Lab", [section]), tmp_path / "lab.atlas")
    return tmp_path / "lab.atlas"


@pytest.fixture
def settings(tmp_path):
    COUNTS.to_csv(tmp_path / "counts.csv")
    given = {"method": "fit", "counts": tmp_path / "counts.csv", "signatures": SIGNATURES}
    return lambda **config: check_settings(given | config)


@pytest.fixture
def on_calls(tmp_path, settings):
    write(tmp_path / "ref.fa", [">1", "ACG" * 2000])
    vcf(tmp_path / "ash.vcf", "1 5 C T PASS")
    return lambda **config: settings(counts=tmp_path / "ash.vcf", genome=tmp_path / "ref.fa", **config)


@pytest.fixture
def handed(monkeypatch):
    """The cohort and the atlas's section that `fit_signatures` hands to the model."""
    monkeypatch.setattr(signature_fit, "SignatureFit", lambda cohort, *_, atlas, causes: (cohort, atlas))
    return lambda **options: fit_signatures(COUNTS, KNOWN, **options)


def test_auto_applies_the_bundled_atlas_only_to_its_catalogue(lab, monkeypatch):
    assert chosen_section("auto", KNOWN) is None
    monkeypatch.setattr("starkmeans.pipeline.signatures.atlas.shipped_atlas", lambda: atlases.read_atlas(lab))
    assert chosen_section("auto", KNOWN).atlas_name == "Lab"
    assert chosen_section("none", KNOWN) is chosen_section(None, KNOWN) is None


def test_an_atlas_of_other_signatures_is_refused(lab):
    with pytest.raises(InputError, match="was learnt for other signatures"):
        chosen_section(lab, small_counts() / 1.0)


def test_python_and_the_workflow_come_to_the_same_cohort(lab, settings, handed):
    cohort, section = handed(atlas=lab, megabases=1.5)
    other = preflight(settings(atlas=lab, megabases="1.5")).accepted.cohorts["SBS96"]
    assert section.atlas_name == "Lab" and cohort.tissues == other.tissues == ["lung", "fin", ""]
    assert cohort.megabases == other.megabases == [1.5] * 3 and cohort.patients == other.patients == [""] * 3
    assert handed(atlas=lab, tissue="Fin")[0].tissues == ["fin"] * 3


def test_megabases_and_patients_by_sample(handed):
    cohort, _ = handed(megabases=pd.Series({"s::3": 2, "fin::2": np.nan}), patients={"s::3": "p"})
    np.testing.assert_array_equal(cohort.megabases, [np.nan, np.nan, 2])
    assert cohort.patients == ["", "", "p"]


@pytest.mark.parametrize("value", [0, -1, True, "large", 38_000_000, np.inf, [1, 2, 3]])
def test_bad_megabases_are_refused(value, settings, handed):
    for give in (settings, handed):
        with pytest.raises(InputError, match="megabases"):
            give(megabases=value)


def test_megabases_are_those_of_the_merged_regions(tmp_path, on_calls):
    def megabases(*regions, **config):
        found = preflight(on_calls(regions=write(tmp_path / "panel.bed", regions), **config), count_calls=True)
        return found.accepted.cohorts["SBS96"].megabases[0]

    assert megabases("1\t0\t1000", "chr1\t500\t1500", "1\t2000\t2500") == 0.002
    assert megabases("1\t0\t1000", megabases=3) == 3
    # A mask of the genome says nothing of an exome's size.
    assert np.isnan(megabases("1\t0\t900000000", assay="exome"))


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"tissue": "brest"}, "Did you mean 'breast'"),
        ({"tissue": "brest", "method": "extract"}, "Did you mean 'breast'"),
        ({"atlas": "off"}, "no such file"),
        ({"atlas": SIGNATURES}, "not an atlas"),
    ],
)
def test_bad_values_are_refused_before_any_job(config, message, settings, on_calls):
    for chosen in (settings, on_calls):
        with pytest.raises(InputError, match=message):
            preflight(chosen(**config))


@pytest.mark.parametrize(("method", "idle"), [("extract", ""), ("pattern", "`tissue`, ")])
def test_other_methods_say_what_they_have_no_use_for(method, idle, settings):
    chosen = settings(method=method, counts=ROOT / "data/example/counts.tsv", tissue="lung", atlas="gone", megabases=2)
    assert any(f"no use for {idle}`atlas`, `megabases`," in line for line in preflight(chosen).lines)
    assert stages_of(chosen, lambda key: fingerprint(chosen, key))


def test_each_setting_and_the_atlass_content_are_in_the_cohorts_recipe(lab, settings):
    def recipe(**config):
        chosen = with_absolute_paths(settings(**config))
        return stages_of(chosen, lambda key: fingerprint(chosen, key))["cohort"].recipe

    recipes = {recipe(), recipe(atlas="none"), recipe(tissue="lung"), recipe(megabases=2), recipe(atlas=lab)}
    atlases.write_atlas(replace(atlases.read_atlas(lab), name="Other"), lab)
    assert len(recipes | {recipe(atlas=lab)}) == 6
    assert {recipe(atlas=None), recipe(tissue="null", megabases="auto")} <= recipes


def test_check_shows_the_atlas_and_the_tissues(lab, settings, capsys):
    assert main(["check", *settings()["counts"], "--method=fit", f"--signatures={SIGNATURES}", f"--atlas={lab}"]) == 0
    assert "Atlas: Lab.\nTissues: 'fin' (1), 'lung' (1), none known (1)." in capsys.readouterr().out


def test_copies_are_noticed_by_both_methods_alone(tmp_path, settings):
    copied = COUNTS.assign(**{"s::4": COUNTS["s::3"]})
    copied.to_csv(tmp_path / "copied.csv")
    for method, times in {"fit": 1, "extract": 1, "paper": 0}.items():
        lines = preflight(settings(counts=tmp_path / "copied.csv", method=method, clusters=2)).lines
        assert sum("'s::3', 's::4'. Say whose" in line for line in lines) == times
    with pytest.warns(DataWarning, match="share most of their mutations"):
        SignatureModel.load(ROOT / "tests/fixtures/results-v3-extract/model.json").transform(copied, tissue="none")
