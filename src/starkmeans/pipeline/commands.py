"""`starkmeans init` and `starkmeans check`, and the settings that a command line gives."""

import logging
import os
import sys
from pathlib import Path
from typing import Any

import yaml

from starkmeans.errors import InputError, collect_warnings, quoted
from starkmeans.locations import ROOT
from starkmeans.pipeline.settings import Settings, check_settings

_MOST_GROUPS_SHOWN = 60


def gather_settings(counts: list[str], files: list[str], assignments: list[str]) -> Settings:
    from starkmeans.inputs.text import read_lines

    config: dict[str, Any] = {}
    for file in files:
        content = _parse("".join(read_lines(Path(file))), file) or {}
        if not isinstance(content, dict):
            raise InputError(f"{file}: not a list of `key: value` lines. `starkmeans init` writes an example.")
        config |= content
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--config {quoted(assignment)}: write it as KEY=VALUE, and put count tables first.")
        config[key] = _parse(value, f"--config {key}") if value.startswith(("[", "'", '"')) else value
    return check_settings(config | {"counts": counts} if counts else config)


def init(folder: Path) -> None:
    copies = {
        folder / "config.yaml": "config.yaml",
        folder / "slurm/config.yaml": "workflow/profiles/slurm/config.yaml",
    }
    for copy in copies:
        if copy.exists():
            raise InputError(f"{copy} is there already, and is left as it is. Name another folder, or move it away.")
    try:
        for copy, original in copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes((ROOT / original).read_bytes())
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to ({error.strerror}). Name another folder.") from None
    print(f"Wrote {' and '.join(map(str, copies))}. Edit them, then:")
    print(f"  starkmeans run --configfile {folder / 'config.yaml'}   (add --profile {folder / 'slurm'} on a cluster)")


def check(settings: Settings) -> None:
    from starkmeans import count_mutations
    from starkmeans.pipeline.preflight import preflight
    from starkmeans.pipeline.progress import duration

    logging.basicConfig(stream=sys.stdout, format="%(message)s")
    logging.getLogger("starkmeans").setLevel(logging.INFO)
    with collect_warnings() as warnings:
        calls = settings["calls"]
        samples = count_mutations(calls, settings["genome"], normals=settings["normals"]) if calls else None
    found = preflight(settings, samples)
    size, cores = found.size, os.cpu_count() or 1
    assert found.groups is not None
    print(f"\n{found.groups.to_string(max_rows=_MOST_GROUPS_SHOWN, index_names=False)}\n")
    print(f"{size.channels:,} channels, {size.samples:,} samples, {size.groups:,} groups.")
    print(f"K = {size.clusters} (eRank {found.erank:.2f}).")
    seconds = size.run_seconds(settings["samplings"]) * settings["runs"]
    early = "; less if the winner settles early" if settings["error_rate"] else ""
    print(
        f"Expected run time for all {settings['runs']:,} runs: roughly {duration(seconds)} on one core, "
        f"{duration(seconds / cores)} on {cores}{early}."
    )
    for warning in warnings + found.warnings:
        print(f"Warning: {warning}")


def _parse(text: str, source: str) -> Any:
    """Every value stays text, so that the group `001` is not taken for the number 1."""
    try:
        return yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        raise InputError(f"{source}{place}: not valid YAML ({getattr(error, 'problem', error)}). Correct it.") from None
