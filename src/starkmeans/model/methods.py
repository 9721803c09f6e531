"""The registry of methods."""

from collections.abc import Mapping
from typing import Any

from starkmeans.model.clusters.method import ClusterMethod
from starkmeans.model.common.method import Method
from starkmeans.model.extract.method import ExtractMethod
from starkmeans.model.fit.method import FitMethod
from starkmeans.model.paper.method import PaperMethod
from starkmeans.model.pattern.method import PatternMethod

_REGISTRY: list[Method] = [
    PaperMethod(),
    PatternMethod(),
    ExtractMethod(),
    FitMethod(),
]

METHODS = {method.name: method for method in _REGISTRY}
TITLES = {method.name: method.title for method in _REGISTRY}
CLUSTER_METHODS = {method.name: method for method in _REGISTRY if isinstance(method, ClusterMethod)}


def catalogue_setting(settings: Mapping[str, Any]) -> str | None:
    """The setting whose signatures this run fits, if it fits any."""
    return METHODS[settings["method"]].catalogue_setting(settings)
