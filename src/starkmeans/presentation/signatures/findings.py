"""What a fit or an extraction found, gathered from its tables for the report and the figures."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from starkmeans.errors import how_many
from starkmeans.model.common.method import Record
from starkmeans.model.experiment.wording import VERDICTS
from starkmeans.model.extract.method import UNSETTLED
from starkmeans.model.signatures.atlas.notes import Note, atlas_in_use, atlas_notes, is_shipped
from starkmeans.model.signatures.grounds import Grounds, grounds_of, shown_carriers
from starkmeans.model.signatures.wording import ENOUGH_MUTATIONS, LACKING, SHAPES_AND_PRIORS, TOO_FEW, WELL_EXPLAINED
from starkmeans.presentation.findings import Carriers, carriers
from starkmeans.presentation.palette import PALE_GREY, cluster_colours
from starkmeans.presentation.signatures.grounds import ASSUMED, in_words, is_flat
from starkmeans.presentation.words import describe_signature
from starkmeans.storage.formats import SETS_FORMAT_VERSION
from starkmeans.storage.results import Results

MOST_COLOURS = 20
"""More cannot be told apart in a stack, so the rest share one."""
_MOST_SPECTRA, _WORST_SPECTRA = 24, 8
"""A cohort of up to the first number of samples is shown whole, and of a larger one the second."""
_SIGNIFICANT = 0.05
_WORTH_A_MENTION = 0.3
"""The chance of being there, for a signature that the best fit does without."""
_BOXED = ("The cohort is too small to separate", UNSETTLED)
_SURENESS = {0.99: "almost certain", 0.9: "very likely", 0.7: "likely", 0.3: "uncertain", 0: "unlikely"}


class Verdicts(NamedTuple):
    """Numbers of samples."""

    well_explained: int
    too_few: int
    lacking: int


@dataclass(frozen=True)
class Findings:
    results: Results

    @cached_property
    def activities(self) -> pd.DataFrame:
        """Samples by the signatures to show: all that were found, and then the carried, the largest share first."""
        table = self.results["activities"].drop(columns="group")
        shares = _mean_shares(table).drop(self.new)
        return table[[*self.new, *shares[shares > 0].sort_values(ascending=False, kind="stable").index]]

    @cached_property
    def new(self) -> list[str]:
        """The signatures that an extraction found, or that an experiment's treatments add."""
        return self.results["signature_intervals"]["signature"].unique().tolist() if self.is_extraction else []

    @property
    def is_extraction(self) -> bool:
        return "signature_intervals" in self.results

    @property
    def has_known(self) -> bool:
        return "new_signatures" in self.results.summary

    @cached_property
    def treatments(self) -> pd.DataFrame:
        """Those with a signature first, and then by the mutations that they add."""
        table = self.results["treatments"].sort_values("added", ascending=False, kind="stable")
        return table.sort_values("verdict", key=lambda verdicts: verdicts.map(VERDICTS.index), kind="stable")

    @cached_property
    def absent(self) -> list[str]:
        return [name for name in self.results["signatures"] if name not in self.activities]

    @cached_property
    def colours(self) -> dict[str, str]:
        """Of the signatures that have their own, in the order of `activities`."""
        # A newcomer goes before any known signature.
        is_newcomer = self.activities.columns.isin(self.new) & self.has_known
        largest = (_mean_shares(self.activities) + is_newcomer).nlargest(MOST_COLOURS).index
        names = [name for name in self.activities if name in largest]
        return dict(zip(names, cluster_colours(len(names)), strict=True))

    def colour(self, signature: str) -> str:
        return self.colours.get(signature, PALE_GREY)

    def words(self, signature: str) -> str:
        return describe_signature(self.results["signatures"][signature])

    @cached_property
    def signatures(self) -> pd.DataFrame:
        """For each of `activities`: its `carriers`, their `median` activity, and its mean `share` of a sample."""
        is_carried = self.activities > 0
        medians = self.activities.where(is_carried).median()
        return pd.DataFrame({"carriers": is_carried.sum(), "median": medians, "share": _mean_shares(self.activities)})

    @property
    def has_evidence(self) -> bool:
        """The results of earlier releases have none."""
        return "evidence" in self.results["activity_intervals"]

    @cached_property
    def shown(self) -> dict[str, int]:
        """In how many carriers the mutations showed each signature. With no evidence, all carriers count."""
        if not self.has_evidence:
            return self.signatures["carriers"].to_dict()
        return shown_carriers(self.results["activity_intervals"])

    @property
    def atlas(self) -> Record | None:
        return atlas_in_use(self.results.summary)

    @property
    def atlas_notes(self) -> list[Note]:
        return atlas_notes(self.results.summary)

    @property
    def has_shipped_atlas(self) -> bool:
        return is_shipped(self.results.summary)

    @property
    def has_tissue_shapes(self) -> bool:
        return self.atlas is not None and self.atlas["used"] == SHAPES_AND_PRIORS

    @cached_property
    def unusual(self) -> pd.DataFrame:
        """The rows of unusual.tsv, the most mutations first. Only a fit of known signatures writes that table."""
        if "unusual" not in self.results:
            return pd.DataFrame(columns=["sample", "signature", "tissue"])
        return self.results["unusual"].sort_values("activity", ascending=False, kind="stable")

    @cached_property
    def doubts(self) -> dict[str, str]:
        """Of the extracted signatures that have any."""
        doubts = self.results["treatments" if "treatments" in self.results else "occurrence"]["doubts"]
        doubts = doubts.reindex(self.new).dropna()
        return doubts[doubts != ""].to_dict()

    @cached_property
    def other_warnings(self) -> list[str]:
        """Without those that an extraction's page has boxes for."""
        return [one for one in dict.fromkeys(self.results.summary["warnings"]) if not one.startswith(_BOXED)]

    def likeness(self, signature: str) -> str:
        """What the reference signatures make of an extracted one."""
        table = self.results["decomposition"]
        rows = table[table["signature"] == signature].sort_values("share", ascending=False, kind="stable")
        first = rows.iloc[0]
        if first["verdict"] == "matched":
            return f"like {first['reference']} (cosine {first['cosine']:.3f})"
        if first["verdict"] == "decomposed":
            parts = " + ".join(f"{row.share:.0%} {row.reference}" for row in rows.itertuples())
            return f"{parts} (cosine {first['cosine']:.3f})"
        return f"unexplained (nearest: {first['reference']}, cosine {first['cosine']:.3f})"

    @cached_property
    def highest(self) -> Carriers:
        return carriers(self.activities.assign(group=self.results["activities"]["group"]))

    def verdicts(self, table: str = "sample_fit") -> Verdicts:
        counts = self.results[table]["verdict"].value_counts()
        return Verdicts(*(int(counts.get(verdict, 0)) for verdict in (WELL_EXPLAINED, TOO_FEW, LACKING)))

    @cached_property
    def worst(self) -> pd.DataFrame:
        """The samples that hold something unexplained, the worst first."""
        table = self.results["sample_fit"]
        return worst_first(table[table["verdict"] == LACKING])

    @property
    def shows_all_samples(self) -> bool:
        return len(self.activities) <= _MOST_SPECTRA

    @cached_property
    def shown_samples(self) -> pd.DataFrame:
        """The rows of sample_fit.tsv whose spectra are drawn."""
        table = self.results["sample_fit"].query("mutations > 0")
        return table if self.shows_all_samples else worst_first(table)[:_WORST_SPECTRA]

    def of_sample(self, sample: str) -> pd.DataFrame:
        """Its intervals, with what the report says of each: first of its signatures, then of those it might hold."""
        rows = self._intervals_of(sample)
        rows = rows[(rows["activity"] > 0) | (rows["present"] >= _WORTH_A_MENTION)]
        rows = rows.sort_values(["activity", "present"], ascending=False, kind="stable")
        total, is_shown = rows["activity"].sum(), rows["grounds"].isin([Grounds.SHOWN, ""])
        tissues = self.unusual[self.unusual["sample"] == sample].set_index("signature")["tissue"]
        are_flat = np.array([is_flat(self.results["signatures"][name]) for name in rows["signature"]], np.bool_)
        return rows.assign(
            share=rows["activity"] / total,
            sureness=rows["present"].map(sureness),
            is_shown=is_shown,
            is_assumed=rows["grounds"].isin(ASSUMED),
            # With few mutations, no shape would have been shown.
            is_too_flat=~is_shown & are_flat & (total >= ENOUGH_MUTATIONS),
            unusual_in=[tissues.get(name, "") for name in rows["signature"]],
        )

    def absent_by_grounds(self, sample: str) -> dict[str, list[str]]:
        """The signatures that it does not carry, under the words for why."""
        rows = self._intervals_of(sample).query("activity == 0")
        names = {self.in_words(one): rows.loc[rows["grounds"] == one, "signature"].tolist() for one in Grounds}
        return {words: some for words, some in names.items() if some}

    def in_words(self, grounds: str) -> str:
        has_other_sets = self.results.method == "fit" and self.results.summary["format_version"] == SETS_FORMAT_VERSION
        return in_words(grounds, self.atlas is not None and not self.atlas["averaged"], has_other_sets)

    def _intervals_of(self, sample: str) -> pd.DataFrame:
        table = self.results["activity_intervals"]
        rows = table[table["sample"] == sample]
        return rows.assign(grounds=grounds_of(rows) if self.has_evidence else "")

    @cached_property
    def differences(self) -> pd.DataFrame | None:
        """The significant rows of prevalence.tsv, surest first, with the prevalence `elsewhere`. None if untested."""
        table = self.results["prevalence"]
        if table["q_value"].isna().all():
            return None
        others = table.groupby("signature")[["carriers", "samples"]].transform("sum") - table[["carriers", "samples"]]
        table = table.assign(elsewhere=others["carriers"] / others["samples"])
        return table[table["q_value"] < _SIGNIFICANT].sort_values("q_value", kind="stable")

    def caption(self, signature: str) -> list[str]:
        """What stands over its spectrum, after its name."""
        carried = how_many(self.signatures.loc[signature, "carriers"], "carrier")
        if signature not in self.new:
            return [self.words(signature), *([carried] if len(self.activities) > 1 else [])]
        doubts = [f"doubtful: {self.doubts[signature]}"] if signature in self.doubts else []
        kind = self.likeness(signature) if "decomposition" in self.results else self.words(signature)
        if "treatments" in self.results:
            return [kind, *doubts]
        return [carried, f"in {self.results['occurrence'].loc[signature, 'occurrence']:.0%} of runs", *doubts, kind]


def worst_first(sample_fit: pd.DataFrame) -> pd.DataFrame:
    """By verdict, and then by how far the cosine falls short. The cosine alone would only find the thinnest samples."""
    table = sample_fit.sort_index()
    verdicts = table["verdict"].map({LACKING: 0, WELL_EXPLAINED: 1, TOO_FEW: 2})
    return table.iloc[np.lexsort((table["cosine"] - table["expected_cosine"], verdicts))]


def sureness(present: float) -> str:
    return next(words for least, words in _SURENESS.items() if present >= least)


def _mean_shares(activities: pd.DataFrame) -> pd.Series:
    """Each sample counts alike, so that no hypermutator speaks for the cohort."""
    return activities.div(activities.sum(axis="columns"), axis="index").mean()
