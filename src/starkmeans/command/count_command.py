"""`starkmeans count`: tables of counts from variant calls, without Snakemake."""

import argparse
import logging
import os
import sys
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from starkmeans.channels import sigprofiler_order, structural_or_none
from starkmeans.command.count_recipes import CountRecipes, context_sizes
from starkmeans.command.notes import showing_notes
from starkmeans.errors import InputError, warn
from starkmeans.inputs.call_formats.finding import HOLDINGS, sets_at_hand
from starkmeans.inputs.calls.options import Options, possible_sets, words
from starkmeans.inputs.calls.reading import FileCalls
from starkmeans.inputs.calls.reference import Reference, open_reference
from starkmeans.inputs.counting import check_call_files, count_samples, gathered, read_file
from starkmeans.inputs.files.paths import expanded
from starkmeans.inputs.genome.contexts import count_opportunities
from starkmeans.pipeline.calls import call_files, options_of, sheet_names
from starkmeans.pipeline.unchanged import Watched
from starkmeans.storage.folder import Folder
from starkmeans.storage.locking import locked
from starkmeans.storage.tables import write_table

logger = logging.getLogger(__name__)

# Python's share of the work is done by one thread at a time, and each thread holds a block of its own.
_MOST_THREADS = 4


def run(options: argparse.Namespace) -> int:
    """`count`, with its notes and warnings on the terminal."""
    with showing_notes():
        try:
            with locked(options.out):
                count(options)
        except OSError as error:
            raise InputError(Folder(options.out).write_failure(error) or str(error)) from None
    return 0


def count(options: argparse.Namespace) -> None:
    others = [Path(file).resolve() for file in (options.genome, options.samples) if file]
    settings = vars(options) | {"calls": expanded(map(str, options.calls), others)}
    if not options.calls and not options.opportunities:
        raise InputError("No calls were given. Name VCF or MAF files or their folders, or ask for --opportunities.")
    if options.opportunities and not options.genome:
        raise InputError("--opportunities are counted in the reference. Give its FASTA with --genome.")
    asked = [name.upper() for text in words(options.channels) for name in text.split(",")] or ["SBS96"]
    possible = possible_sets(bool(options.genome), bool(options.transcripts))
    every = sets_at_hand(settings["calls"], possible) if "ALL" in asked else []
    sets = list(dict.fromkeys(name for word in asked for name in (every if word == "ALL" else [word])))
    rules, paths = options_of(settings, sets), call_files(settings | {"channels": sets})
    names = [*([*rules.sets, "calls"] if paths else []), *["opportunities"] * options.opportunities]
    folder = Folder(options.out)
    inputs = [*paths, *filter(None, (rules.genome, rules.transcripts, rules.regions, options.samples))]
    folder.guard([f"{name}.tsv" for name in names], inputs)
    folder.check_writable()
    watched = Watched(inputs)
    held = check_call_files(paths, rules)
    if lacking := [name for name in rules.sets if paths and structural_or_none(name) not in held]:
        raise InputError(
            f"{lacking[0]}: no file that it can count holds {HOLDINGS[structural_or_none(lacking[0])]}. Add such "
            "files, or leave it out of --channels."
        )
    sheet = sheet_names(settings, paths)
    recipes = CountRecipes.of(held, rules, options.samples, options.opportunities)
    earlier = folder.other_counts(recipes.is_other)

    # What `all` finds beside the small variants must not stop their count.
    unasked = {path for name, files in held.items() if name and name not in asked and None in held for path in files}

    tables = {}
    with open_reference(rules) as reference:
        if paths:
            files = gathered(_read_files(paths, unasked, rules, reference, options.cores), rules, sheet)
            counts, tables["calls"] = count_samples(files, rules, sheet)
            for name, table in counts.items():
                tables[name] = table.loc[sigprofiler_order(list(table.index))].rename_axis("MutationType")
        if options.opportunities:
            tables["opportunities"] = _opportunities(reference, rules)
    watched.check()
    if earlier:
        place, moved = folder.set_aside(earlier), ", ".join(file.name for file in earlier)
        logger.info("The tables of an earlier count, from other calls or settings, are moved to %s: %s.", place, moved)
    names = [name for name in names if name in tables]
    for name in names:
        with folder.recording(recipes.recipe(name)):
            write_table(tables[name], folder.path / f"{name}.tsv")
    logger.info("Written to %s: %s.", folder.path, ", ".join(f"{name}.tsv" for name in names))


def _read_files(
    paths: Sequence[Path], optional: Collection[Path], rules: Options, reference: Reference, cores: int | None
) -> Iterator[FileCalls]:
    """In their order. Arrow, numpy and zlib release Python's lock, so threads serve."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    is_stopped, lock = threading.Event(), threading.Lock()

    def read(path: Path) -> FileCalls | None:
        told = 0

        def tell(done: int) -> None:
            nonlocal told
            if is_stopped.is_set():
                raise CancelledError
            with lock:
                advance(max(done - told, 0))
            told = max(done, told)

        try:
            file = read_file(path, rules, reference, tell)
        except InputError as error:
            if path not in optional:
                raise
            warn(f"{error} Until then, this file is left out.")
            return None
        tell(path.stat().st_size)
        return file

    with _bar("Counting", sum(path.stat().st_size for path in paths), "B") as advance:
        pool = ThreadPoolExecutor(max(cores or min(available, _MOST_THREADS), 1))
        try:
            yield from filter(None, pool.map(read, paths))
        finally:
            is_stopped.set()
            pool.shutdown(cancel_futures=True)


def _opportunities(reference: Reference, rules: Options) -> pd.DataFrame:
    assert reference.genome
    assays = {}
    if rules.regions and reference.regions:
        name = Path(rules.regions.name.removesuffix(".gz")).stem
        assays[f"{name}.bed" if name.lower() in ("genome", "context") else name] = reference.regions
    with _bar("Contexts", int(reference.genome.lengths.sum()), "b") as advance:
        return count_opportunities(reference.genome, assays, context_sizes(rules), advance)


@contextmanager
def _bar(title: str, total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """Yield what advances it. It shows on a terminal only."""
    if not sys.stderr.isatty():
        yield int
        return
    with tqdm(desc=title, total=total, unit=unit, unit_scale=True) as bar:
        yield bar.update
