"""Plots. Each `plot_` function takes matplotlib axes as `ax`, or makes its own, and returns them.

The workflow's figures are made of these. `draw_figure` gives one of them whole, to change and save.
"""

from starkmeans.presentation.drawing import draw_figure
from starkmeans.presentation.panels.carriers import plot_intervals, plot_prevalence, plot_sample_fit
from starkmeans.presentation.panels.groups import plot_exposures, plot_fit
from starkmeans.presentation.panels.profile import plot_processes, plot_repair
from starkmeans.presentation.panels.rainfall import plot_rainfall
from starkmeans.presentation.panels.samples import plot_activities, plot_burden, plot_mean_shares
from starkmeans.presentation.panels.search import plot_co_clustering, plot_occurrences, plot_scales
from starkmeans.presentation.panels.spectrum import plot_flanks, plot_strands, plot_weights
from starkmeans.presentation.panels.stacked import plot_observed, plot_signatures
from starkmeans.presentation.panels.trust import plot_baselines, plot_survey
from starkmeans.presentation.saving import journal_style, save_figure

__all__ = [
    "draw_figure",
    "journal_style",
    "plot_activities",
    "plot_baselines",
    "plot_burden",
    "plot_co_clustering",
    "plot_exposures",
    "plot_fit",
    "plot_flanks",
    "plot_intervals",
    "plot_mean_shares",
    "plot_observed",
    "plot_occurrences",
    "plot_prevalence",
    "plot_processes",
    "plot_rainfall",
    "plot_repair",
    "plot_sample_fit",
    "plot_scales",
    "plot_signatures",
    "plot_strands",
    "plot_survey",
    "plot_weights",
    "save_figure",
]
