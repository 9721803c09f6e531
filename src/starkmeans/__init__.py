"""Mutational signatures of cancers: extraction, fitting, and the cluster models of *K-means (Kakushadze & Yu, 2017).

The names in `__all__` and the module `starkmeans.plots` are the public interface; the other modules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.3.0"

# Names load on first use: a shard job or `--help` should not pay for pandas and scikit-learn.
_HOMES = {
    "ActivityTransformer": "activity_transformer",
    "ClusterModel": "cluster_model",
    "DataWarning": "errors",
    "InputError": "errors",
    "RowScaler": "clustering.estimator",
    "SNAKEFILE": "locations",
    "SignatureModel": "signature_model",
    "StarKMeans": "clustering.estimator",
    "Tally": "clustering.tally",
    "associate": "association",
    "count_mutations": "inputs.counting",
    "fit_signatures": "signature_fit",
    "profile_samples": "signature_fit",
    "read_counts": "inputs.count_tables.counts",
    "read_groups": "inputs.sheets.annotations",
    "read_results": "storage.results",
    "read_signatures": "inputs.count_tables.pairing",
    "to_genome_scale": "inputs.cohorts.assays",
}

__all__ = [
    "SNAKEFILE",
    "ActivityTransformer",
    "ClusterModel",
    "DataWarning",
    "InputError",
    "RowScaler",
    "SignatureModel",
    "StarKMeans",
    "Tally",
    "associate",
    "count_mutations",
    "fit_signatures",
    "profile_samples",
    "read_counts",
    "read_groups",
    "read_results",
    "read_signatures",
    "to_genome_scale",
]

if TYPE_CHECKING:
    from starkmeans.activity_transformer import ActivityTransformer
    from starkmeans.association import associate
    from starkmeans.cluster_model import ClusterModel
    from starkmeans.clustering.estimator import RowScaler, StarKMeans
    from starkmeans.clustering.tally import Tally
    from starkmeans.errors import DataWarning, InputError
    from starkmeans.inputs.cohorts.assays import to_genome_scale
    from starkmeans.inputs.count_tables.counts import read_counts
    from starkmeans.inputs.count_tables.pairing import read_signatures
    from starkmeans.inputs.counting import count_mutations
    from starkmeans.inputs.sheets.annotations import read_groups
    from starkmeans.locations import SNAKEFILE
    from starkmeans.signature_fit import fit_signatures, profile_samples
    from starkmeans.signature_model import SignatureModel
    from starkmeans.storage.results import read_results


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("starkmeans.plots")
    if name not in _HOMES:
        raise AttributeError(f"module 'starkmeans' has no attribute {name!r}")
    return getattr(import_module(f"starkmeans.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
