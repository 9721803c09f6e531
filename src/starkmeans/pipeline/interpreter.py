"""Snakemake puts Python's path into each script's shell command without quotes, which fails if it has a space."""

import shlex
import sys


class _QuotedWhenFormatted(str):
    """Still the plain path to whatever runs it without a shell."""

    def __format__(self, specification: str) -> str:
        return shlex.quote(str.__str__(self))


def quote_interpreter_in_commands() -> None:
    if shlex.quote(sys.executable) != sys.executable:
        sys.executable = _QuotedWhenFormatted(sys.executable)
