"""From the DataFrames and keywords of a call in Python to what is fitted."""

import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from starkmeans.channels import OTHER_SET, channel_sets, set_name_or_other
from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, warn
from starkmeans.inputs.cohorts.assays import Assay
from starkmeans.inputs.cohorts.catalogue import Catalogue
from starkmeans.inputs.cohorts.grouping import Groups, group_samples
from starkmeans.inputs.cohorts.origins import Megabases, Names, with_megabases, with_patients, with_tissues
from starkmeans.inputs.count_tables.allowed import allowed_by_set
from starkmeans.inputs.count_tables.catalogues import catalogue_files, paired
from starkmeans.inputs.count_tables.causes import canonical_causes
from starkmeans.inputs.count_tables.counts import canonical_counts
from starkmeans.inputs.count_tables.opportunities import GENOME, OpportunitySource
from starkmeans.inputs.count_tables.signatures import canonical_signatures, paired_frames, read_signatures
from starkmeans.model.extract.known import Known
from starkmeans.model.profile.result import SetToFit
from starkmeans.pipeline.joint_cohort import all_samples, joint_cohort, split_by_set
from starkmeans.pipeline.signatures.atlas import chosen_section, chosen_sections, tissues_of
from starkmeans.pipeline.signatures.causes import causes_of_file, causes_of_frame, check_causes
from starkmeans.storage.atomic import StrPath

Causes: TypeAlias = pd.Series | pd.DataFrame | Mapping[str, str] | None


class Given(NamedTuple):
    """The keywords of `fit_signatures`."""

    groups: Groups = None
    allowed: pd.DataFrame | None = None
    assay: Assay = GENOME
    opportunities: OpportunitySource = None
    tissue: Names = "auto"
    atlas: StrPath | None = "auto"
    patients: Names = None
    megabases: Megabases = None
    causes: Causes = None


def sets_to_fit(counts: Any, signatures: Any, given: Given) -> dict[str, SetToFit]:
    """Each of `counts` and `signatures` is a DataFrame or a collection of them. Signatures may also be paths."""
    tables = _by_set(_as_list(counts))
    if not isinstance(given.assay, str | Mapping | pd.Series | None) and len(tables) > 1:
        raise InputError("`assay`: with several tables, give one name for all samples or a Series by sample.")
    own = None if given.causes is None else canonical_causes(given.causes)
    catalogues = _catalogues(_as_list(signatures), {name: list(table.index) for name, table in tables.items()}, own)
    if own is not None:
        check_causes(own, [name for table, _ in catalogues.values() for name in table], "`causes`")
    fitted = {name: catalogues[name][0] for name in _worth_fitting(tables, catalogues)}
    allowed = (
        {}
        if given.allowed is None
        else allowed_by_set(given.allowed, {name: list(table) for name, (table, _) in catalogues.items()})
    )
    sections = chosen_sections(given.atlas, fitted)
    cohorts = _cohorts({name: tables[name] for name in fitted}, given, tissues_of(sections))

    sets = {}
    for name, cohort in cohorts.items():
        known = [*all_samples(tables), *(group for other in cohorts.values() for group in other.members)]
        catalogue = Catalogue(fitted[name], allowed[name].for_samples(cohort, known) if name in allowed else None)
        catalogue.check("The signatures")
        sets[name] = SetToFit(cohort, *catalogue, sections.get(name), catalogues[name][1])
    return sets


def known_of(known: Any, channels: pd.Index, atlas: StrPath | None) -> Known:
    """`known` is whatever `sets_to_fit` takes as signatures."""
    ((signatures, causes),) = _catalogues(_as_list(known), {set_name_or_other(channels): list(channels)}, None).values()
    Catalogue(signatures).check("The known signatures")
    return Known(signatures, chosen_section(atlas, signatures), causes["process"])


def _worth_fitting(tables: Mapping[str, pd.DataFrame], with_catalogue: Collection[str]) -> list[str]:
    """If none has a mutation, that is refused later, with the samples' names."""
    names = [name for name in with_catalogue if tables[name].to_numpy().any()] or list(with_catalogue)
    for name in (name for name in tables if name not in names):
        reason = (
            "no sample has a mutation in it" if name in with_catalogue else "no table of signatures has its channels"
        )
        warn(f"{name} is passed over, as {reason}.")
    return names


def _cohorts(tables: Mapping[str, pd.DataFrame], given: Given, atlas_tissues: list[str] | None) -> dict[str, Cohort]:
    def with_origins(cohort: Cohort) -> Cohort:
        cohort = with_tissues(cohort, given.tissue, atlas_tissues, has_groups=given.groups is not None)
        return with_patients(with_megabases(cohort, given.megabases), given.patients)

    if len(tables) > 1:
        cohorts = split_by_set(
            with_origins(joint_cohort(tables, given.groups)), tables, given.assay, given.opportunities
        )
    else:
        [(name, table)] = tables.items()
        options: dict[str, Any] = {
            "assay": given.assay,
            "opportunities": given.opportunities,
            "keep_empty": True,
            "needs_scale": False,
        }
        cohorts = {name: with_origins(group_samples(table, given.groups, **options))}
    if not all(cohort.mutated.groups for cohort in cohorts.values()):
        raise InputError("The counts: no sample has any mutation. Check the table.")
    return cohorts


def _as_list(given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        return list(given.values())
    return list(given) if isinstance(given, list | tuple) else [given]


def _by_set(frames: Sequence[pd.DataFrame | pd.Series]) -> dict[str, pd.DataFrame]:
    tables: dict[str, pd.DataFrame] = {}
    for number, frame in enumerate(frames, 1):
        table = canonical_counts(frame, "The counts" + f" (table {number})" * (len(frames) > 1))
        if (name := set_name_or_other(table.index)) in tables:
            raise InputError(f"The counts: two tables have {name} channels. Join them, so that each set has one.")
        tables[name] = table
    if not tables:
        raise InputError("The counts: the list is empty. Give a table for each channel set.")
    return {name: tables[name] for name in (*channel_sets(), OTHER_SET) if name in tables}


def _catalogues(
    sources: list[Any], sets: Mapping[str, list[str]], own: pd.Series | None
) -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
    """The signatures of each set that has any, with their causes."""
    found = {}
    if sources and all(isinstance(source, str | os.PathLike) for source in sources):
        for name, path in paired(catalogue_files(list(map(str, sources))), sets).items():
            signatures = read_signatures(path, sets[name])
            found[name] = signatures, causes_of_file(path, signatures, own)
        return found
    for name, frame in paired_frames(sources or [None], sets).items():
        signatures = canonical_signatures(frame, sets[name])
        found[name] = signatures, causes_of_frame(frame, signatures, own)
    return found
