"""The error that bad input raises, the warning for doubtful input, and the wording of both."""

import difflib
import logging
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

# Exit statuses. Any other failure has 1.
BAD_INPUT, INTERRUPTED = 2, 130

# Control characters but the tab and the line feed, and the marks that turn text around.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


class InputError(ValueError):
    """A file, table or setting cannot be used. The message names the place, the cause and the fix."""


class DataWarning(UserWarning):
    """The input can be used, but something about it may make the result mislead."""


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Yield a list that holds the block's `DataWarning`s, once each, even if it fails. Others pass through."""
    messages: list[str] = []
    show = warnings.showwarning

    def collect(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, DataWarning):
            show(message, category, *place, **more)
        elif str(message) not in messages:
            messages.append(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = collect
        yield messages


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


def log_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        logging.getLogger("starkmeans").warning("Warning: %s", message)


def printable(text: str) -> str:
    """Text that a terminal shows, and does not obey."""
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


def shortened(text: object, most: int = 80) -> str:
    """Names that are cut in the middle still differ at either end."""
    shown = str(text)
    return shown if len(shown) <= most else f"{shown[: most - 3 - most // 4]}...{shown[-(most // 4) :]}"


def quoted(text: object) -> str:
    """Users' text for a message: in quotes, on one line, and short."""
    return repr(shortened(text))


def listed(names: Iterable[object], most: int = 8, show: Callable[[object], str] = quoted) -> str:
    """The first few names for a message, and how many more there are."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(show, every[:most])) + more


def how_many(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing. Another case of its letters is nearest."""
    words = sorted(known)
    nearest = [one for one in words if one.casefold() == word.casefold()] or difflib.get_close_matches(word, words, n=1)
    return f" Did you mean {quoted(nearest[0])}?" if nearest else ""
