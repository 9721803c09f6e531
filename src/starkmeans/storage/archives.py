"""Arrays with a JSON header, in one .npz file. The zip's checksums show a file that was cut short or damaged."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from starkmeans.errors import InputError
from starkmeans.storage.atomic import StrPath, atomic
from starkmeans.storage.formats import FORMAT_VERSION, check_version

DAMAGE = (OSError, EOFError, KeyError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error)
"""What reading a damaged archive, or some other file, can raise."""


def write_archive(path: StrPath, kind: str, header: dict[str, Any], **arrays: Any) -> None:
    text = json.dumps({"kind": kind, "format_version": FORMAT_VERSION, **header})
    with atomic(path) as draft, draft.open("wb") as stream:
        np.savez_compressed(stream, header=np.frombuffer(text.encode(), np.uint8), **arrays)


def read_archive(
    path: StrPath, kind: str, *names: str, is_tested: bool = False
) -> tuple[dict[str, Any], list[NDArray[Any]]]:
    """The header, and the arrays with these names.

    Testing the checksums inflates the whole file, so a job that has read it before says that it `is_tested`.
    """
    try:
        with opened_archive(path, kind, is_tested) as (header, archive):
            check_version(header, path)
            return header, [archive[name] for name in names]
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: this {kind} is missing. Run the workflow again to make it.") from None
    except DAMAGE:
        raise InputError(f"{path}: truncated, damaged or not a {kind}. Delete it and run the workflow again.") from None


@contextmanager
def opened_archive(
    path: StrPath, kind: str, is_tested: bool = False
) -> Iterator[tuple[dict[str, Any], np.lib.npyio.NpzFile]]:
    """Yield the header and the arrays. A file that is no archive of this kind raises one of DAMAGE."""
    with Path(path).open("rb") as stream, np.lib.npyio.NpzFile(stream) as archive:
        # NumPy can stop short of an array's end, where its checksum would be tested.
        if archive.zip is None or (not is_tested and archive.zip.testzip()):
            raise zipfile.BadZipFile(path)
        header = json.loads(archive["header"].tobytes())
        if header["kind"] != kind:
            raise KeyError(kind)
        yield header, archive
