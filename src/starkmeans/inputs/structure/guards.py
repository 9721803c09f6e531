"""What users must hear about segments and rearrangements that were counted."""

import logging
from collections.abc import Sequence

import numpy as np

from starkmeans.errors import how_many, listed, warn
from starkmeans.inputs.calls.guards import Tallies
from starkmeans.inputs.structure.bedpe import STRAND_PAIRS

logger = logging.getLogger(__name__)

_TELLING = 20
"""The difference of two chi-squares that shows what the strands mean: odds of about 20,000 to 1."""


def tell_of_overlaps(place: str, other: str, number: float) -> None:
    warn(
        f"{place}: the segment overlaps that of the same sample at {other}. All are counted, in spite of "
        f"{how_many(number, 'such overlap')}. If they are of different samples, name those in a column `sample`."
    )


def tell_of_repeats(place: str, paths: Sequence[str], number: float) -> None:
    warn(
        f"{place}: the row repeats an earlier one. Every row is counted, with {how_many(number, 'such repeat')} in "
        f"{listed(paths, 3)}. Unless they are different rearrangements, remove them."
    )


def tell_of_strands(tallies: Tallies) -> None:
    """An inversion's two kinds of junction are about equally common in a tumour; deletions and duplications are not."""
    pairs = np.array([[tally[name] for name in STRAND_PAIRS] for _, tally in tallies]).reshape(-1, len(STRAND_PAIRS))
    if not pairs.any():
        return
    alike, unlike = (((one - other) ** 2 / (one + other).clip(1)).sum() for one, other in (pairs.T[::3], pairs.T[1:3]))
    paths = dict.fromkeys(
        part.path for (one, _), own in zip(tallies, pairs, strict=True) if own.any() for part in one.parts
    )
    message = (
        f"{listed(paths, 3)}: with no `svclass`, the strands are read as BRASS writes them, where + + is a deletion."
    )
    fix = "If + - is a deletion, as with most other callers, set `bedpe_strands` to `breakends`; if not, to `brass`."
    if alike > 2 * unlike + _TELLING:
        logger.info("%s Their balance bears that out.", message)
    elif unlike > 2 * alike + _TELLING:
        warn(f"{message} That is probably wrong here: + + and - - are as evenly matched as inversions are. {fix}")
    else:
        warn(f"{message} {fix}")
