"""Signatures whose presence is known: planted in real genomes, or made in experiments. A part of tumours.py."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from tumours_data import Tumours, experiment, joined, pcawg
from tumours_tables import cell
from tumours_tools import Judge, Tool

from timing import heading, row

HOSTS = {
    "SBS4": ("CNS-Medullo", "Prost-AdenoCA"),  # tobacco smoke
    "SBS7a": ("Panc-AdenoCA", "Kidney-RCC"),  # ultraviolet light
    "SBS11": ("Breast-AdenoCA", "Ovary-AdenoCA"),  # temozolomide
    "SBS22a": ("Prost-AdenoCA", "Ovary-AdenoCA"),  # aristolochic acid
    "SBS31": ("Kidney-RCC", "Prost-AdenoCA"),  # platinum
    "SBS32": ("Liver-HCC", "Panc-AdenoCA"),  # azathioprine
    "SBS35": ("Breast-AdenoCA", "Eso-AdenoCA"),  # platinum
    "SBS36": ("Liver-HCC", "Kidney-RCC"),  # loss of MUTYH
    "SBS87": ("Eso-AdenoCA", "Panc-AdenoCA"),  # thiopurines
    "SBS88": ("Lymph-BNHL", "Breast-AdenoCA"),  # colibactin
}
"""Two cancer types that seldom meet the cause. A model chose them by biology, before any was fitted."""
COHORT, SCORED = 40, 4


class Planting(NamedTuple):
    share: float  # of the genome's own mutations
    in_all: bool = False  # or else only in the genomes that are scored


PLANTINGS = {
    "Unplanted": Planting(0),
    "10%, in a tenth": Planting(0.1),
    "10%, in all": Planting(0.1, in_all=True),
    "25%, in a tenth": Planting(0.25),
    "25%, in all": Planting(0.25, in_all=True),
}


class Cause(NamedTuple):
    experiment: str
    column: str
    treatment: str
    signatures: str


CAUSES = {
    "Colibactin, SBS88": Cause("colibactin", "treatment", "pks_positive", "SBS88"),
    "Aristolochic acid I, SBS22a": Cause("mutagens", "compound", "Aristolochic acid I", "SBS22a"),
    "Benzo[a]pyrene, SBS4": Cause("mutagens", "compound", "Benzo[a]pyrene", "SBS4"),
    "Cisplatin, SBS31 or 35": Cause("mutagens", "compound", "Cisplatin", "SBS31|SBS35"),
    "Simulated sunlight, SBS7": Cause("mutagens", "compound", "Simulated solar radiation", "SBS7[a-d]"),
}


def print_planted(judge: Judge) -> None:
    found = {
        judge.name(tool): pd.concat(_found(judge, tool, split) for split in range(judge.n_splits))
        for tool in judge.tools
    }
    title = f"Ten unusual signatures, added to cohorts of {COHORT} PCAWG genomes: found, in the same genomes throughout"
    heading(title, "Tool", *PLANTINGS)
    for tool, table in found.items():
        row(tool, *(cell([table[planting]]) for planting in PLANTINGS))
    heading("Each signature: found at 10% in a tenth of the cohort; and unplanted", "Tool", *HOSTS)
    for tool, table in found.items():
        shares = table.groupby(level=0).mean().loc[list(HOSTS), ["10%, in a tenth", "Unplanted"]]
        row(tool, *(f"{planted:.0%}; {unplanted:.0%}" for planted, unplanted in shares.to_numpy()))


@cache
def _cohorts(judge: Judge, split: int, planting: Planting) -> list[tuple[str, Tumours, pd.Index]]:
    """Each signature, a cohort from one fold, and its genomes that are scored. Those are the same in every cohort."""
    cohorts = []
    for number, (signature, hosts) in enumerate(HOSTS.items()):
        for fold, host in enumerate(hosts):
            seed = 100 * split + 2 * number + fold
            genomes = pcawg(split).where(type=host, fold=fold).one_of_each_patient().some(COHORT, seed)
            genomes = genomes.suffixed(f" {signature}")
            scored = genomes.some(SCORED, seed).samples
            means = np.outer(judge.cosmic.loc[genomes.counts.index, signature], planting.share * genomes.counts.sum())
            added = np.random.default_rng(seed).poisson(means) * (planting.in_all | genomes.samples.isin(scored))
            cohorts.append((signature, genomes.with_counts(genomes.counts + added), scored))
    return cohorts


def _found(judge: Judge, tool: Tool, split: int) -> pd.DataFrame:
    """A row for each planted genome, under its signature's name, and a column for each planting."""
    found, alone_at = {}, {}
    for name, planting in PLANTINGS.items():
        cohorts = _cohorts(judge, split, planting)
        if not tool.is_alone:
            calls = pd.concat(judge.fit(tool, genomes).calls for _, genomes, _ in cohorts)
        elif (calls := alone_at.get(planting.share)) is None:
            together = joined([genomes.only(scored) for _, genomes, scored in cohorts])
            calls = alone_at[planting.share] = judge.fit(tool, together).calls
        found[name] = pd.concat(
            calls.loc[scored, signature].set_axis([signature] * SCORED) for signature, _, scored in cohorts
        )
    return pd.DataFrame(found)


def print_experiments(judge: Judge) -> None:
    """A cause's treated cells and the controls are one cohort, and no tool is told which are which."""
    heading("Cultured cells, which have no tissue: the cause is found in the treated; in the controls", "Tool", *CAUSES)
    for tool in judge.tools:
        row(judge.name(tool), *(_found_in_cells(judge, tool, cause) for cause in CAUSES.values()))


def _found_in_cells(judge: Judge, tool: Tool, cause: Cause) -> str:
    cells, sheet = experiment(cause.experiment)
    is_treated = sheet[cause.column] == cause.treatment
    is_control = sheet["is_control"] == 1 if "is_control" in sheet else ~is_treated
    fit = judge.fit(tool, cells.only(cells.samples[is_treated | is_control]))
    calls = (fit.has(cause.signatures, among) for among in (is_treated, is_control))
    return "; ".join(f"{called.sum()} of {len(called)}" for called in calls)
