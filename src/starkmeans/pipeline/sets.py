"""What tells a run of several channel sets from a run of one. Every job may import this, so it is light."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from starkmeans.errors import collect_warnings, warn
from starkmeans.pipeline.named_files import Settings


def several_sets(settings: Settings) -> list[str]:
    """The sets that are asked for; or none in a run of one, whose paths and records name no set."""
    return settings["channels"] if isinstance(settings["channels"], list) else []


def first_substitutions(sets: Iterable[str]) -> str | None:
    """Of a run's sets, the one whose fit gives kataegis and strand asymmetry their signatures."""
    return next((name for name in sets if name.startswith("SBS")), None)


def of_set(name: str | None, record: dict[str, Any]) -> dict[str, Any]:
    """A record for summary.json, under its set's name if the run has several."""
    return {"sets": {name: record}, "warnings": []} if name else record


def about_set(name: str | None, message: str) -> str:
    return f"{name}: {message}" if name else message


def passing_over_lines(reasons: Mapping[str, str]) -> list[str]:
    return [f"{name} is passed over. {reason}" for name, reason in reasons.items()]


@contextmanager
def warning_of_set(name: str | None) -> Iterator[None]:
    """The block's warnings say which set they are about."""
    messages: list[str] = []
    try:
        with collect_warnings() as messages:
            yield
    finally:
        for message in messages:
            warn(about_set(name, message))
