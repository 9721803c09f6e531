"""The table of `signatures`, or else of `known`, that a method sets its own beside."""

from collections.abc import Sequence

import pandas as pd

from starkmeans.channels import set_name_or_other
from starkmeans.inputs.count_tables.catalogues import paired
from starkmeans.inputs.count_tables.signatures import read_signatures
from starkmeans.pipeline.named_files import Settings, files_of, reference_setting


def load_reference(settings: Settings, channels: Sequence[str]) -> pd.DataFrame:
    """The one that has these channels."""
    files = files_of(settings, reference_setting(settings))
    (file,) = paired(files, {set_name_or_other(channels): list(channels)}).values()
    return read_signatures(file, channels)
