"""A made-up cohort with planted clusters. It writes data/synthetic, and the tests and benchmarks draw from it.

Usage: python examples/synthetic_cohort.py FOLDER
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from starkmeans.channels import SBS96


def expected_spectra(
    n_groups: int, rng: np.random.Generator, classes: tuple[int, ...] = (0, 0, 1, 1, 2, 2)
) -> tuple[np.ndarray, np.ndarray]:
    """(channels, groups) shares of mutations, and each channel's planted cluster.

    `classes` is the cluster of each of the six substitutions. A cluster has its own activity in each group.
    Channels differ little within a cluster, as the method clusters on a channel's level as well as on its pattern.
    """
    planted = np.repeat(classes, 16)
    by_context = rng.normal(0, 0.1, (6, 4, 1)) + rng.normal(0, 0.1, (6, 1, 4))
    spectra = np.exp(by_context.reshape(96, 1) + rng.normal(0, 0.8, (max(classes) + 1, n_groups))[planted])
    return spectra / spectra.sum(axis=0), planted


def draw_samples(spectra: np.ndarray, per_group: int, rng: np.random.Generator) -> tuple[pd.DataFrame, pd.Series]:
    """Counts of channels by samples, and each sample's group. Samples differ in their burden and in every channel."""
    groups = np.repeat(np.arange(spectra.shape[1]), per_group)
    burdens = 3000 * rng.gamma(4, 1 / 4, len(groups))
    counts = rng.poisson(spectra[:, groups] * burdens * rng.gamma(10, 1 / 10, (96, len(groups))))
    names = pd.Index([f"synthetic-{number + 1:02}" for number in range(len(groups))], name="sample")
    sheet = pd.Series([f"Synthetic type {group + 1}" for group in groups], names, name="group")
    return pd.DataFrame(counts, pd.Index(SBS96, name="channel"), names.rename(None)), sheet


if __name__ == "__main__":
    generator = np.random.default_rng(0)
    samples, sample_sheet = draw_samples(expected_spectra(10, generator)[0], 6, generator)
    samples.to_csv(Path(sys.argv[1]) / "counts.tsv", sep="\t")
    sample_sheet.to_csv(Path(sys.argv[1]) / "samples.tsv", sep="\t")
