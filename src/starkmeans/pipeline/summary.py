"""summary.json."""

from collections.abc import Collection, Iterable
from importlib import metadata
from typing import Any

from starkmeans import __version__
from starkmeans.inputs.cosmic.releases import TERMS_OF_USE, cosmic_release
from starkmeans.pipeline.named_files import Settings, checksums_of, files_of
from starkmeans.pipeline.sets import about_set, several_sets
from starkmeans.storage.formats import NEWCOMERS_FORMAT_VERSION, SETS_FORMAT_VERSION

Record = dict[str, Any]

_PACKAGES = ("numpy", "numba", "scipy", "pandas", "scikit-learn", "snakemake")


def build_summary(records: Iterable[Record], accepted: Record, settings: Settings, format_version: int) -> Record:
    """From what the first job accepted, and what the method's jobs recorded.

    Every key of a record becomes one of the summary, but for these:

    warnings   are joined with those of the other records, and of the input
    budget     has the numbers that settings of `auto` came to, for the provenance
    size       is for planning
    sets       has a record for some of several channel sets. Those of one set are joined in the same way
    """
    records, budget = list(records), dict[str, Any]()

    def joined(records: Iterable[Record]) -> tuple[Record, list[str]]:
        figures, warnings = Record(), list[str]()
        for record in records:
            figures |= {
                key: value for key, value in record.items() if key not in ("warnings", "budget", "size", "sets")
            }
            warnings += record["warnings"]
            budget.update(record.get("budget", {}))
        return figures, warnings

    figures, warnings = joined(records)
    if "new_signatures" in figures or "treatments" in figures:
        format_version = NEWCOMERS_FORMAT_VERSION
    if several_sets(settings):
        format_version, sets = SETS_FORMAT_VERSION, {}
        for name, of_cohort in accepted["sets"].items():
            own, own_warnings = joined(record["sets"][name] for record in records if name in record.get("sets", ()))
            warnings += [about_set(name, warning) for warning in own_warnings]
            mark = about_set(name, "")
            own_warnings += [warning.removeprefix(mark) for warning in accepted["warnings"] if warning.startswith(mark)]
            sets[name] = own | of_cohort | {"warnings": own_warnings}
        figures = {"sets": sets, "passed_over": accepted["passed_over"], **figures}
    else:
        (of_cohort,) = accepted["sets"].values()
        figures |= of_cohort
    packages = {package.name: package.version for name in _PACKAGES for package in metadata.distributions(name=name)}
    return {
        "format_version": format_version,
        "method": settings["method"],
        **figures,
        **_cosmic_record(files_of(settings, "signatures", "known"), accepted["sets"]),
        "warnings": warnings + accepted["warnings"],
        "provenance": {
            "version": __version__,
            "settings": settings | budget,
            "inputs": accepted["checksums"]
            | checksums_of(settings, "signatures", "known", "causes", "allowed", "new_counts", "new_samples"),
            "packages": packages,
        },
    }


def _cosmic_record(files: list[str], sets: Collection[str]) -> Record:
    """The version and build of each set's table, if it is one of COSMIC's."""
    releases = {one.channels: one for one in map(cosmic_release, files) if one}
    used = {name: {"version": one.version, "build": one.build} for name in sets if (one := releases.get(name))}
    return {"cosmic": {"sets": used, "terms": TERMS_OF_USE}} if used else {}
