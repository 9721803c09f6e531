"""Whether the files, folders and globs that a user names hold counts or calls. Their content decides."""

import glob
import logging
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from starkmeans.errors import InputError, collect_warnings, listed
from starkmeans.inputs.channels.labels import best_reading
from starkmeans.inputs.count_tables.glance import has_known_channels, is_meant_as_calls
from starkmeans.inputs.count_tables.table import read_table
from starkmeans.inputs.files.text import first_bytes
from starkmeans.locations import BUNDLED_COUNTS

logger = logging.getLogger(__name__)

_INDEX = re.compile(r".*\.(tbi|csi|idx|gzi|fai|dict|md5|md5sum|sha256)", re.IGNORECASE)
_OTHER_FILES = (
    *("genome", "transcripts", "regions", "samples", "opportunities"),
    *("signatures", "allowed", "atlas", "new_samples"),
)


def told_apart(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings, with globs spelled out, and with whatever holds calls moved from `counts` to `calls`."""
    others = {Path(settings[key]).resolve() for key in _OTHER_FILES if isinstance(settings.get(key), str)}
    names, calls = expanded(settings["counts"], others), expanded(settings["calls"], others)
    with_calls = [name for name in names if name not in BUNDLED_COUNTS and is_meant_as_calls(Path(name))]
    if with_calls:
        if without := sorted(set(names) - set(with_calls)):
            raise _mixed(Path(without[0]), with_calls[0])
        return {**settings, "counts": [], "calls": [*calls, *with_calls]}
    folders = {name for name in names if name not in BUNDLED_COUNTS and Path(name).is_dir()}
    tables = {name: _tables_in(Path(name), others, settings["channels"]) for name in folders}
    counts = [table for name in names for table in tables.get(name, [name])]
    # Once `channels` has chosen among a folder's tables, its work is done.
    return {**settings, "counts": counts, "calls": calls} | ({"channels": "SBS96"} if folders else {})


def expanded(names: Iterable[str], others: Iterable[Path] = ()) -> list[str]:
    """Globs are spelled out. A shell's glob also catches indexes and the `others`, which are left out."""
    found: list[str] = []
    for name in (name if os.path.lexists(name) else os.path.expanduser(name) for name in names):  # noqa: PTH111
        if os.path.lexists(name) or not re.search(r"[*?[]", name):
            found.append(name)
        elif matches := sorted(glob.glob(name, recursive=True)):  # noqa: PTH207
            found += matches
        else:
            raise InputError(f"{name}: no such file, and none matches it as a glob. Check the path.")
    return [name for name in found if not _INDEX.fullmatch(name) and Path(name).resolve() not in others] or found


def _mixed(path: Path, calls: str) -> InputError:
    if not path.is_dir():
        first_bytes(path)  # A file that cannot be read has a message of its own.
    return InputError(
        f"{calls} holds calls, and {path} does not. Give a sample sheet as --samples and a FASTA as --genome. To pool "
        "calls with a count table, make a table of them first with `starkmeans count`."
    )


def _tables_in(folder: Path, others: set[Path], wanted: str) -> list[str]:
    """Its tables of known channels. Where they are of several sets, those of the set that is `wanted`."""
    try:
        files = sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}). Check its permissions.") from None
    with collect_warnings():
        sets = {file: name for file in files if file.resolve() not in others and (name := _set_of(file))}
    kinds = sorted(set(sets.values()))
    if not kinds:
        raise InputError(f"{folder}: no calls and no count table of known channels are in this folder. Name the files.")
    if wanted not in kinds and (len(kinds) > 1 or wanted != "SBS96"):
        raise InputError(f"{folder}: its tables are of {listed(kinds)}, and none of {wanted}. Name the ones to read.")
    tables = [file for file, name in sets.items() if name == wanted or len(kinds) == 1]
    if passed := [file.name for file in files if file not in tables]:
        logger.info("%s: passed over, as they are no tables of %s: %s.", folder, sets[tables[0]], listed(passed, 30))
    return list(map(str, tables))


def _set_of(file: Path) -> str | None:
    """None for a file that is no table of known channels. A damaged one is refused, and does not drop out."""
    if not has_known_channels(file):
        return None
    reading = best_reading(read_table(file).channels.labels)
    return reading.set_name if reading else None
