"""The end of a run."""

from pathlib import Path

from starkmeans.pipeline.job import INPUT_ERROR_FILE
from starkmeans.storage.atomic import read_json, remove


def finish(outdir: Path, dependants: list[str]) -> str:
    """The closing lines, if the summary is current. `dependants` that describe an earlier search are removed."""
    sources = [outdir / "work/matrix.npz", outdir / "work/search.json"]
    searched = max((source.stat().st_mtime for source in sources if source.exists()), default=0)
    for path in (outdir / "summary.json", *map(Path, dependants)):
        if path.exists() and path.stat().st_mtime < searched:
            remove(path)
    return closing_lines(outdir) if (outdir / "summary.json").exists() else ""


def closing_lines(outdir: Path) -> str:
    """The answer, how sure it is, and where the files are."""
    summary = read_json(outdir / "summary.json")
    sizes = ", ".join(map(str, summary["sizes"]))
    rivals = ", ".join(f"{rival['share']:.1%}" for rival in summary["leaders"][1:]) or "none"
    report = outdir / "report.html"
    is_current = report.exists() and report.stat().st_mtime >= (outdir / "summary.json").stat().st_mtime
    lines = [
        f"Answer:   {summary['clusters_found']} clusters of {sizes} channels "
        f"(K = {summary['clusters_target']}, eRank {summary['erank']:.2f}).",
        f"Sureness: {'settled' if summary['settled'] else 'NOT settled'} after {summary['runs']:,} runs "
        f"(p = {summary['p_value']:.2g}). The winner has {summary['share']:.1%} of them; its rivals: {rivals}.",
        *(f"Warning:  {warning}" for warning in summary["warnings"]),
        f"Files:    {outdir.absolute()} (start with {'report.html' if is_current else 'tables/clusters.tsv'})",
    ]
    return "\n".join(["", *lines])


def input_error(outdir: Path) -> str:
    """The message of the job that met bad input, if that is why the run failed."""
    note = outdir / INPUT_ERROR_FILE
    return f"\nstarkmeans: {note.read_text(encoding='utf-8')}" if note.exists() else ""
