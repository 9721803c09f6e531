"""How kernels are compiled: once for each CPU and version of the source, into a cache outside the install."""

import fcntl
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.extending import overload

from starkmeans.digests import source_digest

# Kernels allocate nothing, so they can do without reference counts, which would cost more than the arithmetic.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INTERNAL = {**_OPTIONS, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}

inlined: Any = numba.njit(forceinline=True, **_INTERNAL)
"""For a function that only compiled code calls."""


def implements(operation: Callable[..., Any], kind: type) -> Callable[[Any], Any]:
    """Make the decorated function what compiled code runs for `operation` when its first argument is a `kind`."""

    def register(function: Any) -> Any:
        def choose(*arguments: Any) -> Any:
            return function if arguments[0].instance_class is kind else None

        overload(operation, strict=False, jit_options={**_OPTIONS, "forceinline": True})(choose)
        return function

    return register


def entry_point(function: Callable[..., Any]) -> Any:
    """For a function that Python calls: it releases the GIL, and is cached on disk where that is possible."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    folder = cache_folder()
    if folder is None or numba.config.DISABLE_JIT:
        return dispatcher
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    dispatcher.compile = _one_process_at_a_time(dispatcher.compile, folder / f"{function.__name__}.lock")
    return dispatcher


@cache
def cache_folder() -> Path | None:
    """The first writable one of `NUMBA_CACHE_DIR`, the user's cache folder and a private temporary folder.

    numba notices edits only to the file that holds a cached function, so the name carries a digest of all of them.
    """
    version = source_digest("clustering/kernel")
    homes = [Path(numba.config.CACHE_DIR) / "starkmeans"] if numba.config.CACHE_DIR else []
    homes += [platformdirs.user_cache_path("starkmeans"), Path(tempfile.gettempdir()) / f"starkmeans-{os.getuid()}"]
    for home in homes:
        try:
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code that we run, so it must be the user's own.
            if home.stat().st_uid == os.getuid():
                (home / version).mkdir(exist_ok=True)
                tempfile.TemporaryFile(dir=home / version).close()
                return home / version
        except OSError:
            continue
    return None


def _one_process_at_a_time(compile_or_load: Callable[[Any], Any], lock_file: Path) -> Callable[[Any], Any]:
    """Jobs that start together wait for the first to compile, and then load its work."""

    def locked(signature: Any) -> Any:
        with lock_file.open("a") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX)
            except OSError:
                # Some network file systems have no locks. Compiling twice is slower, but still right.
                return compile_or_load(signature)
            return compile_or_load(signature)

    return locked
