"""tables/clusterings.tsv, which can have a line for every run and so is never held as text."""

from itertools import islice
from pathlib import Path

import numpy as np

from starkmeans.clustering.tally import Tally
from starkmeans.storage.atomic import StrPath, atomic


def write_tally(tally: Tally, path: StrPath) -> None:
    numbers = [str(label + 1) for label in range(int(tally.partitions.max()) + 1)]
    runs = tally.runs
    with atomic(path) as draft, draft.open("w", encoding="utf-8", newline="\n") as table:
        table.write("rank\tcount\tshare\tsizes\tlabels\n")
        for rank, (labels, count) in enumerate(zip(tally.partitions, tally.counts.tolist(), strict=True), 1):
            sizes = ",".join(map(str, np.bincount(labels).tolist()))
            table.write(
                f"{rank}\t{count}\t{count / runs:.12g}\t{sizes}\t{','.join([numbers[n] for n in labels.tolist()])}\n"
            )


def read_tally(path: StrPath, most: int | None = None) -> Tally:
    """The whole tally, or that of its first `most` partitions."""
    counts, cells = [], bytearray()
    with Path(path).open(encoding="utf-8") as table:
        for line in islice(table, 1, None if most is None else most + 1):
            _, count, _, _, labels = line.split("\t")[:5]
            counts.append(int(count))
            cells += (np.fromstring(labels, np.uint16, sep=",") - 1).tobytes()
    return Tally(np.frombuffer(cells, np.uint16).reshape(len(counts), -1), np.array(counts, np.int64))
