"""The settings that a command line gives."""

import argparse
from pathlib import Path
from typing import Any

import yaml

from starkmeans.command.notes import showing_notes
from starkmeans.errors import InputError, quoted
from starkmeans.inputs.files.text import read_lines
from starkmeans.pipeline.settings import Settings, check_settings, names_input


def given_settings(options: argparse.Namespace) -> tuple[Settings, bool]:
    """Every setting, and whether any input was named."""
    config = _config(options)
    with showing_notes():
        return check_settings(config), names_input(config)


def assigned(assignments: list[str] | None) -> dict[str, Any]:
    """The words of `--config`."""
    config = {}
    for assignment in assignments or ():
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--config {quoted(assignment)}: write it as KEY=VALUE, and put the inputs first.")
        config[key] = _parse(value, f"--config {key}") if value.startswith(("[", "'", '"')) else value
    return config


def _config(options: argparse.Namespace) -> dict[str, Any]:
    """The files', then `--config`, then the options and the inputs: the last wins."""
    config: dict[str, Any] = {}
    for file in options.configfile or ():
        content = _parse("".join(read_lines(Path(file))), file) or {}
        if not isinstance(content, dict):
            raise InputError(f"{file}: not a list of `key: value` lines. `starkmeans init` writes an example.")
        config |= content
    if options.inputs:
        config |= {"counts": None, "calls": None}
    config |= assigned(options.config)
    config |= options.settings | ({"counts": options.inputs} if options.inputs else {})
    if not names_input(config):
        _check_nothing_is_swallowed(options.settings)
    return config


def _check_nothing_is_swallowed(given: dict[str, Any]) -> None:
    """An option of several words takes in the files after it, and the paper's table would be read in their place."""
    if "covariates" in given:
        raise InputError("--covariates takes all the words after it, and no input was named. Put the inputs first.")
    for key in ("normals", "genome"):
        if key in given:
            raise InputError(f"--{key} is for calls, and none were named. Put the inputs before the options.")


def _parse(text: str, source: str) -> Any:
    """Every value stays text, so that the group `001` is not taken for the number 1."""
    try:
        return yaml.load(text, yaml.BaseLoader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        raise InputError(f"{source}{place}: not valid YAML ({getattr(error, 'problem', error)}). Correct it.") from None
