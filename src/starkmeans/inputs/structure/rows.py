"""What is kept of a file's segments or rearrangements: a record for each."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from starkmeans.inputs.call_formats.blocks import Block
from starkmeans.inputs.call_formats.call_tables import is_empty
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
        if (is_missing := is_empty(cells)).any():
            raise block.fault(is_missing.argmax(), "the chromosome is missing. Fill it in.")
        return coded(cells).map(self._number, np.int64)

    def _number(self, name: str) -> int:
        return self.numbers.setdefault(plain_name(name), len(self.numbers))
