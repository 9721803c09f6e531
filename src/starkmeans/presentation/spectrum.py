"""The bar plot over all channels."""

from itertools import groupby

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch, Rectangle

from starkmeans.presentation.axes import AS_TEXT, axes_or_new, open_frame, shortened
from starkmeans.presentation.palette import ChannelStyle, channel_style

_MOST_TICKS = 110


def plot_weights(
    weights: pd.Series,
    *,
    low: pd.Series | None = None,
    high: pd.Series | None = None,
    bands: bool = True,
    ticks: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """One cluster or signature as bars over all channels, in the field's colours and in percent.

    Args:
        weights: fractions for every channel in canonical order, such as a column of `ClusterModel.signatures_`.
        low, high: the ends of error bars, for the channels that have them.
        bands: draw the mutation classes above the plot.
        ticks: name the channels below it.
    """
    ax = axes_or_new(ax, 11, 3)
    style, heights = channel_style(weights.index), 100 * weights.to_numpy(np.float64)
    drawn = np.flatnonzero(heights)
    # One collection draws many times faster than a patch for each bar.
    bars = [[(at - 0.38, 0), (at - 0.38, heights[at]), (at + 0.38, heights[at]), (at + 0.38, 0)] for at in drawn]
    colours = [style.bar_colours[at] for at in drawn]
    ax.add_collection(PolyCollection(bars, facecolors=colours, edgecolors=colours, linewidths=0.3))
    top = heights.max()
    if low is not None and high is not None:
        ends = 100 * np.array([low.reindex(weights.index), high.reindex(weights.index)])[:, drawn]
        # Mid grey shows on the black bars as well as on white.
        ax.vlines(drawn, *ends, color="#666666", linewidth=min(1.1, 110 / len(heights) + 0.1))
        top = np.nanmax([top, *ends[1]])
    ax.set(xlim=(-0.7, len(heights) - 0.3), ylim=(0, 1.08 * top or 1), ylabel="Weight (%)", xticks=[])
    ax.locator_params(axis="y", nbins=4)
    ax.grid(axis="y", color="#e8e8e8", linewidth=0.6)
    ax.set_axisbelow(True)
    open_frame(ax)
    if bands:
        _draw_bands(ax, style)
    if ticks:
        label_channels(ax, weights.index, heights > 0)
    return ax


def _draw_bands(ax: Axes, style: ChannelStyle) -> None:
    height = 13 / 72 * ax.figure.dpi / ax.bbox.height
    start = -0.5
    for (caption, colour), members in groupby(zip(style.bands, style.band_colours, strict=True)):
        width = len(list(members))
        band = Rectangle((start, 1.02), width, height, facecolor=colour, edgecolor="white", clip_on=False)
        band.set_transform(ax.get_xaxis_transform())
        ax.add_artist(band)
        ink = "white" if np.dot(to_rgb(colour), (0.3, 0.59, 0.11)) < 0.5 else "black"
        middle = (start + width / 2, 1.02 + 0.46 * height)
        ax.text(*middle, caption, ha="center", va="center", color=ink, size=8, transform=ax.get_xaxis_transform())
        start += width


def label_channels(ax: Axes, channels: pd.Index, is_member: np.ndarray | None = None) -> None:
    """Channels outside the cluster are pale. In a long set, one label stands for several channels."""
    style, n_channels = channel_style(channels), len(channels)
    step = max(n_channels // 96, 1) if style.bands else -(-n_channels // _MOST_TICKS)
    labels = shortened(style.ticks, 12)
    for first in range(0, n_channels, step):
        ax.annotate(
            labels[first],
            (first + (step - 1) / 2 if style.bands else first, 0),
            xycoords=("data", "axes fraction"),
            xytext=(0.5, -3),
            textcoords="offset points",
            color="black" if is_member is None or is_member[first : first + step].any() else "#aaaaaa",
            family="monospace",
            size=6.5,
            rotation=90,
            ha="center",
            va="top",
            **AS_TEXT,
        )
    if style.legend:
        handles = [Patch(color=colour, label=name) for name, colour in style.legend.items()]
        below_labels = (1, -20 / 72 * ax.figure.dpi / ax.bbox.height)
        ax.legend(handles=handles, ncols=4, frameon=False, fontsize=7, loc="upper right", bbox_to_anchor=below_labels)
