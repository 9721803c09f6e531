"""A fitted model as plain JSON."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from starkmeans.errors import InputError
from starkmeans.model.denoise import Matrix
from starkmeans.model.weights import Factors, Variant
from starkmeans.storage.atomic import StrPath, read_json, write_json
from starkmeans.storage.formats import FORMAT_VERSION, check_version

_KIND = "starkmeans model"
_OUTCOME = ("erank", "clusters_target", "runs", "settled", "p_value", "share")


@dataclass(frozen=True)
class FittedModel:
    counts: pd.DataFrame  # channels by the groups that it was fitted to
    factors: Factors
    confidence: Matrix
    outcome: dict[str, Any]  # at least the keys in `_OUTCOME`, as in summary.json


def write_model(model: FittedModel, path: StrPath) -> None:
    factors = model.factors
    content = {
        "kind": _KIND,
        "format_version": FORMAT_VERSION,
        **{key: model.outcome[key] for key in _OUTCOME},
        **factors.variant._asdict(),
        "channels": list(model.counts.index),
        "clusters": (factors.labels + 1).tolist(),
        "confidence": model.confidence.tolist(),
        "weights": factors.weights.tolist(),
        "mean_weights": factors.mean_weights.tolist(),
        "scales": factors.scales.tolist(),
        "counts": {group: column.tolist() for group, column in model.counts.items()},
    }
    write_json(content, path)


def read_model(path: StrPath) -> FittedModel:
    try:
        content = read_json(path)
        if content["kind"] != _KIND:
            raise ValueError(content["kind"])
        check_version(content, path)
        return _model_of(content)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Give the path of a model.json.") from None
    except (KeyError, TypeError, ValueError):
        raise InputError(f"{path}: damaged, or not a starkmeans model. Give a model.json as it was saved.") from None


def _model_of(content: dict[str, Any]) -> FittedModel:
    counts = pd.DataFrame(content["counts"], pd.Index(content["channels"], name="channel"))
    labels = np.array(content["clusters"], np.int64) - 1
    per_channel = np.array([content[key] for key in ("weights", "mean_weights", "confidence")], np.float64)
    scales = np.array(content["scales"], np.float64)
    is_whole = per_channel.shape == (3, len(counts)) and labels.shape == (len(counts),)
    if not (is_whole and np.isfinite(per_channel).all() and set(labels) == set(range(len(scales)))):
        raise ValueError("the parts do not fit together")
    factors = Factors(Variant(content["mean"], content["normalized"]), labels, per_channel[0], per_channel[1], scales)
    return FittedModel(counts, factors, per_channel[2], {key: content[key] for key in _OUTCOME})
