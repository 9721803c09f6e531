"""The reference genome."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pysam

from starkmeans.errors import InputError
from starkmeans.inputs.text import first_bytes


class Genome:
    """A FASTA in which `chr1` and `1`, or `chrM` and `MT`, name the same contig."""

    def __init__(self, fasta: pysam.FastaFile, path: Path) -> None:
        self.path = path
        self.contigs = list(fasta.references)
        self._fasta = fasta
        self._exact = set(self.contigs)
        self._by_plain_name = {plain_name(contig): contig for contig in reversed(self.contigs)}

    def contig(self, name: str) -> str | None:
        return name if name in self._exact else self._by_plain_name.get(plain_name(name))

    def context(self, contig: str, position: int) -> str:
        """The three bases around a 1-based position; fewer at an end of the contig."""
        try:
            return self._fasta.fetch(contig, max(position - 2, 0), position + 1).upper()
        except (OSError, ValueError):
            raise InputError(
                f"{self.path}: cannot read {contig}:{position}. Is it cut short, or its .fai stale?"
            ) from None


def plain_name(contig: str) -> str:
    name = contig.upper().removeprefix("CHR")
    return "MT" if name == "M" else name


def check_fasta(path: Path) -> None:
    if not first_bytes(path).startswith(b">"):
        raise InputError(f"{path}: not a FASTA, which begins with '>'. Give the reference that the calls were made on.")
    with path.open("rb") as stream:
        start = stream.read(14)
    if start.startswith(b"\x1f\x8b") and not start.endswith(b"BC"):
        raise InputError(f"{path}: plain gzip cannot be read by position. Decompress it, or compress it with bgzip.")


def index_fasta(path: Path, folder: Path) -> None:
    """Put the FASTA's index in `folder`, since the place of a reference is often read-only."""
    check_fasta(path)
    folder.mkdir(parents=True, exist_ok=True)
    own = Path(f"{path}.fai")
    if own.exists() and own.stat().st_mtime >= path.stat().st_mtime and not _is_compressed(path):
        (folder / "genome.fai").write_bytes(own.read_bytes())
        return
    try:
        pysam.faidx(
            str(path.absolute()), "--fai-idx", str(folder / "genome.fai"), "--gzi-idx", str(folder / "genome.gzi")
        )
    except pysam.SamtoolsError:
        raise InputError(f"{path}: cannot be indexed. Within a sequence, all lines must be equally long.") from None


@contextmanager
def open_genome(path: Path | None, index: Path | None = None) -> Iterator[Genome | None]:
    """`index` is a folder that `index_fasta` has filled; without one, the index is temporary."""
    if path is None:
        yield None
        return
    with tempfile.TemporaryDirectory() as scratch:
        if index is None:
            index = Path(scratch)
            index_fasta(path, index)
        blocks = str(index / "genome.gzi") if _is_compressed(path) else None
        with pysam.FastaFile(str(path.absolute()), str(index / "genome.fai"), blocks) as fasta:
            yield Genome(fasta, path)


def _is_compressed(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(2) == b"\x1f\x8b"
