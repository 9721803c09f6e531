"""The settings that name files. Jobs get their settings checked, so this needs neither the schema nor the methods."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from starkmeans.digests import file_checksum
from starkmeans.locations import BUNDLED_COUNTS, PCAWG_ATLAS
from starkmeans.names import NO_ATLAS, SHIPPED_ATLAS

Settings = dict[str, Any]

LARGE_FILE_KEYS = ("calls", "genome", "transcripts", "regions")
FILE_KEYS = (
    "counts",
    *LARGE_FILE_KEYS,
    "samples",
    "opportunities",
    "signatures",
    "known",
    "causes",
    "allowed",
    "atlas",
    "new_counts",
    "new_samples",
)

_BUNDLED: dict[str, Mapping[str, Path | None]] = {
    "counts": BUNDLED_COUNTS,
    "new_counts": BUNDLED_COUNTS,
    "atlas": {SHIPPED_ATLAS: PCAWG_ATLAS, NO_ATLAS: None},
}


def named_files(settings: Settings, *keys: str) -> dict[str, str]:
    """The path behind each name in these settings: the name itself, unless it is a bundled one."""
    files = {}
    for key in keys:
        for name in filter(None, settings[key] if isinstance(settings[key], list) else [settings[key]]):
            if path := _BUNDLED.get(key, {}).get(name, name):
                files[name] = str(path)
    return files


def files_of(settings: Settings, *keys: str) -> list[str]:
    return list(named_files(settings, *keys).values())


def reference_setting(settings: Settings) -> str:
    """The setting that has the signatures to set found ones beside."""
    return "known" if settings["method"] == "extract" and not settings["signatures"] else "signatures"


def checksums_of(settings: Settings, *keys: str) -> dict[str, str]:
    return {name: file_checksum(path) for name, path in named_files(settings, *keys).items()}


def is_bundled(key: str, name: str) -> bool:
    return name in _BUNDLED.get(key, {})
