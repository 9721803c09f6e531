"""What an extraction found, for the last lines of a run."""

from starkmeans.errors import how_many, listed, shortened
from starkmeans.model.common.method import Answer, Record
from starkmeans.model.experiment.wording import treatments_answer
from starkmeans.model.signatures.atlas.notes import atlas_notes
from starkmeans.model.signatures.method import RESEARCH_ONLY, carried_lines, verdicts_line

_LONGEST_LIKENESS = 60


def answer_of(summary: Record) -> Answer:
    if "treatments" in summary:
        return treatments_answer(summary)
    search = f"{'settled' if summary['settled'] else 'NOT settled'} after {how_many(summary['runs'], 'run')}"
    sureness, samples = f"{search}; {verdicts_line(summary)}", how_many(summary["samples"], "sample")
    remarks = f" ({summary['doubtful']} doubtful: see tables/occurrence.tsv)" * bool(summary["doubtful"])
    if n_outliers := summary.get("outliers"):
        sureness += f" The search set aside {how_many(n_outliers, 'outlying count')}: see outliers.tsv."
    if "new_signatures" not in summary:
        finding = f"{how_many(summary['signatures_found'], 'signature')} in {samples}{remarks}. {RESEARCH_ONLY}"
        return Answer(finding, sureness, "tables/signatures.tsv", carried_lines(summary))

    new = summary["new_signatures"]
    known = how_many(summary["signatures_offered"] - len(new), "known signature")
    finding = f"{how_many(len(new), 'new signature') if new else 'Nothing new'} in {samples}, beside {known}{remarks}."
    atlas = [line for note in atlas_notes(summary) for line in note if line]
    table = "tables/occurrence.tsv" if new else "tables/activities.tsv"
    details = list(map(_newcomer_line, new))
    if unusual := summary["unusual"]:
        details.append(
            f"Unusual for the tissue, and may stand in for something new: {listed(unusual, 6, str)} (unusual.tsv)"
        )
    return Answer(f"{finding} {RESEARCH_ONLY}", sureness, table, details, atlas)


def _newcomer_line(row: Record) -> str:
    return (
        f"{row['signature']}: in {how_many(row['carriers'], 'sample')} and {row['occurrence']:.0%} of the runs; "
        f"evidence {row['evidence']:z,.0f} nats; nearest to {shortened(row['nearest'], _LONGEST_LIKENESS)} "
        f"(cosine {row['cosine']:.2f})"
    )
