"""The last lines of a run: the answer, how sure it is, and where the files are."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from starkmeans.clustering.stopping import UNSETTLED
from starkmeans.errors import how_many, shortened
from starkmeans.model.common.method import Answer
from starkmeans.model.judging.verdict import baseline_warning
from starkmeans.model.methods import METHODS, TITLES
from starkmeans.model.signatures.method import RESEARCH_ONLY
from starkmeans.pipeline.sets import about_set
from starkmeans.pipeline.signatures.story import cosmic_lines, process_lines, repair_lines
from starkmeans.presentation.associations.words import association_lines
from starkmeans.presentation.contents import mutation_noun
from starkmeans.presentation.words import describe_clusters
from starkmeans.storage.atomic import read_json
from starkmeans.storage.results import summary_of_set
from starkmeans.storage.tables import read_records

_MOST_DETAILS, _MOST_DETAILS_OF_A_SET = 12, 3


def closing_lines(outdir: Path) -> list[str]:
    if not (outdir / "summary.json").exists():
        return []
    summary = read_json(outdir / "summary.json")
    sets = {name: summary_of_set(summary, name) for name in summary.get("sets", ())}
    # The line on sureness has the warning that the search is not settled.
    unsettled = tuple(about_set(name, UNSETTLED) for name in [None, *sets])
    warnings = [warning for warning in summary["warnings"] if not warning.startswith(unsettled)]
    for name in sets or [None]:
        if (baselines := outdir / "tables" / (name or "") / "baselines.tsv").exists():
            warning = baseline_warning(read_records(baselines), summary["method"], TITLES)
            warnings += [about_set(name, warning)] if warning else []
    method = METHODS[summary["method"]]
    answers = {name: method.answer(own) for name, own in (sets or {"": summary}).items()}
    name, first = next(iter(answers.items()))
    start = (
        "report.html" if (outdir / "report.html").exists() else first.table.replace("/", f"/{name}/" if sets else "/")
    )
    if sets:
        findings = _of_several_sets(outdir, summary, answers)
    else:
        findings = {
            "Answer": [first.finding, *_few([*first.details, *_clusters(outdir, summary)], _MOST_DETAILS)],
            **_story(outdir, summary),
            "Sureness": [first.sureness],
            "Atlas": first.atlas,
        }
    findings |= {"COSMIC": cosmic_lines(summary), "Files": [f"{outdir.absolute()} (start with {start})"]}
    lines = [
        f"{'' if at else f'{title}:':<9} {line}" for title, part in findings.items() for at, line in enumerate(part)
    ]
    return [*(f"Warning: {warning}" for warning in warnings), "\n".join(["", *lines])]


def _of_several_sets(outdir: Path, summary: dict, answers: dict[str, Answer]) -> dict[str, Sequence[str]]:
    """The story first, and then each set in short. What the sets say alike of the atlas is said once."""
    counted = ", ".join(how_many(own["mutations"], mutation_noun(name)) for name, own in summary["sets"].items())
    findings: dict[str, Sequence[str]] = {"Answer": [f"{counted}. {RESEARCH_ONLY}"], **_story(outdir, summary)}
    sets_of_note = defaultdict(list)
    for name, answer in answers.items():
        finding = answer.finding.removesuffix(RESEARCH_ONLY).strip().replace("tables/", f"tables/{name}/")
        findings[name] = [finding, *_few(list(answer.details), _MOST_DETAILS_OF_A_SET), f"Sureness: {answer.sureness}"]
        sets_of_note[tuple(answer.atlas)].append(name)
    findings |= {name: [f"Passed over. {reason}"] for name, reason in summary["passed_over"].items()}
    findings["Atlas"] = [
        about_set(", ".join(names) if len(sets_of_note) > 1 and not at else None, line)
        for lines, names in sets_of_note.items()
        for at, line in enumerate(lines)
    ]
    return findings


def _story(outdir: Path, summary: dict) -> dict[str, list[str]]:
    return {
        "Causes": process_lines(summary, outdir / "tables/processes.tsv"),
        "Repair": repair_lines(summary, outdir / "tables/repair.tsv"),
        "Tests": association_lines(summary),
    }


def _clusters(outdir: Path, summary: dict) -> list[str]:
    if not (outdir / "tables/clusters.tsv").exists():
        return []
    words = describe_clusters(read_records(outdir / "tables/clusters.tsv").set_index("channel"), summary)
    return [f"{name:<6}{shortened(text, 120)}" for name, text in words.items()]


def _few(details: list[str], most: int) -> list[str]:
    return details[:most] + [f"and {len(details) - most} more"] * (len(details) > most)
