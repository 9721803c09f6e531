"""The other plots. Each draws on the axes given, or on new ones, and returns them."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from starkmeans.clustering.tally import Tally
from starkmeans.names import cluster_name
from starkmeans.presentation.axes import AS_TEXT, axes_or_new, open_frame, shortened
from starkmeans.presentation.palette import BLUE, GREY

FIT_HEADINGS = {"r2": "R²", "adj_r2": "Adj. R²", "overall_cor": "Overall cor."}

_Z_95 = 1.959964


def plot_scales(scales: pd.Series, ax: Axes | None = None) -> Axes:
    """The density of σ′, the channels' standard deviations, with the bandwidth of R's `density`."""
    ax = axes_or_new(ax, 6, 4)
    values = scales.to_numpy(np.float64)
    sd = values.std(ddof=1)
    spread = min(sd, float(np.ptp(np.percentile(values, [25, 75]))) / 1.34) or sd or values[0]
    bandwidth = 0.9 * spread * len(values) ** -0.2
    grid = np.linspace(values.min() - 3 * bandwidth, values.max() + 3 * bandwidth, 512)
    density = np.exp(-0.5 * ((grid[:, None] - values) / bandwidth) ** 2).mean(axis=1) / (bandwidth * np.sqrt(2 * np.pi))
    ax.fill_between(grid, density, color=BLUE, alpha=0.12, linewidth=0)
    ax.plot(grid, density, color=BLUE)
    ax.vlines(values, 0, 0.03 * density.max(), color=GREY, linewidth=0.6)
    ax.set(xlabel="σ′: standard deviation of a channel across groups", ylabel="Density", ylim=(0, None))
    open_frame(ax)
    return ax


def plot_occurrences(tally: Tally, top: int = 10, ax: Axes | None = None) -> Axes:
    """How many runs gave each of the leading clusterings, with 95% Wilson intervals."""
    ax = axes_or_new(ax, 6, 4)
    counts, runs = tally.counts[:top], tally.runs
    ranks = np.arange(1, len(counts) + 1)
    middle = (counts + _Z_95**2 / 2) * runs / (runs + _Z_95**2)
    half = _Z_95 * np.sqrt(counts * (1 - counts / runs) + _Z_95**2 / 4) * runs / (runs + _Z_95**2)
    ax.bar(ranks, counts, color=[BLUE] + ["#a9c4e0"] * (len(counts) - 1))
    ax.errorbar(ranks, middle, half, fmt="none", color="black", capsize=3, linewidth=1)
    ax.set(
        xticks=ranks, xlim=(0.3, max(len(counts), 5) + 0.7), xlabel="Clustering, by rank", ylabel=f"Runs, of {runs:,}"
    )
    share = ax.secondary_yaxis("right", functions=(partial(np.multiply, 100 / runs), partial(np.multiply, runs / 100)))
    share.set_ylabel("Share of runs (%)")
    ax.spines["top"].set_visible(False)
    return ax


def plot_fit(table: pd.DataFrame, *, label: str = "Correlation or R² (%)", ax: Axes | None = None) -> Axes:
    """A heat map of fractions from -1 to 1, such as `ClusterModel.fit_`, in percent. Above 80% is bold."""
    ax = axes_or_new(ax, *heat_map_size(table))
    values = 100 * table.to_numpy(np.float64)
    mesh = ax.pcolormesh(values, cmap="RdBu", vmin=-100, vmax=100, edgecolors="white", linewidth=0.6)
    for (row, column), value in np.ndenumerate(values):
        ax.text(
            column + 0.5,
            row + 0.53,
            "–" if np.isnan(value) else str(round(value)).replace("-", "−"),
            color="white" if abs(value) > 62 else "black",
            weight="bold" if value > 80 else "normal",
            size=7.5,
            ha="center",
            va="center",
        )
    headings = shortened(FIT_HEADINGS.get(name, name).replace(" ", "\n") for name in map(str, table.columns))
    ax.set_xticks(np.arange(table.shape[1]) + 0.5, headings, size=8, **AS_TEXT)
    ax.set_yticks(np.arange(len(table)) + 0.5, shortened(table.index), size=8, **AS_TEXT)
    ax.set_ylim(len(table), 0)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    if "r2" in table.columns:
        ax.axvline(table.columns.get_loc("r2"), color="white", linewidth=5)
    height = min(1, 14 / len(table))
    ax.figure.colorbar(mesh, cax=ax.inset_axes((1.02, 1 - height, 0.025, height)), label=label)
    return ax


def heat_map_size(table: pd.DataFrame) -> tuple[float, float]:
    return 1.5 + 0.07 * max(map(len, shortened(table.index))) + 0.5 * table.shape[1], max(0.8 + 0.24 * len(table), 2.4)


def plot_exposures(
    exposures: pd.Series, *, low: pd.Series | None = None, high: pd.Series | None = None, ax: Axes | None = None
) -> Axes:
    """Each group's exposure to one cluster, such as a column of `ClusterModel.exposures_`, with error bars if given."""
    ax = axes_or_new(ax, 5, 1 + 0.22 * len(exposures))
    rows = np.arange(len(exposures))
    ax.barh(rows, exposures, color="#a9c4e0")
    if low is not None and high is not None:
        ax.hlines(rows, low.loc[exposures.index], high.loc[exposures.index], color="black", linewidth=1)
    ax.set_yticks(rows, shortened(exposures.index), size=8, **AS_TEXT)
    ax.set(ylim=(len(rows) - 0.4, -0.6), xlabel="Exposure")
    ax.locator_params(axis="x", nbins=3)
    ax.tick_params(axis="y", length=0)
    open_frame(ax)
    return ax


def plot_co_clustering(together: ArrayLike, labels: ArrayLike, ax: Axes | None = None) -> Axes:
    """A map of `Tally.co_clustering()`, with the rows sorted by their clusters in `labels`, which count from 0."""
    ax = axes_or_new(ax, 6.5, 5.5)
    shares, clusters = np.asarray(together), np.asarray(labels)
    loyalty = (shares * (clusters[:, None] == clusters)).sum(axis=1)
    order = np.lexsort((-loyalty, clusters))
    image = ax.imshow(100 * shares[np.ix_(order, order)], cmap="Blues", vmin=0, vmax=100)
    sizes = np.bincount(clusters)
    edges = np.cumsum(sizes) - 0.5
    ax.hlines(edges[:-1], -0.5, edges[-1], color=GREY, linewidth=0.5)
    ax.vlines(edges[:-1], -0.5, edges[-1], color=GREY, linewidth=0.5)
    # A cluster too thin for its name goes without.
    named = np.flatnonzero(sizes >= len(clusters) / 50)
    middles, names = (edges - sizes / 2)[named], list(map(cluster_name, named.tolist()))
    ax.set_xticks(middles, names, size=8, rotation=90)
    ax.set_yticks(middles, names, size=8)
    ax.tick_params(length=0)
    ax.figure.colorbar(image, ax=ax, label="Runs with both in one cluster (%)", shrink=0.8)
    return ax
