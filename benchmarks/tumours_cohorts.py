"""Real cohorts, against indels, genotypes and habits that the fit did not see. A part of tumours.py."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.metrics import average_precision_score, roc_auc_score
from tumours_data import Tumours, by_indels, labels, never_smokers, not_in_pcawg, other_genomes, pcawg, tcga
from tumours_tables import ABSURD, MISMATCH_REPAIR, PROOFREADING, Figure, Fit, implausible, print_scores
from tumours_tools import OURS, PEER, Judge, Tool, pcawg_fit

PEER_EXOMES = 3000
LEAST_FOR_AGE = 15
"""Smaller cancer types are left out of the correlation."""


class Burden(Fit):
    """The baseline that scores every tumour by its number of mutations, whatever is asked."""

    def summed(self, signatures: str) -> pd.Series:
        return self.activities.sum(axis=1)

    share = summed


def print_pcawg(judge: Judge) -> None:
    genomes, indels, known = pcawg(), by_indels(), labels("pcawg")
    types, totals = genomes.sheet["type"], genomes.counts.sum()
    fits = {
        judge.name(tool): [pcawg_fit(judge, tool, split) for split in range(judge.n_splits if tool.is_default else 1)]
        for tool in judge.tools
    }
    print_scores(
        f"PCAWG against its indels. With atlas and tissue, ours are means over {judge.n_splits} splits into two folds",
        fits,
        {
            "SBS3 in the HRD": lambda fit: fit.has("SBS3", indels["hrd"]),
            "… in those that are not": lambda fit: fit.has("SBS3", indels["not_hrd"]),
            "Mismatch signatures in the MSI": lambda fit: fit.has(MISMATCH_REPAIR, indels["msi"]),
            "… in the stable": lambda fit: fit.has(MISMATCH_REPAIR, indels["not_msi"]),
            "An implausible call": lambda fit: implausible(fit, types, totals).any(axis=1),
            "Signatures a genome": lambda fit: fit.calls.sum(axis=1).mean(),
        },
    )
    print_scores("PCAWG's implausible calls", fits, _each_rule(genomes))

    is_smoked_on, smoked = types.str.match("Lung|Head"), known["ever_smoker"]
    print_scores(
        "PCAWG against genotypes, smoking and age",
        fits,
        {
            "SBS3 with an HRD genotype": lambda fit: fit.has("SBS3", known["hrd"] == 1),
            "… without": lambda fit: fit.has("SBS3", known["hrd"] == 0),
            "AUC of its share": lambda fit: _score(roc_auc_score, known["hrd"], fit.share("SBS3")),
            "SBS4 in smokers' lung, head and neck": lambda fit: fit.has("SBS4", is_smoked_on & (smoked == 1)),
            "… in never-smokers'": lambda fit: fit.has("SBS4", is_smoked_on & (smoked == 0)),
            "… in any tumour of a never-smoker": lambda fit: fit.has("SBS4", smoked == 0),
            "SBS1 + SBS5 with age, Spearman within types": lambda fit: _with_age(fit.summed("SBS1|SBS5")),
        },
    )
    print(f"\nThe burden alone has {_with_age(totals):.3f} with age.")


def _each_rule(genomes: Tumours) -> dict[str, Callable[[Fit], Figure]]:
    types, totals = genomes.sheet["type"], genomes.counts.sum()
    measures = {name: lambda fit, name=name: implausible(fit, types, totals)[name] for name in ABSURD}
    return measures | {"Any of these": lambda fit: implausible(fit, types, totals).any(axis=1)}


def _score(measure: Callable[..., float], truth: pd.Series, scores: pd.Series) -> float | None:
    truth = truth[scores.index].dropna()
    return measure(truth, scores[truth.index]) if truth.nunique() == 2 else None


def _with_age(activity: pd.Series) -> float | None:
    """The mean over the cancer types, weighted by their patients. An activity that never varies has 0."""
    table = pcawg().one_of_each_patient().sheet.assign(age=labels("pcawg")["age"], activity=activity).dropna()
    types = [part for _, part in table.groupby("type") if len(part) >= LEAST_FOR_AGE]
    correlations = np.nan_to_num([part["age"].corr(part["activity"], method="spearman") for part in types])
    return np.average(correlations, weights=[len(part) for part in types]) if types else None


def print_other_pipelines(judge: Judge) -> None:
    studies = {
        "Genomes from other studies": (other_genomes(), {}),
        "Never-smokers' lung cancers": (never_smokers(), {"SBS4": lambda fit: fit.has("SBS4")}),
    }
    for name, (published, further) in studies.items():
        genomes = not_in_pcawg(published)
        fits = {judge.name(tool): [judge.fit(tool, judge.share_of(tool, genomes))] for tool in judge.tools}
        title = f"{name}, less {len(published.samples) - len(genomes.samples)} that may be in PCAWG: implausible calls"
        print_scores(title, fits, _each_rule(genomes) | further | {"SBS3": lambda fit: fit.has("SBS3")})


def print_tcga(judge: Judge) -> None:
    known = labels("tcga")
    fits = {judge.name(tool): [_fit_exomes(judge, tool)] for tool in judge.tools}
    fits["The burden alone"] = [Burden(tcga().counts.sum().to_frame())]

    def precision(label: str, scores: pd.Series) -> float | None:
        return _score(average_precision_score, known[label], scores)

    def by_present(fit: Fit) -> float | None:
        return None if fit.present is None else _score(roc_auc_score, known["hrd"], fit.present["SBS3"])

    print_scores(
        "TCGA's exomes, less those in PCAWG: average precision for MSI and POLE, and AUC for HRD",
        fits,
        {
            "MSI by activity": lambda fit: precision("msi", fit.summed(MISMATCH_REPAIR)),
            "… by share": lambda fit: precision("msi", fit.share(MISMATCH_REPAIR)),
            "POLE by activity": lambda fit: precision("pole", fit.summed(PROOFREADING)),
            "… by its share": lambda fit: precision("pole", fit.share(PROOFREADING)),
            "HRD by SBS3's share": lambda fit: _score(roc_auc_score, known["hrd"], fit.share("SBS3")),
            "… by its `present`": by_present,
            "MSI; POLE; HRD tumours": lambda fit: "; ".join(
                f"{n:.0f}" for n in known.loc[fit.samples, ["msi", "pole", "hrd"]].sum()
            ),
        },
    )
    # A prior for each tissue could earn this much without looking at one mutation.
    by_type = known["hrd"][tcga().samples].groupby(tcga().sheet["type"]).transform("mean").dropna()
    print(f"\nEach cancer type's own rate of HRD has an AUC of {_score(roc_auc_score, known['hrd'], by_type):.3f}.")


def _fit_exomes(judge: Judge, tool: Tool) -> Fit:
    # Few exomes have a label of 1, so their subset is larger than the genomes'.
    exomes, n_alone = tcga(), 2 * judge.n_alone
    if tool.program == PEER:
        return judge.fit(tool, exomes.some(PEER_EXOMES))
    if tool.program == OURS and tool.is_alone and tool.is_default and not judge.is_quick:
        # The intervals take most of the time, and an AUC needs only a random part of the tumours that are not HRD.
        is_hrd = labels("tcga")["hrd"][exomes.samples] == 1
        scored = exomes.only(exomes.samples[is_hrd].union(exomes.some(2 * n_alone).samples))
        return replace(judge.fit(tool, exomes), present=judge.fit(tool, scored, "present").present)
    return judge.fit(tool, judge.share_of(tool, exomes, n_alone), "present")
