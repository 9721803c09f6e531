"""The cohort and the counted calls, as one job hands them to the next."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.storage.archives import read_archive, write_archive
from starkmeans.storage.atomic import StrPath, read_json, write_json


def write_cohort(cohort: Cohort, warnings: list[str], checksums: dict[str, str], path: StrPath) -> None:
    table = cohort.samples
    names = {"channels": list(table.index), "samples": list(table.columns), "groups": cohort.groups}
    write_archive(path, "cohort", {**names, "warnings": warnings, "checksums": checksums}, counts=table.to_numpy())


def read_cohort(path: StrPath) -> Cohort:
    header, (counts,) = read_archive(path, "cohort", "counts")
    channels = pd.Index(header["channels"], name="channel")
    return Cohort(pd.DataFrame(counts, channels, header["samples"], copy=False), header["groups"])


def read_cohort_notes(path: StrPath) -> tuple[list[str], dict[str, str]]:
    """The warnings about the input, and its files' checksums."""
    header, _ = read_archive(path, "cohort")
    return header["warnings"], header["checksums"]


def write_counted(samples: list[Any], warnings: list[str], checksums: dict[str, str], path: StrPath) -> None:
    write_json({"samples": list(map(asdict, samples)), "warnings": warnings, "checksums": checksums}, path)


def read_counted(paths: Iterable[StrPath]) -> tuple[list[dict[str, Any]], list[str], dict[str, str]]:
    """The samples, warnings and checksums of several jobs together."""
    parts = list(map(read_json, paths))
    return (
        [sample for part in parts for sample in part["samples"]],
        [warning for part in parts for warning in part["warnings"]],
        {file: checksum for part in parts for file, checksum in part["checksums"].items()},
    )
