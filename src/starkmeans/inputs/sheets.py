"""Sample sheets: which group each sample belongs to."""

import re
from pathlib import Path

from starkmeans.errors import InputError, quoted
from starkmeans.inputs.rows import Row, read_rows
from starkmeans.inputs.tables import clean_name

# In order of preference, in lower case and without punctuation.
_SAMPLE_HEADINGS = ("sample", "samples", "sampleid", "samplename", "tumorsamplebarcode", "id", "name")
_GROUP_HEADINGS = ("group", "groups", "cancertype", "tumortype", "tumourtype", "type", "histology", "tissue", "cohort")


def read_sheet(path: str | Path) -> dict[str, str]:
    """Each sample's group. The columns are found by name; a sheet of just two columns needs no header."""
    rows = list(read_rows(Path(path)))
    body, sample_column, group_column = _find_columns(rows, path)
    groups: dict[str, str] = {}
    for row in body:
        cells = row.cells + [""] * (max(sample_column, group_column) + 1 - len(row.cells))
        sample, group = clean_name(cells[sample_column]), clean_name(cells[group_column])
        if row.is_comment and not (sample and group):
            continue
        if not (sample and group):
            lacks = f"{quoted(sample)} has no group" if sample else "there is no sample name"
            raise InputError(f"{path}, line {row.line}: {lacks}. Fill it in, or remove the line.")
        if groups.setdefault(sample, group) != group:
            raise InputError(
                f"{path}, line {row.line}: {quoted(sample)} is in both {quoted(groups[sample])} and {quoted(group)}. "
                "Keep one."
            )
    return groups


def _find_columns(rows: list[Row], path: str | Path) -> tuple[list[Row], int, int]:
    for position, row in enumerate(rows[:100]):
        headings = [re.sub(r"[\W_]", "", cell.lower()) for cell in row.cells]
        sample, group = (
            next((headings.index(name) for name in names if name in headings), None)
            for names in (_SAMPLE_HEADINGS, _GROUP_HEADINGS)
        )
        if sample is not None and group is not None:
            # R leaves out the header's cell above its row names.
            body = rows[position + 1 :]
            shift = int(bool(body) and all(len(later.cells) == len(headings) + 1 for later in body))
            if shift and not all(later.cells[0].strip().isdigit() for later in body):
                raise InputError(
                    f"{path}, line {body[0].line}: more cells than the header has. "
                    "Name every column, and put quotes around a name that contains the separator."
                )
            _check_widths(body, len(headings) + shift, path)
            return body, sample + shift, group + shift
    pairs = [position for position, row in enumerate(rows) if len(row.cells) > 1 and not row.is_comment]
    if pairs and all(len(rows[position].cells) == 2 for position in pairs):
        return rows[pairs[0] :], 0, 1
    raise InputError(f"{path}: no header with the columns 'sample' and 'group' was found. Add one.")


def _check_widths(body: list[Row], width: int, path: str | Path) -> None:
    for row in body:
        if len(row.cells) > width and not row.is_comment:
            raise InputError(
                f"{path}, line {row.line}: {len(row.cells)} cells, where the header has {width}. "
                "Put quotes around a name that contains the separator."
            )
