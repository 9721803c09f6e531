"""summary.json."""

from importlib import metadata
from typing import Any

from starkmeans import __version__
from starkmeans.pipeline.settings import Settings, checksums_of
from starkmeans.storage.formats import FORMAT_VERSION

_PACKAGES = ("numpy", "numba", "scipy", "pandas", "scikit-learn", "snakemake")


def build_summary(
    search: dict[str, Any], input_warnings: list[str], checksums: dict[str, str], settings: Settings
) -> dict[str, Any]:
    packages = {package.name: package.version for name in _PACKAGES for package in metadata.distributions(name=name)}
    return {
        "format_version": FORMAT_VERSION,
        **search,
        "warnings": search["warnings"] + input_warnings,
        "provenance": {
            "version": __version__,
            "settings": settings,
            "inputs": checksums | checksums_of(settings, "signatures", "new_counts", "new_samples"),
            "packages": packages,
        },
    }
