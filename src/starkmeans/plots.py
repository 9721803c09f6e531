"""Plots. Each takes matplotlib axes as `ax`, or makes its own, and returns them."""

from starkmeans.presentation.charts import plot_co_clustering, plot_exposures, plot_fit, plot_occurrences, plot_scales
from starkmeans.presentation.spectrum import plot_weights

__all__ = ["plot_co_clustering", "plot_exposures", "plot_fit", "plot_occurrences", "plot_scales", "plot_weights"]
