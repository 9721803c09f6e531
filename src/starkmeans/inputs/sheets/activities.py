"""A table of activities, ours or another tool's: a row for each sample, and a column for each signature."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from starkmeans.errors import InputError, listed, quoted, warn
from starkmeans.inputs.files.numbers import NumberReader, is_number
from starkmeans.inputs.sheets.annotations import match_samples
from starkmeans.inputs.sheets.sheet import Sheet, read_sheet


def read_activities(path: str | Path, totals: pd.Series, signatures: Sequence[str]) -> pd.DataFrame:
    """The samples of `totals` by all the signatures, in mutations. A signature with no column has none."""
    sheet, samples = read_sheet(path, group_column=signatures[0]), totals.index.tolist()
    columns = [at for at, heading in enumerate(sheet.headings) if heading in signatures]
    if not columns:
        raise sheet.refusal(f"no column is a signature's ({listed(signatures, 3)}). Give a row for each sample.")
    found = [sheet.headings[sheet.named(sheet.headings[at], "--start")] for at in columns]
    names, matches = match_samples(sheet, samples)
    if absent := [sample for sample in samples if sample not in matches]:
        raise InputError(f"{path} has no row for {listed(absent)}. Add one for each, or leave the table out.")
    if repeated := [sample for sample, rows in matches.items() if len(rows) > 1]:
        raise InputError(f"{path} has several rows for {listed(repeated)}. Keep one for each sample.")
    _warn_of_others(sheet, {names, *columns})

    rows, reader = [sheet.rows[matches[sample][0]] for sample in samples], NumberReader()
    values = np.array([reader.read(row.line, [row.cells[at] for at in columns]) for row in rows])
    reader.settle(values, [row.line for row in rows], 1, path)
    for row, column in np.argwhere(~np.isfinite(values) | (values < 0))[:1]:
        raise InputError(
            f"{path}, line {rows[row].line}: {quoted(rows[row].cells[columns[column]])} under {quoted(found[column])} "
            "is no number of mutations. Give a number from 0 up."
        )
    if not 1 / 2 <= (share := np.median(values.sum(axis=1) / totals)) <= 2:
        raise InputError(
            f"{path}: a sample's activities add up to about {share:.2g} times its mutations. Give numbers of "
            "mutations, not shares, from a fit of these counts and signatures."
        )
    return pd.DataFrame(values, totals.index, found).reindex(columns=list(signatures), fill_value=0.0)


def _warn_of_others(sheet: Sheet, used: set[int]) -> None:
    """Numbers under another heading may be the activities of a signature that has since been renamed."""
    others = set(range(len(sheet.headings))) - used - set(sheet.headed(["group", "column1"]))
    if numeric := [sheet.headings[at] for at in sorted(others) if all(map(is_number, sheet.cells(at)))]:
        warn(f"{sheet.path}: no signature is called {listed(numeric)}, so these columns are passed over.")
