"""A made-up catalogue, and tumours of three tissues whose true shapes differ from it."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from starkmeans.channels import SBS96
from starkmeans.cohort import Cohort
from starkmeans.model.signatures.atlas.learning import learn_section

from signatures.plain import add_noise, draw_signatures

TISSUES = ["breast", "kidney", "liver"]
RARE = [f"rare{number}" for number in range(18)]
PREVALENCE = pd.DataFrame(
    {
        "ageing": [1, 1, 1],
        "background": [1, 1, 1],
        "repair": [0.3, 0, 0],
        "enzyme": [0.6, 0.15, 0.15],
        "oxygen": [0.25, 0.25, 0.25],
        "toxin": [0, 0, 0.5],
    },
    TISSUES,
).reindex(columns=["ageing", "background", "repair", "enzyme", "oxygen", "toxin", *RARE], fill_value=0)
SIZES = pd.Series(
    {"ageing": 500, "background": 4000, "repair": 3000, "enzyme": 1000, "oxygen": 700, "toxin": 2000}
).reindex(PREVALENCE.columns, fill_value=1000)
"""The median carrier's mutations in the breast."""
BURDENS = pd.Series([1, 1.5, 2], TISSUES)
SPREAD = 0.5


class Tumours(NamedTuple):
    counts: pd.DataFrame
    activities: pd.DataFrame

    @property
    def tissues(self):
        return self.counts.columns.to_series().str.split("::").str[0]


def catalogue_of(channels=SBS96):
    """`repair` is as flat as `background`, and so is its look-alike."""
    flatness = [0.03, 3, 3, 0.05, 0.2, 0.3, *np.resize([0.05, 0.15, 0.5], len(RARE))]
    columns = [draw_signatures(1, channels, seed, each) for seed, each in enumerate(flatness)]
    return pd.concat(columns, axis=1).set_axis(PREVALENCE.columns, axis="columns")


CATALOGUE = catalogue_of()


def true_shapes(tissue, catalogue=CATALOGUE):
    """Every weight is a little off. The kidney's background also leans towards `repair`."""
    shapes = catalogue * np.random.default_rng([7, TISSUES.index(tissue)]).lognormal(0, 0.15, catalogue.shape)
    if tissue == "kidney":
        shapes["background"] *= (catalogue["repair"] / catalogue["background"]).replace(np.inf, 1).fillna(1) ** 0.3
    return shapes / shapes.sum()


def draw_tumours(n_each, tissues=TISSUES, seed=1, catalogue=CATALOGUE, is_exact=False):
    """So many of each tissue, named like `kidney::007`. With `is_exact`, they have the catalogue's own shapes."""
    means, activities = [], []
    for tissue in tissues:
        rng, shape = np.random.default_rng([seed, TISSUES.index(tissue)]), (n_each, len(SIZES))
        sizes = SIZES.to_numpy() * BURDENS[tissue] * rng.lognormal(0, SPREAD, shape)
        names = [f"{tissue}::{number:03}" for number in range(n_each)]
        own = pd.DataFrame(sizes * (rng.random(shape) < PREVALENCE.loc[tissue].to_numpy()), names, SIZES.index)
        activities.append(own)
        means.append((catalogue if is_exact else true_shapes(tissue, catalogue)) @ own.T)
    return Tumours(add_noise(pd.concat(means, axis=1), seed, None if is_exact else 100), pd.concat(activities))


def thinned(counts, share, seed=0):
    return pd.DataFrame(np.random.default_rng(seed).binomial(counts, share), counts.index, counts.columns)


def cohort_of(tumours, **stated):
    return Cohort(tumours.counts, list(tumours.tissues), tissues=list(tumours.tissues), **stated)


def learnt_from(tumours, catalogue=CATALOGUE, patients=None, **options):
    """As the bundled atlas is, from first activities that are about right."""
    return learn_section(cohort_of(tumours, patients=patients), catalogue, start=tumours.activities, **options)


@cache
def section():
    return learnt_from(draw_tumours(150, seed=0))


def calls(fit):
    return fit.activities > 0


def column_of(fit, name):
    """One of the intervals' columns, as samples by signatures."""
    return pd.DataFrame(fit.intervals[name].to_numpy().reshape(fit.activities.shape), *fit.activities.axes)
