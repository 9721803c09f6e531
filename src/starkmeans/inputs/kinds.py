"""Whether the files, folders and globs that a user names hold counts or calls, and of which channel sets.

Their content decides.
"""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from starkmeans.channels import ALL_SETS, USUAL_SETS, family_of, in_usual_order
from starkmeans.errors import InputError, collect_warnings, listed
from starkmeans.inputs.call_formats.finding import sets_at_hand
from starkmeans.inputs.calls.options import words
from starkmeans.inputs.channels.labels import best_reading
from starkmeans.inputs.count_tables.causes import read_catalogue
from starkmeans.inputs.count_tables.glance import has_known_channels, is_meant_as_calls
from starkmeans.inputs.count_tables.table import read_table
from starkmeans.inputs.files.paths import expanded, files_in
from starkmeans.inputs.files.text import first_bytes
from starkmeans.locations import BUNDLED_COUNTS

logger = logging.getLogger(__name__)

_DEFAULT_SET = "SBS96"
_OTHER_FILES = (
    *("genome", "transcripts", "regions", "samples", "opportunities"),
    *("signatures", "known", "causes", "allowed", "atlas", "new_samples"),
)


def told_apart(settings: Mapping[str, Any], takes_several_sets: bool) -> dict[str, Any]:
    """The settings, with globs spelled out, and with whatever holds calls moved from `counts` to `calls`.

    `channels` comes back as a list if the run is one of several sets, and else as one name.
    """
    others = {Path(name).resolve() for key in _OTHER_FILES for name in words(settings.get(key))}
    names, calls = expanded(settings["counts"], others), expanded(settings["calls"], others)
    with_calls = [name for name in names if name not in BUNDLED_COUNTS and is_meant_as_calls(Path(name))]
    if with_calls:
        if without := sorted(set(names) - set(with_calls)):
            raise _mixed(Path(without[0]), with_calls[0])
        names, calls = [], [*calls, *with_calls]
    asked = words(settings["channels"])
    if calls:
        every = sets_at_hand(calls, USUAL_SETS) if ALL_SETS in asked else []
        sets = in_usual_order([*every, *(name for name in asked if name != ALL_SETS)])
    else:
        names, sets = _tables_and_sets(names, others, asked, takes_several_sets)
    return {**settings, "counts": names, "calls": calls, "channels": sets if len(sets) > 1 else sets[0]}


def set_of_table(name: str | Path) -> str | None:
    """None for a file that is no table of known channels. A damaged one is refused, and does not drop out."""
    file = Path(BUNDLED_COUNTS.get(str(name), name))
    if not has_known_channels(file):
        return None
    with collect_warnings():
        reading = best_reading(read_table(file).channels.labels)
    return reading.set_name if reading else None


def holds_signatures(file: Path) -> bool:
    """Whether it is a table of known channels in shares or percentages, and so cannot be meant as counts."""
    if not (file.is_file() and has_known_channels(file)):
        return False
    try:
        with collect_warnings():
            values = read_catalogue(file)[0].values
    except InputError:
        return False
    is_whole = np.array_equal(values, np.floor(values))
    sums = values.sum(axis=0)
    return not is_whole and (np.allclose(sums, 1, atol=0.04) or np.allclose(sums, 100, atol=0.4))


def _mixed(path: Path, calls: str) -> InputError:
    if not path.is_dir():
        first_bytes(path)  # A file that cannot be read has a message of its own.
    return InputError(
        f"{calls} holds calls, and {path} does not. Give a sample sheet as --samples and a FASTA as --genome. To pool "
        "calls with a count table, make a table of them first with `starkmeans count`."
    )


def _tables_and_sets(
    names: list[str], others: set[Path], asked: tuple[str, ...], takes_several_sets: bool
) -> tuple[list[str], list[str]]:
    """A table of one set needs no `channels`. So once that has chosen one set's tables, it is back at its default."""
    folders = {name: _tables_in(Path(name), others, asked) for name in names if _is_folder(name)}
    tables = [table for name in names for table in folders.get(name, [name])]
    if len(asked) > 1 and ALL_SETS not in asked:
        return tables, in_usual_order(asked)
    if ALL_SETS not in asked and not (takes_several_sets and len(names) > 1):
        return tables, [_DEFAULT_SET] if folders else list(asked)
    known = {table: name for sets in folders.values() for table, name in sets.items()}
    set_of = {table: known.get(table) or set_of_table(table) for table in tables}
    found = {name for name in set_of.values() if name}
    if ALL_SETS in asked:
        # In another workflow, a rule of its own may be yet to make the tables.
        is_made_later = not all(Path(BUNDLED_COUNTS.get(table, table)).exists() for table in tables)
        found |= {*asked, *USUAL_SETS * is_made_later} - {ALL_SETS}
    elif asked[0] != _DEFAULT_SET:
        if len(found) < 2 or asked[0] not in found:
            return tables, [_DEFAULT_SET] if folders else list(asked)
        passed = [table for table in tables if set_of[table] not in (None, *asked)]
        logger.info("Passed over, as they are no tables of %s: %s.", asked[0], listed(passed, 30, str))
        return [table for table in tables if table not in passed], [_DEFAULT_SET]
    return tables, in_usual_order(found) if len(found) > 1 else [_DEFAULT_SET]


def _is_folder(name: str) -> bool:
    return name not in BUNDLED_COUNTS and Path(name).is_dir()


def _tables_in(folder: Path, others: set[Path], asked: tuple[str, ...]) -> dict[str, str]:
    """Its tables of the sets that are `asked` for, each with its set. By default, a folder's only set will do."""
    files = files_in(folder)
    sets = {file: name for file in files if file.resolve() not in others and (name := set_of_table(file))}
    kinds = sorted(set(sets.values()))
    if not kinds:
        raise InputError(f"{folder}: no calls and no count table of known channels are in this folder. Name the files.")
    wanted = [kind for kind in kinds if kind in asked or (ALL_SETS in asked and not _repeats_another(kind, kinds))]
    if not wanted and (len(kinds) > 1 or asked != (_DEFAULT_SET,)):
        raise InputError(
            f"{folder}: its tables are of {listed(kinds)}, and none of {' or '.join(asked)}. Name the ones to read."
        )
    wanted = wanted or kinds
    if passed := [file.name for file in files if sets.get(file) not in wanted]:
        logger.info("%s: passed over, as they are no tables of %s: %s.", folder, ", ".join(wanted), listed(passed, 30))
    return {str(file): name for file, name in sets.items() if name in wanted}


def _repeats_another(name: str, names: list[str]) -> bool:
    """SBS1536, say, holds the mutations of SBS96 again."""
    return any(name != usual and name.startswith(family_of(usual)) for usual in USUAL_SETS if usual in names)
