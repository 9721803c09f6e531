"""Format versions of the files that users keep."""

from collections.abc import Mapping
from typing import Any

from starkmeans.errors import InputError

FORMAT_VERSION = 1
"""Of results folders, shards and saved models. A later version must go on reading this one."""


def check_version(content: Mapping[str, Any], path: object) -> None:
    version = content["format_version"]
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: format version {version!r}, but this release reads {FORMAT_VERSION}. Upgrade starkmeans."
        )
