"""All that calls are looked up in."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.genome.bases import Genome, open_genome
from starkmeans.inputs.genome.intervals import Intervals, Transcripts, read_regions, read_transcripts


@dataclass
class Reference:
    genome: Genome | None
    transcripts: Transcripts | None
    regions: Intervals | None


@contextmanager
def open_reference(
    options: Options, index: str | None = None, transcripts: Transcripts | None = None, *, with_strands: bool = False
) -> Iterator[Reference]:
    """The FASTA's `index` and the `transcripts` are slow to make, and may be given if they are at hand.

    The transcripts are read for a set that has strands, or else `with_strands`.
    """
    with open_genome(options.genome, index) as genome:
        if options.transcripts and (options.is_stranded or with_strands) and not transcripts:
            transcripts = read_transcripts(options.transcripts, genome)
        yield Reference(genome, transcripts, read_regions(options.regions, genome) if options.regions else None)
