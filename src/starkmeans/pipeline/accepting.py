"""From counts to the cohorts that a method can fit: the same for the first look at the inputs and for the first job."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from starkmeans.channels import OTHER_SET, structural_or_none
from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, how_many
from starkmeans.inputs.call_formats.finding import HOLDINGS
from starkmeans.inputs.cohorts.origins import tissues_line
from starkmeans.model.common.costs import Size
from starkmeans.model.common.method import FirstLook
from starkmeans.model.methods import METHODS, catalogue_setting
from starkmeans.pipeline.costs import LIKELY_CLUSTERS
from starkmeans.pipeline.joint_cohort import all_samples
from starkmeans.pipeline.loading import load_cohort, load_cohorts, warn_of_cohort
from starkmeans.pipeline.sets import about_set, several_sets, warning_of_set
from starkmeans.pipeline.settings import Settings, describe_input
from starkmeans.pipeline.signatures.catalogue import Catalogues
from starkmeans.presentation.contents import capitalised


@dataclass(frozen=True)
class Accepted:
    cohorts: dict[str, Cohort]  # by channel set
    passed_over: dict[str, str]  # why, for each other set that was asked for
    names_read: list[str]  # of all samples and groups
    size: Size  # of the largest set
    first_look: list[str]  # what `starkmeans check` says of it

    def record(self) -> dict[str, Any]:
        """For the jobs that read no cohort, or not all."""
        sets = {name: {"assays": Counter(one.assays)} if one.assays else {} for name, one in self.cohorts.items()}
        return {"sets": sets, "passed_over": self.passed_over, "names_read": self.names_read}

    def description(self) -> str:
        parts = [
            f"{how_many(one.samples.to_numpy().sum(), 'mutation')} in "
            + (f"{len(one.samples):,} channels" if name == OTHER_SET else name)
            for name, one in self.cohorts.items()
        ]
        groups = {
            name: group for one in self.cohorts.values() for name, group in zip(one.samples, one.groups, strict=True)
        }
        return f"{', '.join(parts)}; {how_many(len(groups), 'sample')}, {how_many(len({*groups.values()}), 'group')}"


def accept(tables: Mapping[str, pd.DataFrame], settings: Settings) -> Accepted:
    """Group the samples, refuse what cannot be fitted, and warn of what is doubtful.

    Of several sets, one that cannot be fitted is passed over, as long as another is left.
    """
    method, is_one_set = METHODS[settings["method"]], not several_sets(settings)
    catalogues = checked_catalogues(settings, {name: list(table.index) for name, table in tables.items()})
    passed_over, tissues = sets_lacking_input(settings, tables, catalogues), catalogues.tissues if catalogues else None
    if is_one_set:
        cohorts = {name: load_cohort(table, settings, tissues) for name, table in tables.items()}
    else:
        cohorts = load_cohorts(tables, settings, tissues)
    groups = (group for cohort in cohorts.values() for group in cohort.groups)
    names_read = list(dict.fromkeys([*all_samples(tables), *groups, *settings["exclude"]]))

    looks = {}
    for name, cohort in cohorts.items():
        if not (is_one_set or cohort.mutated.groups):
            passed_over.setdefault(name, "No sample has a mutation of this kind.")
        if name in passed_over:
            continue
        with warning_of_set(None if is_one_set else name):
            try:
                looks[name] = method.check_cohort(settings, cohort)
                warn_of_cohort(cohort, method)
            except InputError as error:
                if is_one_set:
                    raise InputError(f"{describe_input(settings)}: {error}") from None
                passed_over[name] = capitalised(str(error))
                continue
            if catalogues:
                catalogues.warn_of_tables(name, cohort)
                looks[name] = _look_at_catalogue(catalogues, name, cohort, names_read)
    _check_some_set_is_left(settings, passed_over)

    cohorts = {name: cohort for name, cohort in cohorts.items() if name not in passed_over}
    sizes = (Size.of(cohort, looks[name].n_clusters or LIKELY_CLUSTERS) for name, cohort in cohorts.items())
    lines = [
        about_set(None if is_one_set else name, line) for name in cohorts for line in looks[name].line.splitlines()
    ]
    lines += [tissues_line(next(iter(cohorts.values())))] * method.uses_origins
    in_order = {name: passed_over[name] for name in several_sets(settings) if name in passed_over}
    return Accepted(cohorts, in_order, names_read, max(sizes, key=lambda size: size.channels * size.samples), lines)


def checked_catalogues(settings: Settings, channels: Mapping[str, Sequence[str]]) -> Catalogues | None:
    """For a method that fits them."""
    if not (key := catalogue_setting(settings)):
        return None
    catalogues = Catalogues.of(settings, channels, key)
    catalogues.check()
    return catalogues


def sets_lacking_input(settings: Settings, counted: Collection[str], catalogues: Catalogues | None) -> dict[str, str]:
    """Of several sets, those that are passed over whatever their mutations, and why."""
    passed_over = {}
    for name in several_sets(settings):
        if name == "ID83" and settings["calls"] and not settings["genome"]:
            passed_over[name] = "It needs the bases around each indel. Set `genome` to the reference FASTA."
        elif name not in counted and settings["calls"]:
            passed_over[name] = f"No file that it can count holds {HOLDINGS[structural_or_none(name)]}."
        elif name not in counted:
            passed_over[name] = "None of the count tables has its channels."
        elif catalogues and name not in catalogues.signatures:
            passed_over[name] = f"None of the tables of `{catalogue_setting(settings)}` has its channels."
    _check_some_set_is_left(settings, passed_over)
    return passed_over


def _check_some_set_is_left(settings: Settings, passed_over: Mapping[str, str]) -> None:
    if passed_over and len(passed_over) == len(several_sets(settings)):
        reasons = " ".join(about_set(name, passed_over[name]) for name in several_sets(settings))
        raise InputError(f"{describe_input(settings)}: no channel set is left to work on. {reasons}")


def _look_at_catalogue(catalogues: Catalogues, name: str, cohort: Cohort, names_read: list[str]) -> FirstLook:
    n_signatures, section = (
        catalogues.for_cohort(name, cohort, names_read).signatures.shape[1],
        catalogues.sections.get(name),
    )
    atlas = f"Atlas: {section.atlas_name}." if section else "No atlas applies."
    return FirstLook(n_signatures, f"Signatures to fit: {n_signatures:,}.\n{atlas}")
