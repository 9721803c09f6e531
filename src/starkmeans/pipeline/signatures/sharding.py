"""The runs of an extraction's shard, from a spare copy if there is one."""

from collections.abc import Callable
from pathlib import Path

from starkmeans.cohort import Cohort
from starkmeans.model.extract.method import fixed_number
from starkmeans.model.extract.search import do_run
from starkmeans.model.extract.start import start_of
from starkmeans.pipeline.named_files import Settings
from starkmeans.pipeline.shard_plan import shard_name
from starkmeans.pipeline.signatures.catalogue import load_known
from starkmeans.pipeline.signatures.runs import run_digest
from starkmeans.storage.extractions import ExtractionShard, read_extraction_shard
from starkmeans.storage.shards import read_spare


def make_shard(
    cohort: Cohort, settings: Settings, runs: range, spares: Path, progress: Callable[[int], None]
) -> ExtractionShard:
    digest = run_digest(cohort, settings)
    # A set's runs serve again whether or not it had other sets beside it.
    for path in sorted(spares.glob(f"*{shard_name(runs)}")):
        if spare := read_spare(read_extraction_shard, path, runs, digest):
            return spare
    start, found = start_of(cohort, load_known(settings, cohort.samples.index)), []
    progress(runs.start)
    for number in runs:
        found.append(do_run(start, fixed_number(settings["clusters"]), settings["seed"], number))
        progress(number + 1)
    return ExtractionShard(runs, digest, found)
