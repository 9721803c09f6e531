"""The error that bad input raises, the warning for doubtful input, and the wording of both."""

import difflib
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

# Exit statuses. Any other failure has 1.
BAD_INPUT, INTERRUPTED = 2, 130


class InputError(ValueError):
    """A file, table or setting cannot be used. The message names the place, the cause and the fix."""


class DataWarning(UserWarning):
    """The input can be used, but something about it may make the result mislead."""


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Yield a list that, after the block, holds the messages of its `DataWarning`s. Others pass through."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DataWarning)
        yield messages
    for warning in caught:
        if warning.category is DataWarning:
            messages.append(str(warning.message))
        else:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)


def warn(message: str) -> None:
    warnings.warn(message, DataWarning, stacklevel=3)


def log_warnings(messages: Iterable[str]) -> None:
    for message in messages:
        logging.getLogger("starkmeans").warning("Warning: %s", message)


def quoted(text: object) -> str:
    """Users' text for a message: in quotes, on one line, and short."""
    shown = str(text)
    return repr(shown if len(shown) <= 80 else shown[:77] + "...")


def listed(names: Iterable[object], most: int = 8) -> str:
    """The first few names for a message, and how many more there are."""
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(map(quoted, every[:most])) + more


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing."""
    nearest = difflib.get_close_matches(word, list(known), n=1)
    return f" Did you mean {quoted(nearest[0])}?" if nearest else ""
