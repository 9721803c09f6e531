"""What decides each stage's files. A file is stale if, and only if, its recipe is none of today's."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from starkmeans.digests import source_digest
from starkmeans.model.methods import catalogue_setting
from starkmeans.pipeline.calls import call_files
from starkmeans.pipeline.named_files import FILE_KEYS, LARGE_FILE_KEYS, Settings, checksums_of, files_of

# Each stage: the stages that it builds on, and its own settings. `outdir` and `shard_size` change no result.
_STAGES: dict[str, tuple[str, str]] = {
    "calls": ("", "calls genome normals channels transcripts regions filters genotypes bedpe_strands"),
    "cohort": (
        "calls",
        "counts channels_in samples sample_column group_column assay opportunities exclude method clusters allowed "
        "tissue megabases known control",
    ),
    "runs": ("cohort", "samplings seed"),
    "model": ("runs", "runs error_rate top"),
    "bootstrap": ("model", "bootstrap"),
    "nmf": ("model", "nmf_starts"),
    "reference": ("model", "signatures causes"),
    "new": ("model", "new_counts new_samples"),
    "mutations": ("model", "mutations"),
    "associations": ("mutations", "covariates"),
    "shown": ("bootstrap nmf reference new associations", "figure_formats figure_dpi"),
}


class Stage(NamedTuple):
    recipe: str
    settings: Settings  # all that its jobs may read


def stages_of(settings: Settings, fingerprint: Callable[[str], object]) -> dict[str, Stage]:
    """`fingerprint` stands for the content of the files that a setting names."""
    stages: dict[str, Stage] = {}
    for name, (earlier, keys) in _STAGES.items():
        if name == "cohort" and (catalogue := catalogue_setting(settings)):
            # So that a refusal of them, too, comes before the earlier result is cleared.
            keys += f" {catalogue} causes atlas"
        bases, own = [stages[base] for base in earlier.split()], {key: settings[key] for key in keys.split()}
        contents = [fingerprint(key) for key in own if key in FILE_KEYS]
        parts = json.dumps([source_digest("."), [base.recipe for base in bases], own, contents])
        readable = {key: value for base in bases for key, value in base.settings.items()} | own
        stages[name] = Stage(f"{name}-{hashlib.sha256(parts.encode()).hexdigest()[:16]}", readable)
    return stages


def input_files(settings: Settings, keys: tuple[str, ...] = FILE_KEYS) -> list[str]:
    """The files that a run reads. A folder of calls stands for the call files in it."""
    files = files_of(settings, *(key for key in keys if key != "calls"))
    if "calls" in keys and settings["calls"] and all(Path(name).exists() for name in settings["calls"]):
        files += map(str, call_files(settings))
    return files


def fingerprint(settings: Settings, key: str) -> object:
    """What tells whether a setting's files have changed. Some are too large to read at every start."""
    if key not in LARGE_FILE_KEYS:
        return checksums_of(settings, key)
    statuses = {file: Path(file).stat() for file in input_files(settings, (key,))}
    return {file: (status.st_size, status.st_mtime_ns) for file, status in statuses.items()}
