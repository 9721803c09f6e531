"""A finished results folder."""

import json
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from starkmeans.channels import channel_sets, set_name_or_other
from starkmeans.clustering.tally import Tally
from starkmeans.errors import InputError, suggestion
from starkmeans.storage.atomic import StrPath, read_json
from starkmeans.storage.clusterings import read_tally
from starkmeans.storage.formats import check_version
from starkmeans.storage.tables import read_matrix, read_records

# In these, the first column names the line and the rest are by name too.
_MATRICES = {
    *("bootstrap", "calls", "channel_stability", "cluster_stability", "clusters", "cohort", "conclusions", "counts"),
    *("exposures", "fit", "methods", "new_exposures", "new_fit", "new_sample_exposures", "new_sample_fit"),
    *("nmf_delta", "nmf_signatures", "nmf_spread", "reference_cosine", "reference_delta", "sample_counts", "scales"),
    *("signatures", "fitted_counts", "sample_fit", "occurrence", "repair", "treatments"),
}
# These have several lines for a name, or several names on a line.
_RECORDS = {
    *("activities", "all_exposures", "baselines", "batches", "clusterings", "exposure_intervals", "new_activities"),
    *("paper_comparison", "reference_matches", "survey", "weight_intervals", "weights"),
    *("activity_intervals", "new_activity_intervals", "prevalence", "signature_intervals", "decomposition"),
    *("unusual", "processes", "repair_evidence", "burden", "causes", "associations", "outliers"),
    *("kataegis", "strand_asymmetry", "rainfall"),
}


class Results:
    """The summary and tables of a run, read when first used. `results["fit"]` is tables/fit.tsv as a DataFrame."""

    def __init__(self, files: Iterable[StrPath]) -> None:
        self._paths = list(map(Path, files))
        self._files = {path.stem: path for path in self._paths if not _set_of(path)}
        self._tables: dict[str, pd.DataFrame] = {}

    @property
    def names(self) -> list[str]:
        """The tables that there are. In a run of several channel sets, each set's own are in `sets`."""
        return sorted(name for name, file in self._files.items() if file.suffix == ".tsv")

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            raise KeyError(f"There is no table {name!r}.{suggestion(name, self.names)}")
        if name not in self._tables:
            table = (read_records if name in _RECORDS else read_matrix)(self._files[name])
            self._tables[name] = table.set_index("sample") if name.endswith("activities") else table
        return self._tables[name]

    @cached_property
    def summary(self) -> dict[str, Any]:
        """summary.json."""
        path = self._files["summary"]
        try:
            summary = read_json(path)
            check_version(summary, path)
        except (OSError, KeyError, TypeError, json.JSONDecodeError):
            raise InputError(f"{path}: missing or damaged. Give the `outdir` of a run that has finished.") from None
        return summary

    @cached_property
    def sets(self) -> dict[str, "Results"]:
        """By channel set, the results as a run of that set alone has them. A run of one set is its own only entry."""
        if "sets" not in self.summary:
            return {set_name_or_other(self["counts"].index): self}
        return {name: self._of_set(name) for name in self.summary["sets"]}

    def _of_set(self, name: str) -> "Results":
        part = Results([])
        part._files = {path.stem: path for path in self._paths if _set_of(path) == name}
        part.summary = summary_of_set(self.summary, name)
        return part

    @property
    def method(self) -> str:
        """As the setting names it."""
        return self.summary.get("method", "paper")

    @cached_property
    def tally(self) -> Tally:
        """tables/clusterings.tsv as arrays."""
        return read_tally(self._files["clusterings"])


def summary_of_set(summary: dict[str, Any], name: str) -> dict[str, Any]:
    """From the summary of several channel sets, what a run of this one would have."""
    shared = {key: summary[key] for key in ("format_version", "method", "provenance")}
    return shared | summary["sets"][name]


def read_results(folder: StrPath) -> Results:
    """Open a results folder, of this release or an earlier one. Other files in it are left aside."""
    summary = Path(folder, "summary.json")
    places = ["", *Results([summary]).summary.get("sets", ())]
    tables = (Path(folder, "tables", place, f"{name}.tsv") for place in places for name in _MATRICES | _RECORDS)
    results = Results([summary, *filter(Path.is_file, tables)])
    _ = results.summary
    return results


def _set_of(table: Path) -> str | None:
    """Of a file in tables/SET/."""
    return table.parent.name if table.match("tables/*/*.tsv") and table.parent.name in channel_sets() else None
