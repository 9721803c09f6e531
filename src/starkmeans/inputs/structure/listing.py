"""Samples' counted segments or rearrangements, one by one."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from starkmeans.channels import COPY_NUMBERS
from starkmeans.inputs.calls.ledger import Ledger
from starkmeans.inputs.calls.listing import Listed
from starkmeans.inputs.calls.reading import FileCalls
from starkmeans.inputs.calls.samples import Sample
from starkmeans.inputs.structure.counting import classified
from starkmeans.inputs.structure.junctions import ENDS


def list_structure(name: str, files: Sequence[FileCalls], samples: Sequence[Sample]) -> list[tuple[str, Listed]]:
    """ALT is a junction as a VCF's breakend, or has a segment's end."""
    if not (found := classified(name, files, samples, Ledger())):
        return []
    rows, contigs = found.rows, found.contig_names
    if name == COPY_NUMBERS:
        alt = pa.array([f"<END={end}>" for end in rows["end"].tolist()], pa.string())
    else:
        alt = pa.array(_breakends(rows[list(ENDS[2:])].tolist(), contigs), pa.string())
    bounds = np.searchsorted(rows["sample"], np.arange(len(samples) + 1))
    listed = []
    for sample, own in zip(samples, map(slice, bounds[:-1], bounds[1:]), strict=True):
        ref = pa.repeat("N", own.stop - own.start)
        listed.append(
            (
                sample.name,
                Listed(contigs, rows["contig"][own], rows["position"][own], ref, alt[own], found.channels[own]),
            )
        )
    return [(sample, batch) for sample, batch in listed if len(batch.channel)]


def _breakends(junctions: list[tuple[bool, int, int, bool]], contigs: list[str]) -> Iterator[str]:
    for keeps_left, contig, position, keeps_left_2 in junctions:
        bracket = "]" if keeps_left_2 else "["
        mate = f"{bracket}{contigs[contig]}:{position}{bracket}"
        yield f"N{mate}" if keeps_left else f"{mate}N"
