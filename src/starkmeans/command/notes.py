"""The library's notes on the terminal."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from starkmeans.errors import collect_warnings, log_warnings, printable


class _Printable(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return printable(record.getMessage())


class _Once(logging.Filter):
    """A file that is opened several times would repeat its notes."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        is_new = record.getMessage() not in self._shown
        self._shown.add(record.getMessage())
        return is_new


@contextmanager
def showing_notes() -> Iterator[None]:
    """Within the block, what the library logs goes to stderr. Its warnings follow, even if the block fails."""
    logger, terminal = logging.getLogger("starkmeans"), logging.StreamHandler()
    level = logger.level
    terminal.setFormatter(_Printable())
    terminal.addFilter(_Once())
    logger.addHandler(terminal)
    logger.setLevel(logging.INFO)
    try:
        with collect_warnings() as warnings:
            try:
                yield
            finally:
                log_warnings(warnings)
    finally:
        logger.removeHandler(terminal)
        logger.setLevel(level)
