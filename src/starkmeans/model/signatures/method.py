"""What the workflow is told of either method whose signatures overlap."""

from collections.abc import Mapping
from typing import Any

from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, how_many, shortened
from starkmeans.model.common.costs import Cost, Size
from starkmeans.model.common.method import FirstLook, Method, Record

RESEARCH_ONLY = "This is for research, and is no diagnosis."

_LONGEST_NAME = 40


class SignatureMethod(Method):
    format_version = 3
    kernel = "draw_rates"
    keeps_empty_samples = True
    takes_several_sets = True
    tests_covariates = True

    def check_cohort(self, settings: Mapping[str, Any], cohort: Cohort) -> FirstLook:
        if not cohort.mutated.groups:
            raise InputError("no sample with a mutation is left. Check the input, and `exclude`.")
        return FirstLook(None, "")

    def costs(self, settings: Mapping[str, Any], size: Size) -> dict[str, Cost]:
        activities, cells = size.samples * size.clusters, size.samples * size.channels
        seconds = 1 + 3.5e-5 * activities * (1 + size.channels / 100) + 4e-6 * cells
        tests = Cost(2 + len(settings["covariates"]) * (0.2 + 6e-4 * size.samples), 300 + 1e-4 * activities)
        return {
            **({"associate_covariates": tests} if settings["covariates"] else {}),
            "fit_samples": Cost(seconds, 100 + 1.3e-4 * activities + 5e-5 * cells),
            "write_report": Cost(10 + 2e-6 * activities, 200 + 1e-4 * activities + 3e-5 * cells),
        }


def carried_lines(summary: Record) -> list[str]:
    """Each signature that a sample carries, with its share of all mutations."""
    names = [shortened(row["signature"], _LONGEST_NAME) for row in summary["carried"]]
    width = max(map(len, names))
    return [
        f"{name:<{width}} {row['share']:6.1%} of the mutations{_remarks(row, summary)}"
        for name, row in zip(names, summary["carried"], strict=True)
    ]


def _remarks(row: Record, summary: Record) -> str:
    """The summaries of earlier releases have neither `shown` nor `unusual`."""
    shown = summary["shown"].get(row["signature"], 0) if "shown" in summary else None
    if summary["samples"] > 1:
        return f", in {how_many(row['carriers'], 'sample')}" + ("" if shown is None else f" (shown in {shown:,})")
    remarks = ", but they do not show it" * (shown == 0)
    if row["signature"] in summary.get("unusual", {}):
        remarks += f"; unusual for {'its' if summary['atlas']['tissues'] else 'any'} tissue"
    return remarks


def verdicts_line(summary: Record) -> str:
    counts = {f'"{verdict}"': count for verdict, count in summary["verdicts"].items() if count}
    if summary["samples"] == 1:
        return f"the sample's verdict is {next(iter(counts))}."
    return f"the samples' verdicts are {', '.join(f'{count:,} {verdict}' for verdict, count in counts.items())}."
