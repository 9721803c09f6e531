"""The names that stand for tissues, as a user states them or as groups are called."""

import difflib
import logging
import re
from collections.abc import Iterable, Sequence
from enum import Enum
from functools import cache
from typing import NamedTuple

from starkmeans.errors import InputError, listed, quoted
from starkmeans.inputs.sheets.sheet import plain
from starkmeans.locations import TISSUE_NAMES

logger = logging.getLogger(__name__)

AUTO = "auto"

# The table's rows for tumours of a tissue that is none of ours, and for words that name no tissue at all.
_ANOTHER, _NONE = "(another)", "(none)"
_ENDING = re.compile(r"(?:squamous(?:cell)?|adeno)?(?:carcinomas?|cancers?|tumou?rs?|neoplasms?|ca)?$")


class _Kind(Enum):
    """The table's columns, in their order."""

    NAME = 0
    AMBIGUOUS_CODE = 1
    CODE_FOR_NO_GROUP = 2


class _Entry(NamedTuple):
    spelling: str
    tissue: str
    kind: _Kind


class TissueNames:
    """Those of our table, and an atlas's own."""

    def __init__(self, own: Iterable[str] = ()) -> None:
        self._own = [name for name in own if name not in our_tissues()]
        self._own_by_key = {_key(name): name for name in self._own}

    def stated(self, name: str) -> str | None:
        """The tissue that is meant: "" for a tumour that has none here, and None for a name that is unknown."""
        if own := self._own_tissue(name):
            return own
        entry = _entry(name)
        return entry and ("" if entry.tissue in (_ANOTHER, _NONE) else entry.tissue)

    def of_groups(self, groups: Iterable[str]) -> dict[str, str]:
        """Each group's tissue, or "". A group can be named anything, so a short code must be plainly meant as one."""
        entries = {group: _entry(group) for group in groups}
        types = {group: entry for group, entry in entries.items() if entry and _may_name_group(entry, group)}
        if len(types) == 1 < len(entries):
            # Beside `WT`, `BRCA` is a genotype.
            [(group, entry)] = types.items()
            if entry.kind is _Kind.AMBIGUOUS_CODE and not self._own_tissue(group):
                logger.info("The group %s is taken for no tissue, as no other group is a tumour type.", quoted(group))
                types = {}
        return {group: self._own_tissue(group) or (group in types and self.stated(group)) or "" for group in entries}

    def check(self, name: str) -> str:
        """As `stated`, but an unknown name is refused."""
        if (tissue := self.stated(name)) is None:
            raise InputError(f"`tissue`: {self.unknown([name])} Give one of these, `{AUTO}` or `none`.")
        return tissue

    def unknown(self, names: Sequence[str]) -> str:
        """Sentences that say so, with the nearest spellings and all the tissues."""
        spellings = {key: entry.spelling for key, entry in _table().items()} | self._own_by_key
        nearest = [difflib.get_close_matches(_key(name), spellings, 3, 0.7) for name in names[:8]]
        offered = [spellings[key] for keys in nearest for key in keys[: 3 if len(names) == 1 else 1]]
        hint = f" Did you mean {' or '.join(map(quoted, dict.fromkeys(offered)))}?" if offered else ""
        return f"no tissue is called {listed(names)}.{hint} The tissues are {', '.join([*our_tissues(), *self._own])}."

    def _own_tissue(self, name: str) -> str | None:
        return name if name in self._own else self._own_by_key.get(_key(name))


def tissues_to_learn(names: Iterable[str], are_groups: bool) -> dict[str, str]:
    """For a new atlas, any name is a tissue. One that we know gets our spelling, and others their first."""
    distinct, known = sorted(set(names) - {""}), TissueNames()
    ours = known.of_groups(distinct) if are_groups else {name: known.stated(name) or "" for name in distinct}
    spellings: dict[str, str] = {}
    named = [name for name in distinct if not ((entry := _entry(name)) and entry.tissue == _NONE)]
    return {name: ours[name] or spellings.setdefault(_key(name), name) for name in named}


def is_other_tumour(name: str) -> bool:
    """Whether it names a type of tumour whose tissue is none of ours."""
    entry = _entry(name)
    return entry is not None and entry.tissue == _ANOTHER and _may_name_group(entry, name)


@cache
def our_tissues() -> list[str]:
    return list(dict.fromkeys(entry.tissue for entry in _table().values() if entry.tissue not in (_ANOTHER, _NONE)))


@cache
def _table() -> dict[str, _Entry]:
    table = {}
    for line in TISSUE_NAMES.read_text(encoding="utf-8").splitlines()[1:]:
        tissue, *cells = line.split("\t")
        if tissue not in (_ANOTHER, _NONE):
            table[_key(tissue)] = _Entry(tissue, tissue, _Kind.NAME)
        for column, cell in enumerate(cells):
            table |= {_key(name): _Entry(name, tissue, _Kind(column)) for name in cell.split(", ") if name}
    return table


def _entry(name: str) -> _Entry | None:
    """Also for `TCGA-BRCA` and `breast cancer`, which are not ambiguous."""
    key, table = _key(name), _table()
    if key in table:
        return table[key]
    if key.startswith("tcga") and (entry := table.get(key.removeprefix("tcga"))):
        return entry._replace(kind=_Kind.NAME) if entry.spelling.isupper() and key != "tcgaall" else None
    entry = table.get(_ENDING.sub("", key, count=1))
    # `all tumours` are no leukaemias.
    return entry if entry and entry.kind is _Kind.NAME else None


def _may_name_group(entry: _Entry, group: str) -> bool:
    is_exact_code = entry.kind is _Kind.AMBIGUOUS_CODE and group == entry.spelling
    return entry.tissue != _NONE and (entry.kind is _Kind.NAME or is_exact_code)


def _key(name: str) -> str:
    """Without case and punctuation, but for the signs of `ER+` and `ER-`. British leukaemias are the same."""
    return plain(name).replace("aemia", "emia") + "".join(re.findall(r"\+|-$", name))
