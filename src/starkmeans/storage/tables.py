"""Our own TSV tables: UTF-8, fractions, and names that stay text."""

import csv
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from starkmeans.channels import known_set, sigprofiler_order
from starkmeans.names import protect, unprotect
from starkmeans.storage.atomic import StrPath, atomic

SIGPROFILER_HEADING = "MutationType"

_MANY_COLUMNS = 1000
_CELLS_AT_ONCE = 1_000_000
"""As Python's strings, cells take ten times the memory of their numbers."""

_SPELLINGS: dict[str, Callable[[Any], str]] = {"f": "%.12g".__mod__, "b": ("false", "true").__getitem__}
_TEXT_COLUMNS = (
    "channel",
    "group",
    "sample",
    "signature",
    "reference",
    "tissue",
    "sizes",
    "labels",
    "process",
    "marker",
    "covariate",
    "level",
    "chromosome",
)
_TEXT_BESIDE = {"treatment": ("group", "tissue", "doubts"), "signature": ("nearest",)}
"""By the heading of a table's first column. In other tables, these could be the names of columns of numbers."""


def write_table(table: pd.DataFrame, path: StrPath) -> None:
    """Write `table`. A named index becomes the first column, and booleans become `true` and `false`.

    A table headed `MutationType` is for SigProfiler's tools too, and takes their order of the rows.
    """
    sides = [table] if table.index.name is None else [table.index.to_frame(), table]
    header = [protect(str(name)) for side in sides for name in side.columns.tolist()]
    if header[:1] == [SIGPROFILER_HEADING] and (channels := known_set(labels := sides[0].iloc[:, 0].tolist())):
        sides = [side.iloc[pd.Index(labels).get_indexer(sigprofiler_order(channels))] for side in sides]
    step = max(_CELLS_AT_ONCE // max(len(header), 1), 1)
    with atomic(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
        writer.writerow(header)
        for start in range(0, len(table), step):
            writer.writerows(np.hstack([_cells(side.iloc[start : start + step]) for side in sides]).tolist())


def write_tables(tables: Mapping[str, pd.DataFrame], paths: Mapping[str, StrPath]) -> None:
    """Write each table to the path of its name, such as a rule's output."""
    for name, table in tables.items():
        write_table(table, paths[name])


def _cells(table: pd.DataFrame) -> NDArray[np.object_]:
    """All columns of one type are converted together, as a table may have a column for each sample."""
    cells, kinds = np.empty(table.shape, object), np.array([kind.kind for kind in table.dtypes.tolist()])
    for kind in set(kinds.tolist()):
        block = table.iloc[:, kinds == kind].to_numpy(object)
        is_given = pd.notna(block)
        if kind not in "iu" or not is_given.all():
            spelled = list(map(_SPELLINGS.get(kind, _as_text), block[is_given].tolist()))
            block = np.full(block.shape, "", object)
            block[is_given] = np.fromiter(spelled, object, len(spelled))
        cells[:, kinds == kind] = block
    return cells


@lru_cache(maxsize=4096, typed=True)
def _as_text(cell: object) -> str:
    return protect(cell) if isinstance(cell, str) else str(cell)


def read_matrix(path: StrPath) -> pd.DataFrame:
    """Read a table of ours that has names in its first column, which becomes the index, and anything in the rest.

    Channels that were written in SigProfiler's order come back in canonical order.
    """
    header = _header(path)
    table = _wide_numbers(path, len(header)) if len(header) > _MANY_COLUMNS else None
    if table is None:
        named = [at for at, name in enumerate(header) if name in _TEXT_BESIDE.get(header[0], ())]
        table = _body(path, header, text_columns=[0, *named]).set_index(0)
    if header[0] == SIGPROFILER_HEADING and (channels := known_set(table.index.tolist())):
        table = table.loc[list(channels)]
    return table.rename_axis(header[0]).set_axis(header[1:], axis="columns")


def read_records(path: StrPath) -> pd.DataFrame:
    """Read a table of ours with one record a row."""
    header = _header(path)
    text_columns = [position for position, name in enumerate(header) if name in _TEXT_COLUMNS]
    return _body(path, header, text_columns).set_axis(header, axis="columns")


def _unprotected(cells: pd.Series) -> pd.Series:
    """Each distinct name once, as a table may have millions of rows."""
    changed = {cell: unprotect(cell) for cell in cells.unique() if unprotect(cell) != cell}
    return cells.map(lambda cell: changed.get(cell, cell)) if changed else cells


def _header(path: StrPath) -> list[str]:
    with open(path, encoding="utf-8", newline="") as stream:  # noqa: PTH123
        return [unprotect(name) for name in next(csv.reader(stream, delimiter="\t"))]


def _wide_numbers(path: StrPath, width: int) -> pd.DataFrame | None:
    """A table of numbers alone, as one block. pandas takes seconds over a column for each sample of a cohort."""
    options: dict[str, Any] = {
        "delimiter": "\t",
        "skiprows": 1,
        "quotechar": '"',
        "comments": None,
        "encoding": "utf-8",
    }
    with suppress(ValueError):
        values = np.loadtxt(path, usecols=range(1, width), ndmin=2, **options)
        names = map(unprotect, np.loadtxt(path, object, usecols=0, ndmin=1, **options))
        is_whole = np.isfinite(values).all() and np.array_equal(values, np.floor(values))
        return pd.DataFrame(values.astype(np.int64) if is_whole else values, list(names), copy=False)
    return None


def _body(path: StrPath, header: list[str], text_columns: list[int]) -> pd.DataFrame:
    table = pd.read_csv(
        path,
        sep="\t",
        header=0,
        names=range(len(header)),
        dtype=dict.fromkeys(text_columns, str),
        keep_default_na=False,
        na_values=[""],
    )
    for position, kind in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            table[position] = _unprotected(table[position].fillna(""))
    return table
