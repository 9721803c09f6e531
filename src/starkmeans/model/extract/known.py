"""The signatures that an extraction holds fixed. This needs no kernel."""

from typing import NamedTuple

import pandas as pd

from starkmeans.model.signatures.atlas.atlas import Section


class Known(NamedTuple):
    signatures: pd.DataFrame  # channels by signatures; each column sums to 1
    atlas: Section | None = None
    causes: pd.Series | None = None  # each one's process

    def joined_by(self, new: pd.DataFrame) -> pd.DataFrame:
        """The catalogue of both, the known ones first."""
        return pd.concat([self.signatures.set_axis(new.index), new], axis="columns")
