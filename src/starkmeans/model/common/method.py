"""All that the workflow and the command know of a method. docs/development/architecture.md says how to add one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from starkmeans.cohort import Cohort
from starkmeans.model.common.costs import Cost, Size

Record = Mapping[str, Any]
"""Figures under the keys of summary.json."""


class FirstLook(NamedTuple):
    n_clusters: int | None  # K, if it is known without a search
    line: str  # what `starkmeans check` says of it


class Answer(NamedTuple):
    """For the last lines of a run."""

    finding: str
    sureness: str
    table: str  # the file to start with, where there is no report
    details: Sequence[str] = ()  # lines to stand below the finding
    atlas: Sequence[str] = ()  # lines on what was known of the samples' tissues


@dataclass(frozen=True)
class SearchPlan:
    """Independent runs, numbered from 0. What a run gives, and when to stop, is for the method's scripts to know."""

    shard_ends: list[int]  # numbers of runs that no shard straddles, the last of which is the cap
    looks: list[int]  # those at which the search may stop, with the cap
    checks: list[int]  # the looks, and those at which it can only warn
    cost: Callable[[int], Cost]  # of a shard of so many runs

    @property
    def max_runs(self) -> int:
        return self.shard_ends[-1]


class Method(ABC):
    """Every run imports every method, so a method's module must bring neither numba nor scikit-learn."""

    name: ClassVar[str]
    """The value of the setting `method`."""
    title: ClassVar[str]
    """What a sentence calls it."""
    rules: ClassVar[str]
    """Its file under workflow/rules, which declares its rules and their outputs."""
    format_version: ClassVar[int]
    """Of its summary.json and its saved models."""
    kernel: ClassVar[str]
    """The last function that it has numba compile. Until that is cached, the display says why a run is slow."""
    sums_groups: ClassVar[bool] = False
    """Whether it works on the groups' sums, and not on samples. Small or lopsided groups are then warned of."""
    clusters_channels: ClassVar[bool] = False
    """Whether each channel goes to one cluster. Empty ones are then set apart, and warned of."""
    keeps_empty_samples: ClassVar[bool] = False
    """Whether a sample with no mutations stays in its cohort, and so in its tables."""
    finds_what_is_new: ClassVar[bool] = False
    """Whether it has a use for `known` and `control`."""
    takes_several_sets: ClassVar[bool] = False
    """Whether one run may have several channel sets. Its rules must then keep each set's files apart."""
    tests_covariates: ClassVar[bool] = False
    """Whether its rules test each sample's activities against `covariates`."""

    @property
    def uses_origins(self) -> bool:
        """Whether its cohort has each sample's tissue and patient. Near-duplicates are then looked for."""
        return not self.clusters_channels

    def catalogue_setting(self, settings: Mapping[str, Any]) -> str | None:
        """The setting whose signatures it fits, under `atlas`. Those are then accepted or refused with the cohort."""
        return None

    def idle_settings(self, settings: Mapping[str, Any]) -> list[str]:
        """Those that it has no use for. A user who has changed one is told."""
        return []

    @abstractmethod
    def check_settings(self, settings: Mapping[str, Any], size: Size) -> None:
        """Raise an `InputError` for settings that it cannot run with."""

    @abstractmethod
    def check_cohort(self, settings: Mapping[str, Any], cohort: Cohort) -> FirstLook:
        """Raise an `InputError` for a cohort that it cannot fit. This is done before any job starts, so it is quick."""

    @abstractmethod
    def search_plan(self, settings: Mapping[str, Any], size: Size) -> SearchPlan | None:
        """None for a method that has no search, and so no shards."""

    @abstractmethod
    def costs(self, settings: Mapping[str, Any], size: Size) -> dict[str, Cost]:
        """Of those of its rules that the settings switch on, by name. That of `run_shard` comes from the plan."""

    @abstractmethod
    def answer(self, summary: Record) -> Answer: ...
