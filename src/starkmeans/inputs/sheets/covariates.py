"""Columns of a sheet as covariates: numbers, or categories of which the first is the reference level."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from starkmeans.errors import InputError, how_many, listed, quoted, warn
from starkmeans.inputs.files.numbers import is_number, parse_measures
from starkmeans.inputs.sheets.annotations import Matches, match_samples
from starkmeans.inputs.sheets.sheet import MOST_NUMBERED_LEVELS, Sheet, is_missing, plain
from starkmeans.names import clean_name

_UNKNOWN = re.compile(
    r"\?+|-{2,}|[–—]|n\.?a\.?|n\.d\.?|n/d|unk|unknown|missing|#\w+[/\w]*[!?]|"
    r"not[ _](available|applicable|known|reported|evaluated|assessed|specified|determined)",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](\d\d?|[a-z]{3,9})[-/. ]\d\d(\d\d)?|[a-z]{3,9} \d\d?,? \d{4})"
    r"([ T]\d\d?:.*)?|\d{4}-(0\d|1[0-2])",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(r"[<>≤≥~$€£]?[+-]?[\d.,]*\d\D*")
_BASELINES = (
    *("0", "false", "no", "never", "neversmoker", "nonsmoker", "none", "absent", "negative", "neg", "control"),
    *("untreated", "vehicle", "wt", "wildtype", "normal", "primary", "baseline", "pre", "before"),
)
"""A level that is one of these, as `plain` spells it, is the reference."""
_MOST_LEVELS, _LEAST_AS_REFERENCE = 50, 3


def covariate_columns(sheet: Sheet, names: Sequence[str]) -> list[int]:
    """The columns that the setting names. Commas part names, unless they are in a heading."""
    parts = [part for name in names for part in ([name] if sheet.headed([plain(name)]) else name.split(","))]
    return list(dict.fromkeys(sheet.named(part.strip(), "covariates") for part in parts if part.strip()))


def read_covariates(
    sheet: Sheet, names: Sequence[str], samples: list[str], sample_column: str | None
) -> dict[str, pd.Series]:
    """Those of the named columns that can be tested, by their headings."""
    columns = {sheet.headings[at]: pd.Series(sheet.cells(at), dtype=object) for at in covariate_columns(sheet, names)}
    return as_covariates(columns, samples, match_samples(sheet, samples, sample_column)[1], sheet.path)


def as_covariates(
    columns: Mapping[str, pd.Series], samples: list[str], matches: Matches, source: object
) -> dict[str, pd.Series]:
    """By sample, from the rows that match each. A column that cannot be tested is left out with a warning."""
    covariates = {}
    for name, column in columns.items():
        place = f"{source}: the covariate {quoted(name)}"
        cells = _by_sample(column, samples, matches, place)
        try:
            covariates[name] = _covariate(cells, column, place).reindex(samples)
        except InputError as error:
            warn(f"{place} is not tested: {error}")
    return covariates


def _text(value: Any) -> str:
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return f"{value:.17g}"
    return "" if pd.isna(value) is True else " ".join(clean_name(str(value)).replace("−", "-").split())


def _by_sample(column: pd.Series, samples: list[str], matches: Matches, place: str) -> pd.Series:
    """The cells of the samples that have a value."""
    cells = list(map(_text, column.tolist()))
    # Beside `+`, a `-` is a result.
    signs = {"-"} if "+" in cells else set()
    known = {cell for cell in set(cells) if not (is_missing(cell) or _UNKNOWN.fullmatch(cell))} | signs
    found = {
        sample: {_key(cells[row]): cells[row] for row in matches.get(sample, ()) if cells[row] in known}
        for sample in samples
    }
    if disputed := [sample for sample, values in found.items() if len(values) > 1]:
        warn(f"{place} is taken as missing for {listed(disputed)}, whose rows disagree. Keep one row for each.")
    return pd.Series(
        {sample: values.popitem()[1] for sample, values in found.items() if len(values) == 1}, dtype=object
    )


def _covariate(cells: pd.Series, column: pd.Series, place: str) -> pd.Series:
    if cells.empty:
        raise InputError("no sample has a value.")
    if column.dtype.kind in "mM" or cells.map(_DATE.fullmatch).notna().mean() > 0.5:
        raise InputError(f"it holds dates or times, such as {quoted(cells.iloc[0])}. Give a number of days or years.")
    if column.dtype == "category":
        values = _levels(cells, place, list(map(_text, column.cat.categories)))
    elif cells.map(is_number).mean() > 0.5:
        values = _numbers(cells, place, are_typed=column.dtype.kind in "iuf")
    else:
        values = _levels(cells, place)
    if values.nunique() < 2:
        raise InputError(f"every sample with a value has the same one, {quoted(cells[values.index[0]])}.")
    return values


def _numbers(cells: pd.Series, place: str, are_typed: bool) -> pd.Series:
    numbers = cells.astype(float) if are_typed else pd.Series(parse_measures(cells.tolist()), cells.index)
    is_finite = np.isfinite(numbers)
    if not is_finite.any():
        raise InputError("it has no finite number.")
    if len(strays := cells[~is_finite]):
        warn(
            f"{place} is read as numbers, so {listed(strays.unique())} in {how_many(len(strays), 'sample')} is taken "
            "as missing. Write a number there; or, if the values are levels, put a letter before each."
        )
    numbers = numbers[is_finite]
    return numbers.map({0: "0", 1: "1"}).astype("category") if set(numbers) == {0, 1} else numbers


def _levels(cells: pd.Series, place: str, stated_order: Sequence[str] = ()) -> pd.Series:
    sizes = Counter(sorted(cells))
    spellings: dict[str, str] = {}
    for cell, _ in sizes.most_common():
        spellings.setdefault(_key(cell), cell)
    values = cells.map(lambda cell: spellings[_key(cell)])
    sizes, examples = Counter(sorted(values)), listed(spellings.values(), 3)
    if not stated_order and len(numbered := list(filter(_WITH_UNIT.fullmatch, sizes))) > MOST_NUMBERED_LEVELS:
        words = [level for level in sizes if not is_number(level)]
        raise InputError(
            f"{len(numbered):,} of its values hold numbers, but most cells have words or units, such as "
            f"{listed(words, 3)}. Write plain numbers, or a few levels."
        )
    if len(sizes) > _MOST_LEVELS or (len(sizes) > 2 and len(sizes) > len(values) / 2):
        raise InputError(
            f"it has {len(sizes):,} different values in {how_many(len(values), 'sample')} ({examples}), as names do. "
            f"Give numbers, or up to {_MOST_LEVELS} levels with several samples each."
        )
    if merged := [f"{quoted(cell)} as {quoted(spellings[_key(cell)])}" for cell in cells.unique() if cell not in sizes]:
        warn(f"{place} has levels that differ only in case or spaces, and reads {listed(merged, show=str)}.")
    stated = [spellings[_key(level)] for level in stated_order if _key(level) in spellings]
    baselines = [level for level in sorted(sizes) if level == "-" or plain(level) in _BASELINES]
    commonest = sizes.most_common(1)[0][0]
    reference = next((level for level in stated + baselines if sizes[level] >= _LEAST_AS_REFERENCE), commonest)
    return values.astype(pd.CategoricalDtype(list(dict.fromkeys([reference, *stated, *sorted(sizes)]))))


def _key(cell: str) -> str:
    return cell.casefold().replace(" ", "")
