"""The ways in which version 1.2.0 was seen to go wrong on real genomes. A part of tumours.py."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control, mannwhitneyu
from tumours_data import joined, labels, pcawg
from tumours_tables import SURE, Figure, cell
from tumours_thinning import contradicted, sure_and_confirmed
from tumours_tools import Judge, Tool, pcawg_fit

from timing import heading, row

Rows = Iterator[tuple[str, Figure]]

LARGE_TYPES = "Breast-AdenoCA", "CNS-Medullo", "Kidney-RCC", "Liver-HCC", "Panc-AdenoCA", "Prost-AdenoCA"
"""Each has 60 patients in a fold."""


def print_faults(judge: Judge) -> None:
    tools = [tool for tool in judge.tools if tool.is_starkmeans and not tool.is_alone]
    if not tools:
        print("\n`faults` is left out, as it is for starkmeans in a cohort.")
        return
    heading("Faults of version 1.2.0, on PCAWG's genomes", "Fault", *map(judge.name, tools))
    faults = _cohort, _random_groups, _halves, _one_more, _two_regions, _three_mutations, _too_few_offered, _lone_fits
    for fault in faults:
        columns = [dict(fault(judge, tool)) for tool in tools]
        for name in columns[0]:
            row(name, *(cell([column[name]]) for column in columns))


def _cohort(judge: Judge, tool: Tool) -> Rows:
    fit, types, hrd = pcawg_fit(judge, tool, 0), pcawg().sheet["type"], labels("pcawg")["hrd"]
    yield "SBS3 in renal cell cancers", fit.has("SBS3", types == "Kidney-RCC")
    yield "SBS10c in pancreatic adenocarcinomas", fit.has("SBS10c", types == "Panc-AdenoCA")
    yield "No SBS1 in liver cancers", ~fit.has("SBS1", types == "Liver-HCC")
    yield "No SBS3 in breast cancers with an HRD genotype", ~fit.has("SBS3", types.str.match("Breast") & (hrd == 1))


def _random_groups(judge: Judge, tool: Tool) -> Rows:
    differ = []
    for cancer_type in LARGE_TYPES:
        for seed in range(5):
            genomes = pcawg().where(type=cancer_type, fold=seed % 2).one_of_each_patient().some(60, seed)
            is_first = np.random.default_rng(seed).permutation(60) < 30
            grouped = replace(genomes, sheet=genomes.sheet.assign(group=np.where(is_first, "A", "B")))
            activities = judge.fit(tool, grouped).activities
            activities = activities.loc[:, activities.any()]
            p_values = mannwhitneyu(activities[is_first], activities[~is_first]).pvalue
            differ.append(false_discovery_control(p_values).min() < 0.05)
    yield "60 genomes of a type in two random groups: an activity differs, at an FDR of 5%", np.array(differ)


def _halves(judge: Judge, tool: Tool) -> Rows:
    first, second = (judge.fit(tool, half, "present") for half in pcawg().where(type="Kidney-RCC").halves())
    yield "Kidneys in two halves: SBS5 is called in only one", first.has("SBS5") != second.has("SBS5")
    yield "… sure calls that the other half is sure are absent", contradicted(replace(first, other=second))


def _one_more(judge: Judge, tool: Tool) -> Rows:
    genomes = pcawg().where(fold=0).one_of_each_patient()
    cohort = genomes.some(500)
    before, changed = judge.fit(tool, cohort).calls, []
    for sample in genomes.some(503).samples.difference(cohort.samples):
        after = judge.fit(tool, genomes.only([*cohort.samples, sample])).calls
        changed.append((after.loc[cohort.samples] != before).any(axis=1).sum())
    yield "A 501st genome is added, three times: others whose signatures change", ", ".join(map(str, changed))


def _two_regions(judge: Judge, tool: Tool) -> Rows:
    """Two regions share 70% of a real genome's mutations, and each has half of the rest."""
    genomes = pcawg().where(type="Eso-AdenoCA").some(20)
    trunk = genomes.thinned(0.7).counts
    branches = genomes.with_counts(genomes.counts - trunk).halves()
    first, second = (genomes.with_counts(trunk + branch.counts) for branch in branches)
    signatures = ["SBS17b", "SBS18"]
    by_itself = judge.fit(replace(tool, is_alone=True), first).calls[signatures].to_numpy()
    pairs = [joined([first.only([sample]), second.only([sample]).suffixed(" again")]) for sample in genomes.samples]
    for words, hidden in (("marked as one patient's", []), ("not marked", ["patient"])):
        fits = (judge.fit(tool, replace(pair, sheet=pair.sheet.drop(columns=hidden))) for pair in pairs)
        together = np.array([fit.calls[signatures].iloc[0] for fit in fits])
        yield f"Two regions, {words}: SBS17b and SBS18 of one alone are lost", ~together[by_itself]


def _three_mutations(judge: Judge, tool: Tool) -> Rows:
    genomes, random = pcawg().some(500), np.random.default_rng(0)
    drawn = [random.multivariate_hypergeometric(sample, 3) for sample in genomes.counts.to_numpy(int).T]
    fit = judge.fit(tool, genomes.with_counts(np.transpose(drawn)), "present")
    confirmed = sure_and_confirmed(replace(fit, other=pcawg_fit(judge, tool, 0)))
    yield f"Three mutations of a genome: calls with `present` ≥ {SURE} that the whole genome's fit has", confirmed
    yield "… SBS15, SBS32 or SBS88", fit.has("SBS15|SBS32|SBS88")
    yield "… SBS1", fit.has("SBS1")


def _too_few_offered(judge: Judge, tool: Tool) -> Rows:
    judged = judge.fit(tool, pcawg().some(300), "sample_fit", offered=["SBS1", "SBS5"]).sample_fit
    is_explained = judged["verdict"] == "well explained"
    yield "Offered only SBS1 and SBS5: well explained", is_explained
    yield "… at a cosine under 0.9", is_explained & (judged["cosine"] < 0.9)


def _lone_fits(judge: Judge, tool: Tool) -> Rows:
    tool, melanomas = replace(tool, is_alone=True), pcawg().where(type="Skin-Melanoma")
    highest = judge.fit(tool, melanomas, "high", offered=["SBS7a", "SBS7b"]).high.max(axis=1)
    reach = (highest / melanomas.counts.sum()).max()
    yield "Melanomas alone, offered SBS7a and SBS7b: the highest interval's end, over the sample's total", reach

    fit = judge.fit(tool, pcawg().where(type="Breast-AdenoCA"), "present")
    of_largest = pd.Series(
        fit.present.to_numpy()[np.arange(len(fit.samples)), fit.activities.to_numpy().argmax(axis=1)]
    )
    yield "Breast cancers alone: the largest activity has `present` under 0.5", of_largest < 0.5
    yield f"… an absent signature has {SURE} or more", (~fit.calls & (fit.present >= SURE)).any(axis=1)
