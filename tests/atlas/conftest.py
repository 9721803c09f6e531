from functools import partial

import pytest

from starkmeans import fit_signatures
from starkmeans.model.signatures.atlas.atlas import Atlas
from starkmeans.storage.atlases import write_atlas

from atlas.tissues import CATALOGUE, section


@pytest.fixture(scope="session")
def atlas_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas") / "made-up.atlas"
    write_atlas(Atlas("made up", [section()]), path)
    return path


@pytest.fixture(scope="session")
def fit(atlas_file):
    """`fit_signatures`, with the made-up catalogue and its atlas unless others are given."""
    return partial(fit_signatures, signatures=CATALOGUE, atlas=atlas_file)
