"""The counts of small variants, and their tally, over many files."""

from collections.abc import Sequence

import numpy as np

from starkmeans.channels import channel_sets
from starkmeans.inputs.calls import evidence, guards
from starkmeans.inputs.calls.classify import count_sample
from starkmeans.inputs.calls.ledger import REASONS
from starkmeans.inputs.calls.options import Options
from starkmeans.inputs.calls.reading import FileCalls
from starkmeans.inputs.calls.samples import Sample, each_with_mutations
from starkmeans.inputs.files.arrow import Ints


def count_small_variants(
    files: Sequence[FileCalls], samples: Sequence[Sample], options: Options
) -> tuple[dict[str, Ints], guards.Tallies]:
    """Each set's counts in the shape (samples, channels), and each sample's ledger."""
    values = {name: np.zeros((len(samples), len(channel_sets()[name])), np.int64) for name in options.sets}
    tallies, sketches = [], []
    for row, (sample, mutations, contigs) in enumerate(each_with_mutations(samples)):
        counted, tally = count_sample(mutations, options.sets), sample.ledger
        for name, counts in counted.counts.items():
            values[name][row] = counts
        tally.update(counted.skipped, counted=counted.total)
        tally["read"] = counted.total + sum(tally[reason] for reason in REASONS)
        tallies.append((sample, tally))
        if len(samples) > 1:
            sketches.append(evidence.sketch_of(mutations, contigs))

    guards.tell_of_skipped(files, tallies, options)
    evidence.tell_of_doubts(files)
    evidence.tell_of_germline(tallies, sketches)
    evidence.tell_of_names(samples)
    evidence.tell_of_callers(samples)
    evidence.tell_of_copies(samples, sketches)
    return values, tallies
