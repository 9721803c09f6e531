"""What is kept of a file's segments or rearrangements: a record for each."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starkmeans.errors import quoted
from starkmeans.inputs.call_formats.blocks import Block
from starkmeans.inputs.call_formats.call_tables import EMPTY
from starkmeans.inputs.files.arrow import Ints, Text, coded
from starkmeans.inputs.genome.bases import plain_name

Rows = NDArray[np.void]
"""All have the fields `sample`, `line`, `contig` and `position`."""


def rows_of(**fields: NDArray[Any]) -> Rows:
    rows = np.empty(len(fields["sample"]), [(name, values.dtype) for name, values in fields.items()])
    for name, values in fields.items():
        rows[name] = values
    return rows


class ContigNumbers:
    """One number for all spellings of a contig, in the order in which they are met."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def of(self, block: Block, cells: Text) -> Ints:
        """`cells` has one for each of the block's rows."""
        names = coded(cells)
        if (is_bad := names.map(_is_no_contig)).any():
            name = names.words[names.codes[is_bad.argmax()]]
            cause = "the chromosome is missing" if name.upper() in EMPTY else f"{quoted(name)} is no chromosome"
            raise block.fault(is_bad.argmax(), f"{cause}. Correct it.")
        return names.map(self._number, np.int64)

    def _number(self, name: str) -> int:
        return self.numbers.setdefault(plain_name(name), len(self.numbers))


def _is_no_contig(name: str) -> bool:
    """With no genome to look it up in, a slip would pass for another chromosome, and make a translocation."""
    return name.upper() in EMPTY or bool(re.search(r"^#|\s", name))
