"""The leading partitions in each batch of runs: the paper's check that the ranking is stable."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from starkmeans.clustering.stopping import BATCH
from starkmeans.clustering.tally import Tally

LEADERS = 10
COLUMNS = ["batch", "runs", "rank_in_batch", "rank", "count", "share"]


def batch_leaders(
    parts: Iterable[tuple[range, Tally]], overall: Tally
) -> Iterator[tuple[int, int, int, int, int, float]]:
    """Rows of `COLUMNS`, where `rank` is the partition's among all runs. No part may straddle two batches."""
    leaders = []
    for batch, members in groupby(parts, key=lambda part: part[0].start // BATCH + 1):
        tally = Tally.merge(tally for _, tally in members)
        for place, (labels, count) in enumerate(
            zip(tally.partitions[:LEADERS], tally.counts.tolist(), strict=False), 1
        ):
            leaders.append((batch, tally.runs, place, labels.tobytes(), count))
    wanted = {labels for _, _, _, labels, _ in leaders}
    ranks = {key: rank for rank, labels in enumerate(overall.partitions, 1) if (key := labels.tobytes()) in wanted}
    return ((batch, runs, place, ranks[key], count, count / runs) for batch, runs, place, key, count in leaders)
