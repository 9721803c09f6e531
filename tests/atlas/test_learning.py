"""An atlas learnt from tumours whose truth is known, and its file."""

import json
from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest

from starkmeans import InputError
from starkmeans.model.signatures.atlas.atlas import Atlas
from starkmeans.model.signatures.atlas.learning import learn_section
from starkmeans.model.signatures.atlas.tissue_priors import TissuePriors
from starkmeans.model.signatures.hyperparameters import DEFAULTS
from starkmeans.storage.atlases import read_atlas, write_atlas
from starkmeans.storage.formats import ATLAS_FORMAT_VERSION

from atlas.tissues import (
    BURDENS,
    CATALOGUE,
    PREVALENCE,
    SIZES,
    SPREAD,
    TISSUES,
    Tumours,
    cohort_of,
    draw_tumours,
    learnt_from,
    section,
    thinned,
    true_shapes,
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FEW = draw_tumours(15)


def prevalence_of(learnt):
    return pd.DataFrame(learnt.prevalence, learnt.tissues, learnt.signatures)


def bytes_of(learnt, folder):
    write_atlas(Atlas("made up", [learnt]), folder / "written.atlas")
    return (folder / "written.atlas").read_bytes()


def test_prevalences_are_recovered_and_nothing_is_forbidden_or_certain():
    found = prevalence_of(section())
    assert section().tissues == TISSUES and section().patients == [150] * 3
    assert found.to_numpy() == pytest.approx(PREVALENCE.to_numpy(), abs=0.1)
    assert found.to_numpy()[PREVALENCE == 0].max() < 0.005
    assert found.min(axis=None) > 0 and found.max(axis=None) < 1


def test_sizes_are_recovered():
    is_carried = PREVALENCE.to_numpy() > 0
    assert section().size_locations[is_carried] == pytest.approx(np.log(np.outer(BURDENS, SIZES))[is_carried], abs=0.25)
    assert section().size_scales[is_carried] == pytest.approx(np.hypot(SPREAD, 0.3), abs=0.12)


@pytest.mark.parametrize("tissue", TISSUES)
def test_shapes_move_most_of_the_way_to_the_tissues_own(tissue):
    shapes = TissuePriors.of(section(), CATALOGUE, DEFAULTS).shapes[TISSUES.index(tissue)]
    learnt, true = pd.DataFrame(shapes.T, *CATALOGUE.axes), true_shapes(tissue)
    before, after = ((table - true).abs().sum() for table in (CATALOGUE, learnt))
    assert after["background"] < before["background"] / 2
    assert learnt["rare0"].to_numpy() == pytest.approx(CATALOGUE["rare0"].to_numpy()), "no sample carries it"


def test_an_atlas_is_learnt_with_no_first_activities():
    """The kidney is left out, as nothing in its counts says that its background is not partly `repair`."""
    found = prevalence_of(learn_section(cohort_of(draw_tumours(100, ["breast", "liver"])), CATALOGUE))
    assert found.to_numpy() == pytest.approx(PREVALENCE.loc[found.index].to_numpy(), abs=0.12)


def test_sizes_are_those_of_genomes_whatever_the_assay():
    tumours = draw_tumours(60)
    cohort = cohort_of(Tumours(thinned(tumours.counts, 0.1), tumours.activities), megabases=[280.0] * 180)
    from_panels, from_genomes = learn_section(cohort, CATALOGUE, start=tumours.activities / 10), learnt_from(tumours)
    assert from_panels.burden_locations == pytest.approx(from_genomes.burden_locations, abs=0.05)
    assert from_panels.size_locations[:, :2] == pytest.approx(from_genomes.size_locations[:, :2], abs=0.1)


def test_a_floor_raises_a_prevalence_and_never_lowers_one():
    floors = pd.DataFrame({"rare2": {"liver": 0.05}, "ageing": {"liver": 0.05, "lung": 0.5}})
    found = prevalence_of(learnt_from(FEW, floors=floors))
    assert found.loc["liver", "rare2"] == 0.05 and found.loc["kidney", "rare2"] < 0.005
    assert found.loc["liver", "ageing"] > 0.9


@pytest.mark.parametrize("has_start", [True, False])
def test_what_is_not_allowed_is_not_learnt(has_start):
    allowed = ~np.outer(FEW.tissues == "breast", CATALOGUE.columns == "enzyme")
    start = FEW.activities if has_start else None
    free, held = (
        prevalence_of(learn_section(cohort_of(FEW), CATALOGUE, start=start, allowed=each))["enzyme"]
        for each in (None, allowed)
    )
    assert held["breast"] < 0.01 and free["breast"] > 0.3 and held["liver"] > 0.05


def test_a_patient_counts_once():
    first = FEW.counts.columns[FEW.activities["toxin"].argmax()]
    names = [*FEW.counts, *[first] * 20]
    copies = [f"{name}-{number}" for number, name in enumerate(names)]
    more = Tumours(FEW.counts[names].set_axis(copies, axis="columns"), FEW.activities.loc[names].set_axis(copies))
    once, marked, unmarked = learnt_from(FEW), learnt_from(more, patients=names), learnt_from(more)
    assert marked.patients == [15] * 3 and unmarked.patients == [15, 15, 35]
    for name in ("prevalence", "size_locations", "burden_locations", "log_factors"):
        assert getattr(marked, name) == pytest.approx(getattr(once, name), abs=0.01)
        assert getattr(unmarked, name) != pytest.approx(getattr(once, name), abs=0.05)


def test_the_file_is_the_same_whatever_the_order_the_threads_and_the_empty_samples(tmp_path):
    shuffled = FEW.counts.assign(**{"liver::empty": 0}).sample(frac=1, axis="columns", random_state=0)
    again = learnt_from(Tumours(shuffled, FEW.activities), threads=2)
    assert bytes_of(again, tmp_path) == bytes_of(learnt_from(FEW), tmp_path) != bytes_of(section(), tmp_path)


def test_the_file_gives_back_what_was_written(atlas_file, tmp_path):
    atlas = read_atlas(atlas_file)
    (found,) = atlas.sections
    assert atlas.name == "made up"
    for name, value in asdict(section()).items():
        is_array = isinstance(value, np.ndarray)
        assert getattr(found, name) == (pytest.approx(value, abs=0.003) if is_array else value)
    assert found.prevalence == pytest.approx(section().prevalence, rel=0.01)
    assert bytes_of(found, tmp_path) == atlas_file.read_bytes()


def rewritten(atlas_file, folder, **changes):
    with np.load(atlas_file) as archive:
        arrays = dict(archive)
    header = json.loads(arrays["header"].tobytes())
    assert header["format_version"] == ATLAS_FORMAT_VERSION
    np.savez(folder / "other.npz", **arrays | {"header": np.frombuffer(json.dumps(header | changes).encode(), "u1")})
    return folder / "other.npz"


def test_a_later_format_is_refused(atlas_file, tmp_path):
    assert read_atlas(rewritten(atlas_file, tmp_path)).name == "made up"
    with pytest.raises(InputError, match=f"format version {ATLAS_FORMAT_VERSION + 1}.*Upgrade"):
        read_atlas(rewritten(atlas_file, tmp_path, format_version=ATLAS_FORMAT_VERSION + 1))


@pytest.mark.parametrize("changes", [{"kind": "shard"}, {"sections": [{}]}, {"sections": None}], ids=str)
def test_another_header_is_refused(atlas_file, tmp_path, changes):
    with pytest.raises(InputError, match="damaged, or not an atlas"):
        read_atlas(rewritten(atlas_file, tmp_path, **changes))


@pytest.mark.parametrize("name", ["tissues", "signatures", "channels", "inflation", "cooccurrence", "burden_scales"])
def test_parts_that_do_not_fit_together_are_refused(tmp_path, name):
    bytes_of(replace(section(), **{name: getattr(section(), name)[1:]}), tmp_path)
    with pytest.raises(InputError, match="damaged, or not an atlas"):
        read_atlas(tmp_path / "written.atlas")


def test_a_file_that_was_cut_short_is_refused(atlas_file, tmp_path):
    content = atlas_file.read_bytes()
    for length in np.linspace(0, len(content) - 1, 20).astype(int):
        (tmp_path / "cut").write_bytes(content[:length])
        with pytest.raises(InputError, match="damaged, or not an atlas"):
            read_atlas(tmp_path / "cut")


def test_a_changed_byte_is_refused_or_changes_nothing(atlas_file, tmp_path):
    content, refused = atlas_file.read_bytes(), 0
    for place in range(0, len(content), len(content) // 200):
        (tmp_path / "changed").write_bytes(content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :])
        try:
            (found,) = read_atlas(tmp_path / "changed").sections
        except InputError:
            refused += 1
        else:
            assert bytes_of(found, tmp_path) == content
    assert refused > 100
