"""What an extraction stores: its shards of runs, and its model as plain JSON."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from starkmeans.errors import InputError
from starkmeans.model.extract.runs import Run
from starkmeans.names import NO_ATLAS, SHIPPED_ATLAS
from starkmeans.storage.archives import read_archive, write_archive
from starkmeans.storage.atomic import StrPath, write_json
from starkmeans.storage.formats import NEWCOMERS_FORMAT_VERSION, SIGNATURE_FORMAT_VERSION
from starkmeans.storage.models import MODEL_KIND, as_columns, opened_model
from starkmeans.storage.shards import AGAIN, Runs
from starkmeans.storage.tables import SIGPROFILER_HEADING

_SHARD_KIND = "shard of an extraction"
_OUTCOME = ("clusters_target", "runs", "settled", "agreement")


@dataclass(frozen=True)
class ExtractionShard(Runs):
    found: list[Run]


class Extracted(NamedTuple):
    signatures: pd.DataFrame  # channels by signatures
    occurrence: pd.Series
    outcome: dict[str, Any]  # how the search ended, as in summary.json
    activities: pd.DataFrame | None = None  # the merge hands on a model that has none yet
    given: tuple[str, ...] = ()  # the signatures that were not found, but known or the controls' background
    atlas: str = NO_ATLAS  # as the setting names the one that known signatures are fitted under
    format_version: int = NEWCOMERS_FORMAT_VERSION  # a model that is saved again keeps its own, and so its scores

    @classmethod
    def of(
        cls, signatures: pd.DataFrame, occurrence: pd.Series, outcome: dict[str, Any], atlas: StrPath | None
    ) -> "Extracted":
        """`occurrence` is that of the found signatures. Every run holds the others."""
        given = tuple(signatures.columns.drop(occurrence.index))
        shares = occurrence.reindex(signatures.columns.rename("signature"), fill_value=1.0)
        atlas = atlas if atlas in (SHIPPED_ATLAS, NO_ATLAS, None) else Path(atlas).absolute()
        return cls(signatures, shares, outcome, None, given, str(atlas or NO_ATLAS))

    @classmethod
    def of_experiment(cls, signatures: pd.DataFrame, added: pd.Index) -> "Extracted":
        """An experiment has no search."""
        outcome = {"clusters_target": None, "runs": 0, "settled": True, "agreement": 1.0}
        return cls.of(signatures, pd.Series(1.0, added, name="occurrence"), outcome, None)

    @property
    def found(self) -> pd.DataFrame:
        return self.signatures.drop(columns=list(self.given))


def write_extraction_shard(shard: ExtractionShard, path: StrPath) -> None:
    header = {
        "format_version": SIGNATURE_FORMAT_VERSION,
        "start": shard.runs.start,
        "stop": shard.runs.stop,
        "digest": shard.digest,
    }
    signatures, costs = zip(*shard.found, strict=True)
    arrays = {"signatures": np.concatenate(signatures), "sizes": list(map(len, signatures)), "costs": costs}
    write_archive(path, _SHARD_KIND, header, **arrays)


def read_extraction_shard(path: StrPath) -> ExtractionShard:
    header, (signatures, sizes, costs) = read_archive(path, _SHARD_KIND, "signatures", "sizes", "costs")
    runs = range(header["start"], header["stop"])
    if not (len(runs) == len(sizes) == len(costs) and sizes.sum() == len(signatures)):
        raise InputError(f"{path}: truncated shard, which lacks some of its {len(runs)} runs. {AGAIN}")
    found = map(Run, np.split(signatures, np.cumsum(sizes)[:-1]), costs.tolist())
    return ExtractionShard(runs, header["digest"], list(found))


def write_extracted(model: Extracted, path: StrPath) -> None:
    content = {
        "kind": MODEL_KIND,
        "format_version": model.format_version,
        "method": "extract",
        **{key: model.outcome[key] for key in _OUTCOME},
        "channels": list(model.signatures.index),
        "signatures": as_columns(model.signatures),
        "occurrence": model.occurrence.tolist(),
    }
    if model.given:
        content |= {"given": list(model.given), "atlas": model.atlas}
    if model.activities is not None:
        content["activities"] = as_columns(model.activities.reset_index())
    write_json(content, path)


def read_extracted(path: StrPath) -> Extracted:
    with opened_model(path, ["extract"], "ClusterModel") as content:
        channels = pd.Index(content["channels"], name=SIGPROFILER_HEADING)
        signatures = pd.DataFrame(content["signatures"], channels, dtype=np.float64)
        if signatures.empty or not ((signatures >= 0).all(axis=None) and np.allclose(signatures.sum(), 1)):
            raise ValueError("these are no signatures")
        occurrence = pd.Series(content["occurrence"], signatures.columns.rename("signature"), np.float64, "occurrence")
        activities = None
        if "activities" in content:
            activities = pd.DataFrame(content["activities"]).set_index("sample")[list(signatures)]
        given, atlas = tuple(signatures[content.get("given", [])]), str(content.get("atlas", NO_ATLAS))
        outcome = {key: content[key] for key in _OUTCOME}
        return Extracted(signatures, occurrence, outcome, activities, given, atlas, content["format_version"])
