"""A tool's answer, the calls that no tumour should get, and the tables of scores. A part of tumours.py."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from scores import CALLED_FROM
from timing import heading, row

MISMATCH_REPAIR, PROOFREADING = "SBS(6|14|15|20|21|26|44)", "SBS10[a-d]"
SURE = 0.9
"""Of `present`."""


class Absurdity(NamedTuple):
    """Signatures, and the samples that can hardly carry them. The rules are model-written, from the known causes."""

    signatures: str
    cancer_types: str = ""
    most_mutations: float = float("inf")


ABSURD = {
    "Ultraviolet light in internal organs": Absurdity("SBS7[a-d]", "(?!Skin|Head|SoftTissue)"),
    "Tobacco smoke in brain, blood or bone": Absurdity("SBS4", "CNS|Lymph|Myeloid|Bone"),
    "Antibody genes' hypermutation outside the blood": Absurdity("SBS(9|84|85)", "(?!Lymph|Myeloid)"),
    "Failed mismatch repair under 10,000 mutations": Absurdity(MISMATCH_REPAIR, most_mutations=10_000),
    "Failed proofreading under 10,000 mutations": Absurdity(PROOFREADING, most_mutations=10_000),
}


@dataclass(frozen=True)
class Fit:
    """Tables with a row for each sample. Signatures are picked by regular expressions."""

    activities: pd.DataFrame
    present: pd.DataFrame | None = None  # it may be of fewer samples
    high: pd.DataFrame | None = None
    sample_fit: pd.DataFrame | None = None
    other: "Fit | None" = None  # the same tool's fit of other mutations of these tumours

    @property
    def samples(self) -> pd.Index:
        return self.activities.index

    @property
    def calls(self) -> pd.DataFrame:
        return self.activities >= CALLED_FROM

    def only(self, samples: pd.Index) -> Self:
        present = None if self.present is None else self.present.loc[samples[samples.isin(self.present.index)]]
        other = self.other and self.other.only(samples)
        return replace(self, activities=self.activities.loc[samples], present=present, other=other)

    def has(self, signatures: str, among: pd.Series | None = None) -> pd.Series:
        """Whether any of them is called, for each sample or for those where `among` is true."""
        is_called = self.calls.filter(regex=f"^({signatures})$").any(axis=1)
        return is_called if among is None else is_called[among[self.samples]]

    def summed(self, signatures: str) -> pd.Series:
        return self.activities.filter(regex=f"^({signatures})$").sum(axis=1)

    def share(self, signatures: str) -> pd.Series:
        return (self.summed(signatures) / self.activities.sum(axis=1)).fillna(0)


def implausible(fit: Fit, types: pd.Series, totals: pd.Series) -> pd.DataFrame:
    """Samples by rules. The types are named like PCAWG's, and the totals are those of the whole genomes."""
    types, totals = types[fit.samples], totals[fit.samples]
    return pd.DataFrame(
        {
            name: types.str.match(rule.cancer_types) & (totals < rule.most_mutations) & fit.has(rule.signatures)
            for name, rule in ABSURD.items()
        }
    )


Figure = pd.Series | np.ndarray | float | str | None
"""A truth value for each case, a score, words, or nothing where the tool or the samples cannot give one."""


def cell(figures: list[Figure]) -> str:
    """Their mean."""
    if any(figure is None or not np.size(figure) for figure in figures):
        return "–"
    if isinstance(figures[0], str):
        return figures[0]
    if np.ndim(figures[0]) == 0:
        return f"{np.mean(figures):.3f}"
    hits, cases = np.mean([(figure.sum(), len(figure)) for figure in figures], axis=0)
    return f"{hits / cases:.1%} ({hits:,.0f} of {cases:,.0f})"


def print_scores(title: str, fits: dict[str, list[Fit]], measures: dict[str, Callable[[Fit], Figure]]) -> None:
    """A row for each tool, with the mean over its fits. Where one got a subset, all are scored on that as well."""
    heading(title, "Tool", "Samples scored", *measures)
    subsets = {frozenset(first.samples): first.samples for first, *_ in fits.values()}
    n_most = max(map(len, subsets), default=0)
    for samples in sorted(subsets.values(), key=len, reverse=True):
        scored = f"{len(samples):,}" if len(samples) == n_most else f"The same {len(samples):,}"
        for tool, repeats in fits.items():
            if samples.isin(repeats[0].samples).all():
                narrowed = [fit.only(samples) for fit in repeats]
                row(tool, scored, *(cell([measure(fit) for fit in narrowed]) for measure in measures.values()))
