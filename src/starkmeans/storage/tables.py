"""Our own TSV tables: UTF-8, fractions, and names that stay text."""

import csv

import pandas as pd

from starkmeans.names import protect, unprotect
from starkmeans.storage.atomic import StrPath, atomic

_TEXT_COLUMNS = ("channel", "group", "sample", "signature", "sizes", "labels")


def write_table(table: pd.DataFrame, path: StrPath) -> None:
    """Write `table`. A named index becomes the first column, and booleans become `true` and `false`."""
    cells = table.copy() if table.index.name is None else table.reset_index(allow_duplicates=True)
    header = [protect(str(name)) for name in cells.columns]
    cells.columns = range(len(header))
    for position, kind in enumerate(cells.dtypes):
        if pd.api.types.is_bool_dtype(kind):
            cells[position] = cells[position].map({True: "true", False: "false"})
        elif not pd.api.types.is_numeric_dtype(kind):
            cells[position] = cells[position].map(lambda cell: protect(cell) if isinstance(cell, str) else cell)
    with atomic(path) as draft:
        cells.to_csv(draft, sep="\t", header=header, index=False, float_format="%.12g", lineterminator="\n")


def read_matrix(path: StrPath) -> pd.DataFrame:
    """Read a table of ours that has names in its first column, which becomes the index, and anything in the rest."""
    header = _header(path)
    table = _body(path, header, text_columns=[0]).set_index(0)
    return table.rename_axis(header[0]).set_axis(header[1:], axis="columns")


def read_records(path: StrPath) -> pd.DataFrame:
    """Read a table of ours with one record a row."""
    header = _header(path)
    text_columns = [position for position, name in enumerate(header) if name in _TEXT_COLUMNS]
    return _body(path, header, text_columns).set_axis(header, axis="columns")


def _header(path: StrPath) -> list[str]:
    with open(path, encoding="utf-8", newline="") as stream:  # noqa: PTH123
        return [unprotect(name) for name in next(csv.reader(stream, delimiter="\t"))]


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
            table[position] = table[position].fillna("").map(unprotect)
    return table
