"""The method `fit`, as the workflow sees it."""

from collections.abc import Mapping
from typing import Any

from starkmeans.errors import InputError, how_many
from starkmeans.model.common.costs import Size
from starkmeans.model.common.method import Answer, Record
from starkmeans.model.signatures.atlas.notes import atlas_notes
from starkmeans.model.signatures.method import RESEARCH_ONLY, SignatureMethod, carried_lines, verdicts_line


class FitMethod(SignatureMethod):
    name = "fit"
    title = "the fit of known signatures"
    rules = "methods/fit.smk"

    def catalogue_setting(self, settings: Mapping[str, Any]) -> str:
        return "signatures"

    def idle_settings(self, settings: Mapping[str, Any]) -> list[str]:
        return ["clusters", "samplings", "runs", "error_rate", "shard_size", "seed", "top", "bootstrap", "nmf_starts"]

    def check_settings(self, settings: Mapping[str, Any], size: Size) -> None:
        if settings["new_counts"]:
            raise InputError(
                "`new_counts` is for a method that learns a model, and `fit` learns none. Name those tables among the "
                "inputs, or fit them in a run of their own."
            )

    def search_plan(self, settings: Mapping[str, Any], size: Size) -> None:
        return None

    def answer(self, summary: Record) -> Answer:
        n_found = len(summary.get("shown", summary["carried"]))
        return Answer(
            f"{_finding(summary, n_found)} {RESEARCH_ONLY}",
            verdicts_line(summary),
            "tables/activities.tsv",
            carried_lines(summary) if n_found else (),
            [line for note in atlas_notes(summary) for line in note if line],
        )


def _finding(summary: Record, n_found: int) -> str:
    """A signature counts as found only if some sample's mutations showed it."""
    samples, n_more = how_many(summary["samples"], "sample"), len(summary["carried"]) - n_found
    if not n_found:
        return f"{how_many(summary['mutations'], 'mutation')} in {samples} cannot tell which signatures are there."
    more = f" The best fit has {n_more:,} more, which the mutations do not show." * bool(n_more)
    return f"{n_found:,} of {how_many(summary['signatures_offered'], 'signature')} found in {samples}.{more}"
