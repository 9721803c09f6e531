"""What the report says of kataegis and strand asymmetry."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from starkmeans.channels import SUBSTITUTIONS
from starkmeans.storage.results import Results

_LIKELY = 0.5
"""The least probability for the report to name a cluster's signature or process."""


@dataclass(frozen=True)
class Positions:
    results: Results

    @cached_property
    def clusters(self) -> pd.DataFrame:
        """The largest first. A `signature` or a `process` that is not likely is left empty."""
        table = self.results["kataegis"].sort_values("mutations", ascending=False, kind="stable")
        chances = {"signature": "probability", "process": "process_probability"}
        return table.assign(**{name: table[name].where(table[by] >= _LIKELY, "") for name, by in chances.items()})

    @cached_property
    def by_sample(self) -> pd.DataFrame:
        """Those that have kataegis, with the most clusters first."""
        table = self.clusters.groupby("sample")["mutations"].agg(clusters="size", mutations="sum")
        return table.sort_values(["clusters", "mutations"], ascending=False, kind="stable")

    def causes(self, sample: str | None = None) -> dict[str, int]:
        """How many clusters are likely to be from each process, or else signature."""
        rows = self.clusters if sample is None else self.clusters[self.clusters["sample"] == sample]
        names = rows["process"].where(rows["process"] != "", rows["signature"])
        return names[names != ""].value_counts().to_dict()

    @staticmethod
    def substitutions(cluster: dict[str, Any]) -> str:
        counts = sorted(((cluster[name], name) for name in SUBSTITUTIONS), key=lambda pair: -pair[0])
        return ", ".join(f"{count:,}\N{NO-BREAK SPACE}{name}" for count, name in counts if count)

    def tests(self, of: str) -> pd.DataFrame:
        """`of` is "sample" or "signature"."""
        table = self.results["strand_asymmetry"]
        return table[(table[of] != "") & table["p_value"].notna()]

    def asymmetries(self, of: str) -> pd.DataFrame:
        """The tests that stand out, the surest first, with the `strand` that has more than its share."""
        rows = self.tests(of).sort_values("p_value", kind="stable")
        rows = rows[rows["q_value"] < self.results.summary["strand_asymmetry"]["false_discovery_rate"]]
        is_transcribed = rows["share"] > rows["expected_share"]
        return rows.assign(strand=is_transcribed.map({True: "transcribed", False: "untranscribed"}))

    @property
    def samples_by_substitution(self) -> pd.DataFrame:
        """How many were `tested`, and how many have an excess on each strand."""
        found = self.asymmetries("sample")
        parts = {"tested": self.tests("sample")}
        parts |= {strand: found[found["strand"] == strand] for strand in ("transcribed", "untranscribed")}
        counts = {name: rows["substitution"].value_counts() for name, rows in parts.items()}
        return pd.DataFrame(counts).reindex(SUBSTITUTIONS).fillna(0)

    @property
    def assumes_halves(self) -> bool:
        """Whether any sample was tested without knowing the bases of the two strands."""
        return bool((self.tests("sample")["expected_share"] == 0.5).groupby(self.tests("sample")["sample"]).all().any())
