"""What the plots share."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes

AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For every piece of users' text, so that `$x$` stays as it is."""


def axes_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    if ax is not None:
        return ax
    # Only here is pyplot wanted: it is what shows a figure in a notebook.
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def open_frame(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)


def shortened(names: Iterable[object], most: int = 36) -> list[str]:
    return [text if len(text) <= most else text[: most - 1] + "…" for text in map(str, names)]
