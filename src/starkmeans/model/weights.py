"""Weights of the channels within their clusters, and exposures of the groups."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from starkmeans.clustering.scaling import row_sd
from starkmeans.model.denoise import LEAST_SD, Matrix, denoise, in_sorted_order
from starkmeans.names import cluster_name

Labels = NDArray[np.int64]


class Variant(NamedTuple):
    mean: str
    normalized: bool


VARIANTS = [Variant(mean, normalized) for mean in ("arithmetic", "geometric") for normalized in (False, True)]
HEADLINE = Variant("arithmetic", True)


@dataclass(frozen=True)
class Factors:
    """One clustering's weights in one variant, with all that it takes to get any sample's exposures."""

    variant: Variant
    labels: Labels  # (channels,)
    weights: Matrix  # (channels,) summing to 1 in each cluster
    mean_weights: Matrix  # (channels,) each channel's share in its cluster's mean
    scales: Matrix  # (clusters,) c: what turns a cluster's mean into its exposure

    @property
    def cluster_names(self) -> list[str]:
        return [cluster_name(label) for label in range(len(self.scales))]

    @property
    def signatures(self) -> Matrix:
        """W: (channels, clusters), zero outside each channel's own cluster."""
        return self.weights[:, None] * (self.labels[:, None] == np.arange(len(self.scales)))

    def exposures(self, logs: Matrix) -> Matrix:
        """H: (clusters, columns) for de-noised logarithms X′."""
        return self.scales[:, None] * _cluster_means(logs, self.labels, self.mean_weights, self.variant)


def fit_factors(logs: Matrix, labels: Labels, variant: Variant = HEADLINE) -> Factors:
    """Regress each channel of G′ on its cluster's mean. `logs` is X′."""
    denoised = np.exp(logs)
    mean_weights = np.ones(len(logs))
    if variant.normalized:
        mean_weights /= np.maximum(row_sd(denoised if variant.mean == "arithmetic" else logs), LEAST_SD**2)
    mean_weights /= cluster_sums(mean_weights, labels)[labels]
    means = _cluster_means(logs, labels, mean_weights, variant)[labels]
    slopes = (denoised * means).sum(axis=1) / (means * means).sum(axis=1)
    scales = cluster_sums(slopes, labels)
    return Factors(variant, labels, slopes / scales[labels], mean_weights, scales)


def headline_factors(counts: pd.DataFrame, labels: Labels) -> Factors:
    return fit_factors(denoise(in_sorted_order(counts)), labels)


def cluster_sums(values: Matrix, labels: Labels) -> Matrix:
    """Sums over each cluster's rows."""
    return np.array([values[labels == label].sum(axis=0) for label in range(labels.max() + 1)])


def _cluster_means(logs: Matrix, labels: Labels, mean_weights: Matrix, variant: Variant) -> Matrix:
    if variant.mean == "arithmetic":
        return cluster_sums(mean_weights[:, None] * np.exp(logs), labels)
    return np.exp(cluster_sums(mean_weights[:, None] * logs, labels))


def all_factors(logs: Matrix, leaders: Labels) -> list[tuple[int, Factors]]:
    """Each of the (ranks, channels) leading clusterings in each variant, with its rank."""
    return [
        (rank, fit_factors(logs, labels, variant)) for rank, labels in enumerate(leaders, 1) for variant in VARIANTS
    ]


def weight_table(counts: pd.DataFrame, leaders: Labels) -> pd.DataFrame:
    """`rank`, `mean`, `normalized`, `channel`, `cluster`, `weight`."""
    parts = [
        pd.DataFrame({"rank": rank, **factors.variant._asdict(), "channel": counts.index}).assign(
            cluster=list(map(cluster_name, factors.labels)), weight=factors.weights
        )
        for rank, factors in all_factors(denoise(in_sorted_order(counts)), leaders)
    ]
    return pd.concat(parts, ignore_index=True)


def exposure_table(counts: pd.DataFrame, factors: Factors) -> pd.DataFrame:
    """Groups by clusters."""
    ordered = in_sorted_order(counts)
    table = pd.DataFrame(factors.exposures(denoise(ordered)).T, ordered.columns, factors.cluster_names)
    return table.loc[counts.columns].rename_axis("group")


def all_exposures_table(counts: pd.DataFrame, leaders: Labels) -> pd.DataFrame:
    """`rank`, `mean`, `normalized`, `group`, `cluster`, `exposure`."""
    parts = []
    for rank, factors in all_factors(denoise(in_sorted_order(counts)), leaders):
        exposures = exposure_table(counts, factors).rename_axis(columns="cluster").stack().reset_index(name="exposure")
        parts.append(pd.DataFrame({"rank": rank, **factors.variant._asdict(), **exposures}))
    return pd.concat(parts, ignore_index=True)


def signature_table(channels: pd.Index, factors: Factors) -> pd.DataFrame:
    """Channels by clusters, as SigProfiler's tools read signatures."""
    return pd.DataFrame(factors.signatures, channels.rename("MutationType"), factors.cluster_names)


def cluster_table(channels: pd.Index, factors: Factors, confidence: Matrix) -> pd.DataFrame:
    columns = {"cluster": list(map(cluster_name, factors.labels)), "weight": factors.weights, "confidence": confidence}
    return pd.DataFrame(columns, channels.rename("channel"))
