"""One tumour's rainfall plot. Lengths are in points."""

from matplotlib.figure import Figure

from starkmeans.presentation.layout import new_figure
from starkmeans.presentation.panels.rainfall import plot_rainfall
from starkmeans.presentation.saving import WIDTH
from starkmeans.storage.results import Results


def has_rainfall(results: Results) -> bool:
    return "rainfall" in results and "kataegis" in results.summary


def rainfall(results: Results) -> Figure:
    figure = new_figure(WIDTH, 185)
    plot_rainfall(results["rainfall"], results["kataegis"], ax=figure.subplots())
    return figure
