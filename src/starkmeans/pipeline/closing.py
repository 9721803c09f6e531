"""The last lines of a run: the answer, how sure it is, and where the files are."""

from pathlib import Path

from starkmeans.clustering.stopping import UNSETTLED
from starkmeans.errors import shortened
from starkmeans.model.judging.verdict import baseline_warning
from starkmeans.model.methods import METHODS, TITLES
from starkmeans.presentation.words import describe_clusters
from starkmeans.storage.atomic import read_json
from starkmeans.storage.tables import read_records

_MOST_DETAILS = 12


def closing_lines(outdir: Path) -> list[str]:
    if not (outdir / "summary.json").exists():
        return []
    summary = read_json(outdir / "summary.json")
    # The line on sureness has the warning that the search is not settled.
    warnings = [warning for warning in summary["warnings"] if not warning.startswith(UNSETTLED)]
    if (outdir / "tables/baselines.tsv").exists():
        warnings += filter(
            None, [baseline_warning(read_records(outdir / "tables/baselines.tsv"), summary["method"], TITLES)]
        )
    answer = METHODS[summary["method"]].answer(summary)
    start = "report.html" if (outdir / "report.html").exists() else answer.table
    return [
        *(f"Warning: {warning}" for warning in warnings),
        f"\nAnswer:   {answer.finding}",
        *_indented([*answer.details, *_clusters(outdir, summary)]),
        f"Sureness: {answer.sureness}",
        *(f"{'' if number else 'Atlas:':<10}{line}" for number, line in enumerate(answer.atlas)),
        f"Files:    {outdir.absolute()} (start with {start})",
    ]


def _clusters(outdir: Path, summary: dict) -> list[str]:
    if not (outdir / "tables/clusters.tsv").exists():
        return []
    words = describe_clusters(read_records(outdir / "tables/clusters.tsv").set_index("channel"), summary)
    return [f"{name:<6}{shortened(text, 120)}" for name, text in words.items()]


def _indented(details: list[str]) -> list[str]:
    more = [f"and {len(details) - _MOST_DETAILS} more"] * (len(details) > _MOST_DETAILS)
    return [f"          {line}" for line in details[:_MOST_DETAILS] + more]
