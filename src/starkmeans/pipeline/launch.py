"""`starkmeans run`: the workflow under Snakemake, with the output folder as its working directory."""

import fcntl
import json
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import IO

from starkmeans.errors import BAD_INPUT, INTERRUPTED, InputError
from starkmeans.locations import SNAKEFILE
from starkmeans.pipeline.job import INPUT_ERROR_FILE
from starkmeans.pipeline.settings import Settings, with_absolute_paths

_TARGETS = ("all", "model")
_CLUSTER_OPTIONS = ("--profile", "--workflow-profile", "--executor", "-e", "--jobs", "-j")


def split_counts(arguments: list[str]) -> tuple[list[str], list[str]]:
    """The count tables, and the arguments for Snakemake. Only its own parser knows which options take a value."""
    loose = arguments
    if any(argument.startswith("-") for argument in arguments):
        from snakemake.cli import get_argument_parser

        loose = get_argument_parser().parse_known_intermixed_args(arguments)[0].targets or []
    counts, others = [name for name in loose if name not in _TARGETS], list(arguments)
    for name in counts:
        others.remove(name)
    return counts, others


def launch(settings: Settings, out: Path, cores: str | None, arguments: list[str]) -> int:
    """Returns the exit status."""
    private = out.absolute() / ".snakemake"
    try:
        private.mkdir(parents=True, exist_ok=True)
        lock = (private / "starkmeans.lock").open("a")
    except OSError as error:
        raise InputError(f"{out}: cannot be written to ({error.strerror}). Name another folder as --out.") from None
    with lock:
        command = [sys.executable, "-m", "snakemake", "--snakefile", str(SNAKEFILE), "--directory", str(private.parent)]
        command += ["--nolock"] if _take(lock, out) else []
        config = private / "settings.json"
        config.write_text(json.dumps(with_absolute_paths(settings) | {"outdir": "."}), encoding="utf-8")
        on_cluster = any(argument.partition("=")[0] in _CLUSTER_OPTIONS for argument in arguments)
        command += ["--configfile", str(config), *(["--cores", cores or "all"] if cores or not on_cluster else [])]
        command += ["--quiet", "rules", "host"] * (not {"-n", "--dry-run", "--dryrun", "--verbose"} & set(arguments))
        (out / INPUT_ERROR_FILE).unlink(missing_ok=True)
        status = _wait_for([*command, "--rerun-incomplete", *arguments], _environment(private / "cache"), lock)
    return BAD_INPUT if status and (out / INPUT_ERROR_FILE).exists() else status


def _take(lock: IO[str], out: Path) -> bool:
    """Unlike Snakemake's own lock, this one ends with the process, so a killed run needs no unlocking."""
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(f"{out}: another run is using this folder. Wait for it, or name another as --out.") from None
    except OSError:
        return False
    return True


def _environment(cache: Path) -> dict[str, str]:
    """Caches go under the output folder too, unless the user has named a place for them."""
    places = {"XDG_CACHE_HOME": cache, "NUMBA_CACHE_DIR": cache / "numba", "MPLCONFIGDIR": cache / "matplotlib"}
    return {name: str(place) for name, place in places.items()} | os.environ


def _wait_for(command: list[str], environment: dict[str, str], lock: IO[str]) -> int:
    interrupted = False
    with subprocess.Popen(command, env=environment, pass_fds=[lock.fileno()]) as snakemake:
        usual = signal.signal(signal.SIGTERM, lambda *_: snakemake.terminate())
        while snakemake.returncode is None:
            try:
                snakemake.wait()
            except KeyboardInterrupt:
                # The terminal has sent it to Snakemake as well, which needs time to end its jobs.
                interrupted = True
        signal.signal(signal.SIGTERM, usual)
    return INTERRUPTED if interrupted else snakemake.returncode if snakemake.returncode in (0, BAD_INPUT) else 1
