"""What every rule's script has around it: a log, and bad input as one message."""

import logging
import logging.handlers
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from starkmeans.errors import BAD_INPUT, INTERRUPTED, DataWarning, InputError, log_warnings

INPUT_ERROR_FILE = "logs/input_error.txt"
"""Under `outdir`: the message of a job that met bad input, for the end of Snakemake's output."""

logger = logging.getLogger("starkmeans")


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Send the library's notes, warnings and tracebacks to the rule's log. Progress goes to the terminal as well."""
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.FileHandler(snakemake.log[0], "w", encoding="utf-8", errors="backslashreplace"))
    logger.propagate = False
    logging.getLogger("starkmeans.pipeline.progress").addHandler(logging.StreamHandler())
    warnings.simplefilter("always", DataWarning)
    warnings.showwarning = lambda message, *_, **__: log_warnings([str(message)])
    try:
        yield
    except InputError as error:
        logger.error("Error: %s", error)
        (Path(snakemake.log[0]).parents[1] / INPUT_ERROR_FILE).write_text(f"{error}\n", encoding="utf-8")
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception:
        logger.error(traceback.format_exc())
        raise


@contextmanager
def collect_notes() -> Iterator[list[str]]:
    """Yield a list that, after the block, holds what the library logged in it."""
    notes: list[str] = []
    handler, level = logging.handlers.BufferingHandler(sys.maxsize), logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield notes
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
    notes += [record.getMessage() for record in handler.buffer]


def refuse(error: object) -> NoReturn:
    print(f"starkmeans: {error}", file=sys.stderr)
    sys.exit(BAD_INPUT)
