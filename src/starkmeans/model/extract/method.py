"""The method `extract`, as the workflow sees it."""

from collections.abc import Mapping
from typing import Any

from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, how_many, warn
from starkmeans.model.common.costs import Cost, Size, halves_cost
from starkmeans.model.common.method import Answer, FirstLook, Record, SearchPlan
from starkmeans.model.experiment.design import design_of
from starkmeans.model.extract.runs import MAX_RUNS, Agreement, interim_checks
from starkmeans.model.extract.wording import answer_of
from starkmeans.model.signatures.method import SignatureMethod

UNSETTLED = "The search is not settled"

_LIMIT_OF_RUNS = 1000
"""A check of convergence compares every run with every other."""


class ExtractMethod(SignatureMethod):
    name = "extract"
    title = "extraction"
    rules = "methods/extract.smk"
    kernel = "refine"
    finds_what_is_new = True

    def catalogue_setting(self, settings: Mapping[str, Any]) -> str | None:
        """Beside a `control`, the known signatures only name what the treatments add."""
        return "known" if settings["known"] and not settings["control"] else None

    def idle_settings(self, settings: Mapping[str, Any]) -> list[str]:
        # Its rule for stopping has no rate to set, and can only be switched off.
        of_search = ["error_rate"] * (settings["error_rate"] > 0)
        if settings["control"]:
            of_search = ["clusters", "runs", "error_rate", "shard_size", "seed"]
        return ["samplings", "top", "bootstrap", "nmf_starts", *of_search]

    def check_settings(self, settings: Mapping[str, Any], size: Size) -> None:
        if max_runs_of(settings["runs"]) > _LIMIT_OF_RUNS:
            raise InputError(
                f"Setting runs: {settings['runs']:,} is more than `extract` can use. Give `auto`, which is "
                f"{MAX_RUNS}, or at most {_LIMIT_OF_RUNS:,}."
            )
        if isinstance(settings["channels"], list):
            _check_several_sets(settings)

    def check_cohort(self, settings: Mapping[str, Any], cohort: Cohort) -> FirstLook:
        super().check_cohort(settings, cohort)
        if settings["control"]:
            n_treatments = len(design_of(cohort, settings["control"]).treatments)
            return FirstLook(n_treatments + 1, f"Treatments to compare with the controls: {n_treatments:,}.")
        n_signatures, is_mutated = fixed_number(settings["clusters"]), cohort.samples.to_numpy() > 0
        n_samples, n_channels = int(is_mutated.any(axis=0).sum()), int(is_mutated.any(axis=1).sum())
        if n_samples == 1 and not settings["known"]:
            raise InputError(
                "signatures are found from how samples differ, and only one sample has mutations. To learn which "
                "known signatures it carries, use `fit`."
            )
        if n_signatures is None:
            return FirstLook(None, "The search will choose the number of signatures.")
        if n_signatures > min(n_samples, n_channels):
            raise InputError(
                f"{n_signatures:,} signatures cannot be found in {how_many(n_samples, 'sample')} with mutations in "
                f"{how_many(n_channels, 'channel')}. Ask for at most {min(n_samples, n_channels):,}, or for `auto`."
            )
        if n_signatures == min(n_samples, n_channels):
            each = "sample" if n_signatures == n_samples else "channel"
            warn(f"With {n_signatures:,} signatures each {each} has its own, so the result is trivial. Ask for fewer.")
        return FirstLook(n_signatures, f"K = {n_signatures}.")

    def search_plan(self, settings: Mapping[str, Any], size: Size) -> SearchPlan | None:
        if settings["control"]:
            return None
        ends, run = interim_checks(max_runs_of(settings["runs"])), _run_cost(size)
        stops = ends if settings["error_rate"] else ends[-1:]
        return SearchPlan(ends, stops, stops, lambda runs: Cost(runs * run.seconds, run.mb))

    def costs(self, settings: Mapping[str, Any], size: Size) -> dict[str, Cost]:
        costs, run, halves = super().costs(settings, size), _run_cost(size), halves_cost(size)
        if settings["control"]:
            return costs
        baselines = {"compare_baselines": Cost(halves.seconds + 4 * run.seconds, halves.mb + run.mb)}
        return costs | {
            "merge_shards": Cost(1 + run.seconds, run.mb),
            "fit_samples": Cost(costs["fit_samples"].seconds + run.seconds, costs["fit_samples"].mb + run.mb),
            **({} if settings["known"] else baselines),
        }

    def answer(self, summary: Record) -> Answer:
        return answer_of(summary)


def fixed_number(clusters: int | str) -> int | None:
    """The setting `clusters` as the search takes it."""
    return None if clusters == "auto" else int(clusters)


def max_runs_of(runs: int | str) -> int:
    return MAX_RUNS if runs == "auto" else int(runs)


def standing(agreement: Agreement, n_runs: int) -> str:
    share = f"{agreement.share:.0%}"
    return f"after {how_many(n_runs, 'run')}, the earlier and later halves agree on {share} of their signatures"


def search_record(n_found: int, n_wanted: int | None, agreement: Agreement, n_runs: int) -> dict[str, Any]:
    """How the search ended, for summary.json and the saved model."""
    warnings = []
    if not agreement.is_settled and n_runs < interim_checks()[0]:
        warnings.append(f"{UNSETTLED}: that takes {interim_checks()[0]} runs to tell, and `runs` allows only {n_runs}.")
    elif not agreement.is_settled:
        warnings.append(
            f"{UNSETTLED}: {standing(agreement, n_runs)}. Trust only those of a high occurrence, or allow more runs."
        )
    if n_wanted not in (None, n_found):
        warnings.append(f"{n_wanted:,} signatures were asked for, but the counts gave only {n_found:,}.")
    return {
        "signatures_found": n_found,
        "clusters_target": n_wanted,
        "runs": n_runs,
        "settled": bool(agreement.is_settled),
        "agreement": agreement.share,
        "warnings": warnings,
    }


def _check_several_sets(settings: Mapping[str, Any]) -> None:
    sets = ", ".join(settings["channels"])
    if settings["clusters"] != "auto":
        raise InputError(
            f"`clusters` is the number of signatures in one channel set, and this run has {sets}. Leave it at `auto`, "
            "or give each set a run of its own."
        )
    if settings["new_counts"]:
        raise InputError(
            f"`new_counts` are scored in one channel set, and this run has {sets}. Leave them out, and afterwards fit "
            "them with the tables/SET/signatures.tsv of this run."
        )


def _run_cost(size: Size) -> Cost:
    """Larger cohorts show more signatures, up to a point, and so do samples with more mutations."""
    cells, depth = size.channels * size.samples, min(max(size.mutations / 3000, 0.005), 1) ** 0.5
    return Cost(0.2 + 4e-6 * cells * min(1 + size.samples / 800, 5) * depth, 100 + 6e-5 * cells + 5e-3 * size.samples)
