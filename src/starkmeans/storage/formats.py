"""Format versions of the files that users keep."""

from collections.abc import Mapping
from typing import Any

from starkmeans.errors import InputError

FORMAT_VERSION = 1
"""Of results folders, shards and saved models that every release reads. A later one must go on reading it."""

PATTERN_FORMAT_VERSION = 2
"""Of those that hold the pattern method or the tightest search, which release 1.0 would misread as a vote."""

SIGNATURE_FORMAT_VERSION = 3
"""Of those that hold overlapping signatures, which release 1.1 knows nothing of."""

SETS_FORMAT_VERSION = 4
"""Of the summary of several channel sets, in which release 1.2 would find no tables."""

NEWCOMERS_FORMAT_VERSION = 4
"""Of an extraction's model, under which release 1.2 would score samples otherwise; and of the summary of one beside
known signatures or controls, which it would take to have found them all."""

ATLAS_FORMAT_VERSION = 1
"""Of atlases, which have a numbering of their own."""


def check_version(content: Mapping[str, Any], path: object) -> None:
    version = content["format_version"]
    if version not in (FORMAT_VERSION, PATTERN_FORMAT_VERSION, SIGNATURE_FORMAT_VERSION, SETS_FORMAT_VERSION):
        raise InputError(
            f"{path}: format version {version!r}, but this release reads up to {SETS_FORMAT_VERSION}. "
            "Upgrade starkmeans."
        )
