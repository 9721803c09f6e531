"""The rainfall plot."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from starkmeans.errors import InputError, listed, quoted, suggestion
from starkmeans.model.positions.rules import MEAN_DISTANCE
from starkmeans.presentation.palette import BLUE, GREY, SBS
from starkmeans.presentation.panels.axes import (
    add_shades,
    keep_as_text,
    longest,
    new_axes,
    open_frame,
    set_names,
    shortened,
    width_of,
)

_LENGTHS = ("1 bp", "10 bp", "100 bp", "1 kb", "10 kb", "100 kb", "1 Mb", "10 Mb", "100 Mb", "1 Gb")
_MOST_NAMES = 100
_MOST_AS_VECTORS = 1000


def plot_rainfall(
    mutations: pd.DataFrame, clusters: pd.DataFrame | None = None, *, sample: str | None = None, ax: Axes | None = None
) -> Axes:
    """Each substitution's distance from the previous one, along the chromosomes.

    Args:
        mutations: a run's table `rainfall`; or its mutations.tsv.gz, for a set of single-base substitutions.
        clusters: the run's table `kataegis`. Each of the sample's clusters is marked with a triangle.
        sample: whose mutations to draw, if the table has several samples'.
    """
    sample, calls = _calls_of(mutations, sample)
    ax = ax or new_axes(7.2, 2.6)
    # The tables know no chromosome's length, so each ends at its last call.
    lengths = calls.groupby("chromosome", sort=False)["position"].max()
    starts, total = lengths.cumsum() - lengths, lengths.sum()
    add_shades(ax, starts.iloc[1::2], (starts + lengths).iloc[1::2], "#f3f5f8")
    ax.axhline(MEAN_DISTANCE, color=GREY, linewidth=0.5, linestyle=(0, (4, 3)), zorder=1)

    shown = calls.dropna(subset="distance")
    ax.scatter(
        starts[shown["chromosome"]].to_numpy() + shown["position"],
        shown["distance"],
        np.clip(200 / np.sqrt(len(shown) + 1), 1.5, 9),
        shown["substitution"].map(SBS).tolist(),
        **_style_of(len(shown)),
    )
    keys = [Line2D([], [], color=colour, marker="o", label=name) for name, colour in SBS.items()]
    if clusters is not None and len(own := clusters[clusters["sample"].astype(str) == sample]):
        middles = own["chromosome"].astype(str).map(starts) + (own["start"] + own["end"]) / 2
        marks = ax.scatter(middles, np.full(len(own), 0.35), 22, BLUE, marker="^", **_style_of(len(own)))
        marks.set_clip_on(False)
        keys.append(Line2D([], [], color=BLUE, marker="^", label="Kataegis"))
    for key in keys:
        key.set(linestyle="none", markersize=4, markeredgewidth=0)
    place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0}
    keep_as_text(ax.legend(handles=keys, ncols=len(keys), frameon=False, fontsize="small", **place))

    top = int(np.clip(np.ceil(np.log10(shown["distance"].to_numpy().max(initial=1))), 4, len(_LENGTHS) - 1))
    ax.set(yscale="log", xlim=(-0.004 * total, 1.004 * total), ylim=(0.25, 1.5 * 10**top))
    ax.set_yticks(10.0 ** np.arange(top + 1), _LENGTHS[: top + 1])
    ax.yaxis.set_minor_locator(NullLocator())
    ax.set(xlabel="Chromosome", ylabel="Intermutation distance")
    _name_chromosomes(ax, starts + lengths / 2, lengths)
    open_frame(ax)
    return ax


def _style_of(n_points: int) -> dict[str, Any]:
    """Many are drawn as one image of few colours, which keeps an SVG or a PDF small."""
    is_image = n_points > _MOST_AS_VECTORS
    return {"linewidths": 0, "rasterized": is_image, "antialiased": not is_image}


def _calls_of(mutations: pd.DataFrame, sample: str | None) -> tuple[str, pd.DataFrame]:
    """The sample's name, and its rows with each one's `substitution` and `distance`."""
    needed = ["sample", "chromosome", "position", "substitution" if "substitution" in mutations else "channel"]
    if missing := [column for column in needed if column not in mutations]:
        raise InputError(f"mutations: no column {listed(missing)}. Give a run's `rainfall`, or its mutations.tsv.gz.")
    owners = mutations["sample"].astype(str)
    names = list(owners.unique())
    if sample is None and len(names) != 1:
        raise InputError(f"mutations: the table has {listed(names, 3) or 'no sample'}. Choose one with `sample`.")
    if (sample := names[0] if sample is None else str(sample)) not in names:
        raise InputError(f"No sample is called {quoted(sample)}.{suggestion(sample, names)}")
    calls = mutations[owners == sample].astype({"chromosome": str}).reset_index(drop=True)
    if "substitution" not in calls:
        calls["substitution"] = calls["channel"].str.extract(r"\[(.>.)\]", expand=False)
    if not calls["substitution"].isin(list(SBS)).all():
        raise InputError("mutations: not all are single-base substitutions. Give the table of a set such as SBS96.")
    if "distance" not in calls:
        # Two alleles at one position are drawn as neighbours.
        calls["distance"] = calls.sort_values("position").groupby("chromosome")["position"].diff()
    return sample, calls.assign(distance=calls["distance"].astype(float).clip(lower=1))


def _name_chromosomes(ax: Axes, middles: pd.Series, lengths: pd.Series) -> None:
    """The longest first, and each only if it is clear of those that are named."""
    scale, named = width_of(ax) / lengths.sum(), dict[float, tuple[str, float]]()
    for chromosome in lengths.nlargest(_MOST_NAMES).index:
        (label,), at = shortened([chromosome.removeprefix("chr") or chromosome], 12), middles[chromosome]
        reach = (longest([label]) / 2 + 0.5) / scale
        is_inside = reach / 2 <= at <= lengths.sum() - reach / 2
        if is_inside and all(abs(at - other) > reach + theirs for other, (_, theirs) in named.items()):
            named[at] = label, reach
    set_names(ax.xaxis, sorted(named), [named[at][0] for at in sorted(named)])
