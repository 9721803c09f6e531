"""The figures of docs/associations.md: what `associate` finds in real tumours, and how often it is wrong.

    python benchmarks/associations.py COSMIC_v3.4_SBS_GRCh37.txt [known] [shuffled] [intervals]

It needs STARKMEANS_PUBLIC_DATA. Every figure is a mean over five seeds. The baseline is a t-test of the same
logarithms, which knows of no tissues or patients.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats
from tumours_data import labels, pcawg, tcga

from starkmeans import associate, fit_signatures, read_signatures

SEEDS = range(5)
KNOWN = [("age", "SBS1"), ("age", "SBS5"), ("ever_smoker", "SBS4")]


class Study(NamedTuple):
    activities: pd.DataFrame
    sheet: pd.DataFrame  # `tissue`, `patient` and the labels

    def only(self, samples: pd.Index) -> "Study":
        return Study(self.activities.loc[samples], self.sheet.loc[samples])

    def some(self, n_samples: int, rng: np.random.Generator) -> "Study":
        return self.only(self.sheet.sample(n_samples, random_state=rng).index)

    def of(self, *tissues: str) -> "Study":
        return self.only(self.sheet.index[self.sheet["tissue"].str.startswith(tissues)])

    def repeated(self, times: int | np.ndarray, rng: np.random.Generator, noise: float = 0) -> "Study":
        """Several samples of each patient. With `noise`, they differ in amounts and each lacks some signatures."""
        activities, sheet = (table.loc[table.index.repeat(times)] for table in self)
        if noise:
            factors = rng.lognormal(0, noise, activities.shape) * (rng.random(activities.shape) > 0.1)
            activities = (activities * factors).round()
        names = [f"s{number}" for number in range(len(sheet))]
        return Study(activities.set_axis(names), sheet.set_axis(names))


@cache
def study(name: str) -> Study:
    tumours = {"pcawg": pcawg, "tcga": tcga}[name]()
    given = {"tissue": tumours.sheet["tissue"], "patients": tumours.sheet["patient"], "assay": tumours.assay}
    activities = fit_signatures(tumours.counts, read_signatures(sys.argv[1]), **given).activities
    sheet = tumours.sheet[["tissue", "patient"]].join(labels(name)[["age", "sex", "ever_smoker"]])
    return Study(activities, sheet).only(activities.index[activities.any(axis="columns")])


def tested(one: Study, covariates: pd.DataFrame) -> pd.DataFrame:
    """Our table, with the baseline's p-value and interval for each of its rows."""
    table = associate(one.activities, covariates, one.sheet["patient"], tissue=one.sheet["tissue"])
    logs, plain = np.log2(1 + one.activities), []
    for (name, level, reference), rows in table.groupby(["covariate", "level", "reference"], sort=False):
        x = covariates[name].dropna()
        if level and x.dtype.kind not in "fi":
            x = x[x.isin([level, reference])] == level
        lines = stats.linregress(x.to_numpy(float)[:, None], logs.loc[x.index, rows["signature"]].to_numpy(), axis=0)
        plain += zip(lines.pvalue, lines.slope, stats.t.isf(0.025, len(x) - 2) * lines.stderr, strict=True)
    return table.join(pd.DataFrame(plain, columns=["plain_p", "plain_effect", "plain_margin"], dtype=float))


def known() -> pd.DataFrame:
    """The share of cohorts in which each known association has a positive effect and a q-value under 0.05."""
    cohorts: dict[str, Callable[[np.random.Generator], Study]] = {
        "PCAWG": lambda rng: study("pcawg"),
        "TCGA": lambda rng: study("tcga"),
        "PCAWG, 200 with both labels": lambda rng: labelled(study("pcawg")).some(200, rng),
        "TCGA, 200 with both labels": lambda rng: labelled(study("tcga")).some(200, rng),
        "TCGA, 100 lung adenocarcinomas": lambda rng: labelled(study("tcga").of("LUAD")).some(100, rng),
        "TCGA, 30 lung adenocarcinomas": lambda rng: labelled(study("tcga").of("LUAD")).some(30, rng),
    }
    rows = []
    for name, draw in cohorts.items():
        # A whole study is the same for every seed.
        for seed in SEEDS if "," in name else [0]:
            one = draw(np.random.default_rng(seed))
            table = tested(one, one.sheet[["age", "ever_smoker"]]).set_index(["covariate", "signature"])
            table["found"] = (table["q_value"] < 0.05) & (table["effect"] > 0)
            table["plain_found"] = (stats.false_discovery_control(table["plain_p"]) < 0.05) & (
                table["plain_effect"] > 0
            )
            table = table.reindex(KNOWN).fillna({"found": False, "plain_found": False})
            rows.append(
                table[["effect", "low", "high", "q_value", "found", "plain_found"]].astype(float).assign(cohort=name)
            )
    return pd.concat(rows).groupby(["cohort", "covariate", "signature"], sort=False).mean()


def labelled(one: Study) -> Study:
    return one.only(one.sheet.dropna(subset=["age", "ever_smoker"]).index)


def null_covariates(one: Study, rng: np.random.Generator, by: str) -> pd.DataFrame:
    """Real ages and sexes shuffled within each cancer type, and three made-up columns, `by` patient or sample."""
    units = one.sheet["patient"] if by == "patient" else one.sheet.index.to_series()
    sheet = one.sheet[~units.duplicated()].set_axis(units.unique())
    table = sheet.groupby("tissue")[["age", "sex"]].transform(lambda column: rng.permutation(column.to_numpy()))
    table["dose"] = rng.lognormal(0, 1.5, len(table))
    table["rare"] = rng.permutation(np.arange(len(table)) < max(3, len(table) // 20)).astype(int)
    table["stage"] = rng.choice(["I", "II", "III", "IV"], len(table), p=[0.5, 0.25, 0.15, 0.1])
    return table.loc[units].set_axis(units.index)


def null_cohorts() -> Iterator[tuple[str, int, str, Callable[[np.random.Generator], Study]]]:
    """Each with its number of shuffles for a seed, and what is shuffled."""
    genomes, exomes = study("pcawg"), study("tcga")
    breast, mixed = genomes.of("Breast"), genomes.of("Breast", "Skin", "Liver", "CNS-Medullo")
    yield "PCAWG", 2, "patient", lambda rng: genomes
    yield "PCAWG, by sample", 2, "sample", lambda rng: genomes
    yield "200 genomes of any tissue", 6, "patient", lambda rng: genomes.some(200, rng)
    yield "60 genomes of 4 tissues", 12, "patient", lambda rng: mixed.some(60, rng)
    yield "20 breast genomes", 30, "patient", lambda rng: breast.some(20, rng)
    yield "200 exomes of any tissue", 6, "patient", lambda rng: exomes.some(200, rng)
    yield "30 colon exomes", 30, "patient", lambda rng: exomes.of("COAD").some(30, rng)
    for by in ("patient", "sample"):
        yield f"40 patients, 5 copies each, by {by}", 12, by, lambda rng: mixed.some(40, rng).repeated(5, rng)
        yield (
            f"40 patients, 1 to 6 samples, by {by}",
            12,
            by,
            lambda rng: mixed.some(40, rng).repeated(rng.choice([1, 1, 2, 6], 40), rng, noise=0.5),
        )
    yield "12 patients, 4 samples, by sample", 20, "sample", lambda rng: breast.some(12, rng).repeated(4, rng, 0.5)


def shuffled() -> pd.DataFrame:
    """Percentages of the p-values under a threshold, and of the tables that have any q-value under 0.05."""
    rows = {}
    for name, repeats, by, draw in null_cohorts():
        tables = []
        for rng in map(np.random.default_rng, SEEDS):
            tables += [tested(one := draw(rng), null_covariates(one, rng, by)) for _ in range(repeats)]
        table = pd.concat(tables)
        by_covariate = 100 * (table["p_value"] < 0.05).groupby(table["covariate"]).mean()
        rows[name] = {"tests": len(table), "least": by_covariate.min(), "most": by_covariate.max()}
        for column in ("p_value", "plain_p"):
            rows[name] |= {f"{column} < {limit}": 100 * (table[column] < limit).mean() for limit in (0.05, 0.001)}
            has_any = [stats.false_discovery_control(one[column]).min() < 0.05 for one in tables]
            rows[name][f"{column}: any q"] = 100 * np.mean(has_any)
    return pd.DataFrame(rows).T


def intervals() -> pd.DataFrame:
    """How often the 95% interval holds the true effect, when one level has four times the mutations."""
    breast, rows = study("pcawg").of("Breast"), {}
    for n_samples, n_exposed in ((20, 10), (100, 50), (100, 10)):
        tables = []
        for rng in map(np.random.default_rng, SEEDS):
            for _ in range(20):
                one = breast.some(n_samples, rng)
                exposed = pd.Series(np.arange(n_samples) < n_exposed, one.sheet.index, int, "exposed")
                one = one._replace(activities=one.activities.mul(4**exposed, axis="index"))
                tables.append(tested(one, exposed.to_frame()))
        table = pd.concat(tables)
        true = table["signature"].map((np.log2(1 + 4 * breast.activities) - np.log2(1 + breast.activities)).mean())
        rows[f"{n_exposed} of {n_samples}"] = {
            "covered": 100 * true.between(table["low"], table["high"]).mean(),
            "plain_covered": 100 * ((true - table["plain_effect"]).abs() <= table["plain_margin"]).mean(),
            "found": 100 * (table["p_value"] < 0.05).mean(),
            "plain_found": 100 * (table["plain_p"] < 0.05).mean(),
        }
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    warnings.simplefilter("ignore")
    for part in (known, shuffled, intervals):
        if part.__name__ in (sys.argv[2:] or [part.__name__]):
            print(part.__doc__, part().to_string(float_format="{:.3g}".format), sep="\n", end="\n\n", flush=True)
