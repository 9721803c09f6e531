"""The workflow's settings: checked against the schema, with its defaults filled in."""

import logging
import os
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from starkmeans.channels import ALL_SETS, channel_sets, in_usual_order, set_name
from starkmeans.errors import InputError, quoted, suggestion, warn
from starkmeans.inputs.calls.options import words
from starkmeans.inputs.channels.coarser import coarser_sets
from starkmeans.inputs.cosmic.releases import DOWNLOADS, cosmic_release
from starkmeans.inputs.count_tables.catalogues import catalogue_files
from starkmeans.inputs.count_tables.pairing import Source, fitted_channels
from starkmeans.inputs.files.paths import expanded
from starkmeans.inputs.kinds import told_apart
from starkmeans.locations import ROOT
from starkmeans.model.methods import METHODS, catalogue_setting
from starkmeans.names import NO_ATLAS
from starkmeans.pipeline.named_files import FILE_KEYS, Settings, is_bundled
from starkmeans.pipeline.sets import several_sets

logger = logging.getLogger(__name__)

_LIST_KEYS = (
    *("counts", "calls", "normals", "filters", "exclude", "new_counts", "figure_formats", "covariates", "control"),
)
_CATALOGUE_KEYS = ("signatures", "known")
_ONE_OR_MORE_KEYS = ("channels", *_CATALOGUE_KEYS)
_OPTIONAL_KEYS = (
    *FILE_KEYS,
    "exclude",
    "normals",
    "filters",
    "sample_column",
    "group_column",
    "megabases",
    "covariates",
)
_CALL_KEYS = ("channels", "transcripts", "regions", "filters", "genotypes", "bedpe_strands", "mutations")
_NUMBER_KEYS = (
    "clusters",
    "samplings",
    "runs",
    "error_rate",
    "shard_size",
    "seed",
    "top",
    "bootstrap",
    "nmf_starts",
    "figure_dpi",
    "megabases",
)
_NOTHING = ("", "~", "null", "none", "None")


@cache
def _schema() -> dict[str, Any]:
    schema = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text(encoding="utf-8"))["properties"]
    names = " or ".join(f"`{name}`" for name in METHODS)
    schema["method"] |= {"enum": list(METHODS), "description": f"Give {names}."}
    one_set = {"enum": [*channel_sets(), ALL_SETS]}
    schema["channels"]["anyOf"] = [one_set, {"type": "array", "items": one_set, "minItems": 1}]
    return schema


def check_settings(config: Mapping[str, Any]) -> Settings:
    """Every setting, with numbers as numbers and files spelled out. `channels` and `signatures` are text if one."""
    schema = _schema()
    for key in config:
        if key not in schema:
            raise InputError(
                f"Unknown setting {quoted(key)}.{suggestion(str(key), schema)} config.yaml lists them all."
            )
    settings = {}
    for key, rules in schema.items():
        given = config.get(key, rules["default"])
        settings[key] = _normalise(key, given)
        if not Draft202012Validator(rules).is_valid(settings[key]):
            raise InputError(f"Setting {key}: {quoted(given)} cannot be used. {rules['description']}")
    # Globs and folders of tables may hold the signatures too, and the calls may show COSMIC's build.
    named = {key: words(settings[key]) for key in _CATALOGUE_KEYS}
    method = METHODS[settings["method"]]
    settings = told_apart(settings | {key: expanded(names) for key, names in named.items()}, method.takes_several_sets)
    files = {key: catalogue_files(names, settings["genome"], settings["calls"]) for key, names in named.items()}
    if fitted := catalogue_setting(settings | files):
        settings["channels"] = _sets_to_count(settings, files[fitted])
    settings |= {key: _one_or_more(_of_the_runs_sets(tables, settings)) for key, tables in files.items()}
    if not (settings["counts"] or settings["calls"]):
        if config.get("counts") in ("", []):
            raise InputError("Neither `counts` nor `calls` names a file. Set one of them.")
        settings["counts"] = ["paper"]
    idle = [key for key in _CALL_KEYS if settings[key] != _default(key)]
    if not settings["calls"] and (idle := [key for key in idle if not (key == "channels" and several_sets(settings))]):
        raise InputError(f"`{idle[0]}` applies to `calls`, and a table is counted already. Set `calls`, or remove it.")
    if settings["calls"] and settings["counts"] not in ([], ["paper"]):
        raise InputError("Both `counts` and `calls` are set, and only one can be used. Remove the other.")
    if settings["new_samples"] and not settings["new_counts"]:
        raise InputError("`new_samples` is set without `new_counts`. Set the table that it describes, or remove it.")
    if settings["covariates"] and method.tests_covariates and not settings["samples"]:
        raise InputError("`covariates` names columns of a sample sheet, and there is none. Give it as `samples`.")
    if settings["calls"]:
        settings["counts"] = []
    _check_catalogue_keys(settings)
    if several_sets(settings) and not method.takes_several_sets:
        raise InputError(
            f"The method `{method.name}` takes one channel set, and not {', '.join(settings['channels'])} together. "
            "Give one as `channels`, or use `fit` or `extract`."
        )
    return settings


def _sets_to_count(settings: Settings, catalogue: list[str]) -> Any:
    """`channels`, with a coarser set in the place of one that the catalogue lacks. A lone table is summed when read."""
    asked, sources = words(settings["channels"]), Source.of_files(catalogue)
    if not (settings["calls"] or several_sets(settings)) or not all(map(os.path.isfile, catalogue)):
        return settings["channels"]
    sets: list[str] = []
    for name in asked:
        sets.append(str(set_name(fitted_channels(sources, channel_sets()[name], {*asked, *sets}))))
        if sets[-1] != name:
            logger.info("%s is summed to %s, which the signatures have.", name, sets[-1])
    return _one_or_more(in_usual_order(sets))


def _of_the_runs_sets(files: list[str], settings: Settings) -> list[str]:
    """Without COSMIC's tables of other sets, if the run's are known. Every step that pairs them would read those."""
    asked = words(settings["channels"]) if settings["calls"] else several_sets(settings)
    sets = [name for one in asked for name in (one, *coarser_sets(channel_sets()[one]))]
    others = [file for file in files if sets and (release := cosmic_release(file)) and release.channels not in sets]
    return [file for file in files if file not in others] or files


def _check_catalogue_keys(settings: Settings) -> None:
    fits_catalogue = catalogue_setting(settings) == "signatures"
    if fits_catalogue and not settings["signatures"]:
        raise InputError(
            "`fit` needs signatures, and starkmeans comes with none. Give `--signatures cosmic` to read COSMIC's from "
            f"its makers' package. Or name a table: one from {DOWNLOADS}, or tables/signatures.tsv from a run of "
            "`extract`. In a config file, the setting is `signatures`."
        )
    if settings["allowed"] and not fits_catalogue:
        raise InputError(f"`allowed` applies to the method `fit`, and not to `{settings['method']}`. Remove it.")


def warn_of_idle(settings: Settings) -> None:
    """Several methods may share a config file, so a setting that this one has no use for is no error."""
    chosen, method = chosen_settings(settings), METHODS[settings["method"]]
    unread = ["tissue"] * (not method.uses_origins) + ["atlas", "megabases", "causes"] * (
        not catalogue_setting(settings)
    )
    unread += ["covariates"] * (not method.tests_covariates) + ["known", "control"] * (not method.finds_what_is_new)
    if idle := [f"`{key}`" for key in (*method.idle_settings(settings), *unread) if key in chosen]:
        warn(f"The method `{settings['method']}` has no use for {', '.join(idle)}, so the result is as without.")


def names_input(config: Mapping[str, Any]) -> bool:
    return any(_normalise(key, config.get(key)) for key in ("counts", "calls"))


def _default(key: str) -> Any:
    return _normalise(key, _schema()[key]["default"])


def chosen_settings(settings: Settings) -> Settings:
    """Those that are not at their defaults."""
    return {key: value for key, value in settings.items() if key in _schema() and value != _default(key)}


def _normalise(key: str, value: Any) -> Any:
    """Undo what YAML and the command line do to values: `1e-3` arrives as text, and a name may arrive as a number."""
    if isinstance(value, str) and key in _OPTIONAL_KEYS and value in _NOTHING:
        value = None
    if (key, value) in (("opportunities", "human"), ("megabases", "auto")):
        return None
    if key == "control" and value in ("", "~", "null"):
        # `none` may well be the name of the untreated group.
        value = None
    if key == "atlas" and value is None:
        return NO_ATLAS
    if key == "tissue" and value in (None, "", "~", "null"):
        return "auto"
    if key == "mutations":
        return {"true": True, "false": False}.get(str(value).lower(), value)
    if key in _ONE_OR_MORE_KEYS and value is not None:
        names = [_as_text(one) for one in (value if isinstance(value, list | tuple) else [value])]
        are_text = all(isinstance(name, str) for name in names)
        return _one_or_more([part for name in names for part in _parts(key, name)]) if are_text else value
    if key in _LIST_KEYS:
        values = [] if value is None else value if isinstance(value, list | tuple) else [value]
        return [_as_text(one) for one in values]
    if key not in _NUMBER_KEYS:
        return _as_text(value)
    if isinstance(value, str):
        with suppress(ValueError):
            value = int(value) if value.isdigit() else float(value)
    if isinstance(value, float) and value != value:
        return "nan"
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _parts(key: str, name: str) -> list[str]:
    """Commas part names, unless they are in a file's."""
    parts = name.split(",")
    if key == "channels":
        return [ALL_SETS if part.lower() == ALL_SETS else part.upper() for part in map(str.strip, parts) if part]
    return parts if not os.path.lexists(name) and all(parts) and any(map(os.path.lexists, parts)) else [name]


def _one_or_more(names: list[str]) -> str | list[str] | None:
    """One name stays text, as summary.json has always had it."""
    names = list(dict.fromkeys(names))
    return names if len(names) > 1 else next(iter(names), None)


def _as_text(value: Any) -> Any:
    return str(value) if isinstance(value, Path | int | float) and not isinstance(value, bool) else value


def with_absolute_paths(settings: Settings) -> Settings:
    """For a run in another working directory."""

    def absolute(key: str, name: str | None) -> str | None:
        return name if name is None or is_bundled(key, name) else str(Path(name).expanduser().absolute())

    return settings | {
        key: [absolute(key, name) for name in value] if isinstance(value, list) else absolute(key, value)
        for key, value in settings.items()
        if key in FILE_KEYS
    }


def describe_input(settings: Settings) -> str:
    """The count tables or calls, for a message."""
    names = settings.get("unfinished") or settings["counts"] or settings["calls"]
    shown = [f"the bundled table `{name}`" if is_bundled("counts", name) else name for name in names[:3]]
    return ", ".join(shown) + f" and {len(names) - 3:,} more" * (len(names) > 3)
