"""From the settings `signatures` or `known`, `causes`, `allowed` and `atlas` to what each set is fitted with."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

import pandas as pd

from starkmeans.channels import channel_sets, set_name_or_other
from starkmeans.cohort import Cohort
from starkmeans.errors import warn
from starkmeans.inputs.cohorts.catalogue import Catalogue
from starkmeans.inputs.count_tables.allowed import Allowed, read_allowed_by_set
from starkmeans.inputs.count_tables.catalogues import paired
from starkmeans.inputs.count_tables.causes import read_causes
from starkmeans.inputs.count_tables.signatures import read_signatures
from starkmeans.model.extract.known import Known
from starkmeans.model.methods import catalogue_setting
from starkmeans.model.signatures.atlas.atlas import Section
from starkmeans.pipeline.named_files import Settings, files_of
from starkmeans.pipeline.sets import several_sets
from starkmeans.pipeline.signatures.atlas import chosen_sections, tissues_of
from starkmeans.pipeline.signatures.causes import causes_of_file, check_causes


class Catalogues:
    """The settings' tables of signatures, each with its channel set. Sets that have none are left out."""

    def __init__(self, settings: Settings, channels: Mapping[str, Sequence[str]], key: str = "signatures") -> None:
        """`channels` are by set. Those that the run asks for count too, so that all its jobs pair them alike."""
        channels = {name: channel_sets()[name] for name in several_sets(settings)} | dict(channels)
        self._settings = settings
        self.files = paired(files_of(settings, key), channels)
        self.signatures = {name: read_signatures(file, list(channels[name])) for name, file in self.files.items()}

    def check(self) -> None:
        """Where they are fitted: refuse what can be seen before the samples are known."""
        for name, signatures in self.signatures.items():
            if name not in self._allowed:
                Catalogue(signatures).check(self.files[name])
        if self._causes is not None:
            names = [name for signatures in self.signatures.values() for name in signatures]
            check_causes(self._causes, names, self._settings["causes"])

    @cached_property
    def sections(self) -> dict[str, Section]:
        return chosen_sections(self._settings["atlas"], self.signatures)

    @property
    def tissues(self) -> list[str] | None:
        return tissues_of(self.sections)

    def causes(self, name: str) -> pd.DataFrame:
        return causes_of_file(self.files[name], self.signatures[name], self._causes)

    def for_cohort(self, name: str, cohort: Cohort, names_read: Sequence[str]) -> Catalogue:
        """`names_read` are samples and groups that `allowed` may name, though this cohort lacks them."""
        path, allowed = self.files[name], None
        if name in self._allowed:
            allowed = self._allowed[name].for_samples(cohort, [*names_read, *self._settings["exclude"]])
        catalogue = Catalogue(self.signatures[name], allowed)
        catalogue.check(path)
        if cohort.to_genome is not None and "exome" in Path(path).name.lower():
            warn(
                f"{path} seems, by its name, to be on the exome's scale. With an `assay`, signatures are taken to be "
                "on the genome's, and would be scaled twice. Give the genome's table, or leave `assay` out."
            )
        return catalogue

    @cached_property
    def _allowed(self) -> dict[str, Allowed]:
        names = {name: list(signatures) for name, signatures in self.signatures.items()}
        return read_allowed_by_set(self._settings["allowed"], names) if self._settings["allowed"] else {}

    @cached_property
    def _causes(self) -> pd.Series | None:
        return read_causes(self._settings["causes"]) if self._settings["causes"] else None


def load_known(settings: Settings, channels: Sequence[str]) -> Known | None:
    """What an extraction in these channels holds fixed."""
    if catalogue_setting(settings) != "known":
        return None
    name = set_name_or_other(channels)
    catalogues = Catalogues(settings, {name: list(channels)}, "known")
    return Known(catalogues.signatures[name], catalogues.sections.get(name), catalogues.causes(name)["process"])
