"""The least prevalences that a new atlas is to hold, whatever its samples show."""

import logging
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from starkmeans.errors import InputError, listed, quoted, warn
from starkmeans.inputs.files.numbers import parse_number
from starkmeans.inputs.sheets.sheet import plain, read_sheet
from starkmeans.inputs.sheets.tissue_names import TissueNames

logger = logging.getLogger(__name__)

_HEADINGS = ("tissue", "signature", "prevalence")
_EVERY_TISSUE = "any"


def read_floors(path: str | Path, tissues: Sequence[str], signatures: Sequence[str]) -> pd.DataFrame:
    """Tissues by signatures, with nan where there is no floor. Of several for one cell, the highest stands."""
    sheet = read_sheet(path, sample_column="signature", group_column="tissue")
    if any(len(sheet.headed([heading])) != 1 for heading in _HEADINGS):
        raise sheet.refusal(f"it needs one column each of {listed(_HEADINGS)}.")
    columns, names = sheet.headed(_HEADINGS), TissueNames(tissues)
    floors = pd.DataFrame(np.nan, list(tissues), list(signatures))
    other_signatures, other_tissues = set(), set()
    for line, cells in sheet.rows:
        name, signature, cell = (cells[at] for at in columns)
        prevalence = parse_number(cell.removesuffix("%")) / (100 if cell.endswith("%") else 1)
        if not 0 <= prevalence <= 1:
            raise InputError(f"{path}, line {line}: {quoted(cell)} is no prevalence. Give a number from 0 to 1.")
        meant = list(tissues) if plain(name) == _EVERY_TISSUE else [names.stated(name)]
        if None in meant:
            raise InputError(f"{path}, line {line}: {names.unknown([name])} Give one of these, or `{_EVERY_TISSUE}`.")
        if signature not in signatures:
            other_signatures.add(signature)
        elif meant[0] not in tissues:
            other_tissues.add(name)
        else:
            floors.loc[meant, signature] = np.fmax(floors.loc[meant, signature], prevalence)
    if other_signatures:
        warn(f"{path}: no signature is called {listed(sorted(other_signatures))}, so these rows are passed over.")
    if other_tissues:
        logger.info("%s: no sample is of %s, so these rows are passed over.", path, listed(sorted(other_tissues)))
    return floors
