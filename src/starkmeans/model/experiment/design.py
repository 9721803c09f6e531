"""Which samples are compared with which controls. This needs no kernel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from starkmeans.cohort import Cohort
from starkmeans.errors import InputError, listed, quoted, suggestion
from starkmeans.model.common.capped import by_name

_TAKEN = ("sample", "group")
"""The headings beside the signatures' names in activities.tsv."""


class Arm(NamedTuple):
    """The samples of one group in one tissue, or the controls that they are compared with."""

    name: str  # of its signature
    group: str
    tissue: str
    places: NDArray[np.intp]  # in the cohort, in the order of their names


class Design(NamedTuple):
    backgrounds: list[Arm]
    treatments: list[tuple[Arm, Arm]]  # each with its background


def design_of(cohort: Cohort, control: Sequence[str]) -> Design:
    """A tissue that has no controls of its own is compared with them all."""
    _check(cohort, control)
    samples = pd.DataFrame({"group": cohort.groups, "tissue": cohort.tissues or ""}).iloc[by_name(cohort)]
    is_control, names = samples["group"].isin(control), set(_TAKEN)
    has_mutations = cohort.samples.to_numpy().any(axis=0)[samples.index]

    def arm(group: str, tissue: str, places: pd.Index, has_several_tissues: bool) -> Arm:
        name = f"{group} ({tissue or 'no tissue'})" if has_several_tissues else group
        while name in names:
            name += "'"
        names.add(name)
        return Arm(name, group, tissue, places.to_numpy())

    controls, treated = samples[is_control], samples[~is_control]
    tissues = sorted(set(samples.loc[is_control & has_mutations, "tissue"]))
    backgrounds = {
        tissue: arm("background", tissue, controls.index[controls["tissue"] == tissue], len(tissues) > 1)
        for tissue in tissues
    }
    pooled = backgrounds[tissues[0]]
    if len(tissues) > 1 and set(samples["tissue"]) - set(tissues):
        pooled = backgrounds["all"] = arm("background", "all tissues", controls.index, True)
    n_tissues, treatments = treated.groupby("group")["tissue"].nunique(), []
    for (group, tissue), members in treated.groupby(["group", "tissue"]):
        treatments.append((arm(group, tissue, members.index, n_tissues[group] > 1), backgrounds.get(tissue, pooled)))
    return Design(list(backgrounds.values()), treatments)


def _check(cohort: Cohort, control: Sequence[str]) -> None:
    groups = list(cohort.members)
    if absent := [name for name in control if name not in groups]:
        raise InputError(
            f"`control` names {quoted(absent[0])}, and the groups are {listed(groups, 8)}."
            f"{suggestion(absent[0], groups)} Give each sample's treatment as its group, in a sample sheet."
        )
    if set(groups) <= set(control):
        raise InputError("every sample is a control, so there is no treatment to compare. Check `control`.")
    if not cohort.samples.to_numpy()[:, np.isin(cohort.groups, control)].any():
        raise InputError("no control has a mutation, so there is no background. Leave out `control`.")
