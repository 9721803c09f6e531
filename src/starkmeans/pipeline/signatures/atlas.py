"""Which atlas applies to a catalogue: the one decision, for the workflow and for Python."""

import os
from typing import TYPE_CHECKING

import pandas as pd

from starkmeans.errors import InputError, listed, quoted
from starkmeans.pipeline.named_files import NO_ATLAS, SHIPPED_ATLAS
from starkmeans.storage.atomic import StrPath

if TYPE_CHECKING:
    from starkmeans.model.atlas.atlas import Section


def chosen_section(atlas: StrPath | None, signatures: pd.DataFrame) -> "Section | None":
    """`atlas` is `auto`, `none` or a file. Only a file must have a section for these signatures."""
    if not isinstance(atlas, str | os.PathLike | None):
        raise InputError(f"`atlas`: {quoted(atlas)} cannot be used. Give `auto`, `none` or the path of an atlas.")
    if atlas is None or atlas == NO_ATLAS:
        return None
    # It brings numba, which the first look at the inputs of other methods is spared.
    from starkmeans.storage.atlases import read_atlas, shipped_atlas

    if atlas == SHIPPED_ATLAS:
        return shipped_atlas().section_for(signatures)
    whole = read_atlas(atlas)
    if (section := whole.section_for(signatures)) is None:
        theirs = "; ".join(listed(one.signatures, 3) for one in whole.sections)
        raise InputError(
            f"{atlas} was learnt for other signatures ({theirs}), and knows too few of these by their numbers. Give "
            "the table that it was learnt with, learn another with `starkmeans atlas`, or set `atlas` to `none`."
        )
    return section
