"""How well a cluster model describes each group."""

import numpy as np
import pandas as pd

from starkmeans.model.denoise import Matrix, denoise, in_sorted_order
from starkmeans.model.weights import Factors, cluster_sums

LEAST_CHANNELS = 3
STRONG = 0.8
"""The paper's cut-off for a high within-cluster correlation."""


def correlate_columns(left: Matrix, right: Matrix) -> Matrix:
    """Each column's correlation with its counterpart, or with a single column. NaN where one is constant."""
    centred = [side - side.mean(axis=0) for side in (left, right)]
    lengths = [np.sqrt((side * side).sum(axis=0)) for side in centred]
    varies = (lengths[0] > 1e-12 * np.abs(left).max(axis=0)) & (lengths[1] > 1e-12 * np.abs(right).max(axis=0))
    products = (centred[0] * centred[1]).sum(axis=0)
    return np.clip(products / np.where(varies, lengths[0] * lengths[1], np.nan), -1, 1)


def within_cluster_correlations(profiles: pd.DataFrame, factors: Factors) -> pd.DataFrame:
    """Each column's correlation with the weights, over each cluster's channels: Θ for groups, Δ for signatures."""
    values = np.array(profiles, np.float64, order="C")
    table = pd.DataFrame(np.nan, profiles.columns, factors.cluster_names)
    for label, name in enumerate(factors.cluster_names):
        inside = factors.labels == label
        if inside.sum() >= LEAST_CHANNELS:
            table[name] = correlate_columns(values[inside], factors.weights[inside, None])
    return table


def explained(denoised: Matrix, fitted: Matrix) -> Matrix:
    """Each column's R², for a regression with no intercept."""
    return 1 - ((denoised - fitted) ** 2).sum(axis=0) / (denoised**2).sum(axis=0)


def fit_table(counts: pd.DataFrame, factors: Factors) -> pd.DataFrame:
    """For each group: Θ in each cluster, `r2`, `adj_r2` and `overall_cor`."""
    ordered = in_sorted_order(counts)
    denoised = np.exp(denoise(ordered))
    # Clusters share no channel, so the regression on W falls apart into one for each.
    weights = factors.weights[:, None]
    slopes = cluster_sums(weights * denoised, factors.labels) / cluster_sums(weights * weights, factors.labels)
    fitted = weights * slopes[factors.labels]
    n_channels, n_clusters = len(denoised), len(slopes)

    table = within_cluster_correlations(pd.DataFrame(denoised, columns=ordered.columns), factors)
    table["r2"] = explained(denoised, fitted)
    table["adj_r2"] = 1 - (1 - table["r2"]) * n_channels / (n_channels - n_clusters or np.nan)
    table["overall_cor"] = correlate_columns(denoised, fitted)
    return table.loc[counts.columns].rename_axis("group")


def conclusion_table(fit: pd.DataFrame) -> pd.DataFrame:
    """For each group, the clusters in which Θ is above 80%. A group with none stands alone."""
    strong = fit.filter(like="Cl-") > STRONG
    clusters = [",".join(strong.columns[row]) for row in strong.to_numpy()]
    return pd.DataFrame({"clusters": clusters, "stands_alone": ~strong.any(axis="columns")}, fit.index)
