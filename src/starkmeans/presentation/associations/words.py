"""What the report and the last lines say of associations. Planning imports this, so it is light."""

from collections.abc import Mapping
from typing import Any

from starkmeans.errors import how_many, quoted, shortened

_MOST_COVARIATES, _LONGEST_NAME = 6, 40


def q_in_words(q_value: float) -> str:
    """Smaller values lie beyond the permutations, and serve only to rank."""
    return "q < 0.0001" if q_value < 1e-4 else f"q = {q_value:.2g}"


def _direction(row: Mapping[str, Any]) -> str:
    """Of a row of associations.tsv."""
    if not row["level"]:
        return "rises with it" if row["effect"] > 0 else "falls as it rises"
    level, reference = quoted(row["level"]), quoted(row["reference"])
    return f"is {'higher' if row['effect'] > 0 else 'lower'} for {level} than for {reference}"


def association_lines(summary: Mapping[str, Any]) -> list[str]:
    """For the last lines of a run: how many stand out, and each covariate's strongest signature."""
    if not (record := summary.get("associations")):
        return []
    if not record["tests"]:
        return ["No covariate could be tested. The warnings say why."]
    found, tests = record["found"], how_many(record["tests"], "test")
    verdict = f"{found or 'None'} of {tests} {'stands' if found < 2 else 'stand'} out (tables/associations.tsv)."
    lines = [verdict + " An association is no cause." * bool(found)]
    for row in [row for one in record["covariates"] for row in one["strongest"][:1]][:_MOST_COVARIATES]:
        covariate, signature = (shortened(row[key], _LONGEST_NAME) for key in ("covariate", "signature"))
        lines.append(f"{covariate}: {signature} {_direction(row)} ({q_in_words(row['q_value'])})")
    return lines
