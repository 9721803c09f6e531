"""How the bases of the transcripts divide between the two strands, which is the null of a test of strand asymmetry."""

import numpy as np

from starkmeans.channels import BASES, SBS96, reverse_complement
from starkmeans.inputs.calls.reference import Reference
from starkmeans.inputs.files.arrow import Ints, spread
from starkmeans.inputs.genome.bases import UNKNOWN, Genome
from starkmeans.inputs.genome.intervals import Intervals, Transcripts

_TILE, _MOST_BASES, _TILES_AT_ONCE = 512, 2**23, 1024
"""Of more bases than this in transcripts, only evenly spaced tiles are read."""


def strand_shares(reference: Reference) -> list[float] | None:
    """For each channel of SBS96, the share of its context that has the pyrimidine on the transcribed strand.

    It is of the bases that lie in transcripts of one strand only, and in the regions.
    """
    genome, transcripts = reference.genome, reference.transcripts
    if not genome or not transcripts:
        return None
    spans = [_stranded_spans(genome, name, transcripts, reference.regions) for name in transcripts.forward.contigs]
    contig, first, size, is_forward = np.concatenate(spans, axis=1)
    span, place = spread(-(-size // _TILE))
    step = max(-(-int(size.sum()) // _MOST_BASES), 1)
    span, offset = span[::step], _TILE * place[::step]

    counts = np.zeros((2, 4, 4, 4))
    for start in range(0, len(span), _TILES_AT_ONCE):
        spans_now, offsets = span[start : start + _TILES_AT_ONCE], offset[start : start + _TILES_AT_ONCE]
        bases = genome.bases(contig[spans_now], first[spans_now] + offsets - 1, _TILE + 2)
        before, own, after = bases[:, :-2], bases[:, 1:-1], bases[:, 2:]
        is_counted = np.arange(_TILE) < (size[spans_now] - offsets)[:, None]
        is_counted &= np.maximum(np.maximum(before, own), after) < UNKNOWN
        cells = 64 * is_forward[spans_now, None] + 16 * before + 4 * own + after
        counts += np.bincount(cells[is_counted], minlength=counts.size).reshape(counts.shape)

    def on_template(context: str) -> float:
        """A reverse transcript is read off the reference's own strand. Adding one keeps a share from being 0."""
        as_written, turned = (tuple(map(BASES.index, bases)) for bases in (context, reverse_complement(context)))
        return float(counts[0][as_written] + counts[1][turned] + 1)

    contexts = [label[0] + label[2] + label[6] for label in SBS96]
    return [on_template(one) / (on_template(one) + on_template(reverse_complement(one))) for one in contexts]


def _stranded_spans(genome: Genome, contig: str, transcripts: Transcripts, regions: Intervals | None) -> Ints:
    """(4, spans): the contig's number, the first position, the size, and 1 if the transcript is forward."""
    number = genome.find(contig)
    covered = regions.edges_on(contig) if regions else np.array([1, genome.lengths[number] + 1])
    parts = [*(strand.edges_on(contig) for strand in transcripts), covered]
    edges = np.unique(np.concatenate(parts))
    is_forward, is_reverse, is_covered = (np.searchsorted(part, edges[:-1], side="right") % 2 for part in parts)
    spans = np.stack([np.full(len(is_forward), number), edges[:-1], np.diff(edges), is_forward])
    return spans[:, (is_forward != is_reverse) & (is_covered == 1)]
