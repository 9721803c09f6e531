"""Names: our own for clusters and atlases, and users' names kept from running as spreadsheet formulas."""

import re
import unicodedata

SHIPPED_ATLAS, NO_ATLAS = "auto", "none"
"""The values of the setting `atlas` that name no file."""

# Apostrophes before a formula character are matched too, so that `unprotect` is an exact inverse.
_FORMULA = re.compile(r"'*[\s]*[=+\-@]|'*[\t\r]")


def cluster_name(label: int) -> str:
    """The paper's name for the cluster with this zero-based label."""
    return f"Cl-{label + 1}"


def protect(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run."""
    return f"'{name}" if _FORMULA.match(name) else name


def unprotect(cell: str) -> str:
    """Undo `protect`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def clean_name(cell: str) -> str:
    """A name as all readers take it, so that a sheet and a table agree."""
    return unicodedata.normalize("NFC", unprotect(cell.strip()).strip())
