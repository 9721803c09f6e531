"""*K-means and cluster models for cancer signatures (Kakushadze & Yu, 2017).

The names in `__all__` are the public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

# Names load on first use: a shard job or `--help` should not pay for pandas and scikit-learn.
_HOMES = {
    "InputError": "errors",
    "count_mutations": "inputs.calls.counting",
    "read_counts": "inputs.counts",
}

__all__ = ["InputError", "count_mutations", "read_counts"]

if TYPE_CHECKING:
    from starkmeans.errors import InputError
    from starkmeans.inputs.calls.counting import count_mutations
    from starkmeans.inputs.counts import read_counts


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'starkmeans' has no attribute {name!r}")
    return getattr(import_module(f"starkmeans.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
