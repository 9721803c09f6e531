"""`fit` and `extract` beside another checkout, such as a release: whether the tables are the same, and the CPU time.

The public cohorts are read from the folder that STARKMEANS_PUBLIC_DATA names. Both sides run on this environment's
libraries, in a process each, and take turns.
"""

import argparse
import hashlib
import multiprocessing
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from scores import public_folder
from timing import ROOT, heading, print_machine, ratio, row


def _use(checkout: Path) -> None:
    sys.path.insert(0, str(checkout / "src"))
    warnings.simplefilter("ignore")


def _measure(method: str, counts: pd.DataFrame, signatures: pd.DataFrame) -> tuple[float, float, str]:
    """The CPU seconds of the answer alone and with all its tables, and a digest of every digit of those."""
    # Only now is it known which checkout this process is for.
    import starkmeans

    assert Path(starkmeans.__file__).is_relative_to(sys.path[0])
    fit, model = starkmeans.fit_signatures, starkmeans.SignatureModel()
    with threadpool_limits(1):
        start = time.process_time()
        result = fit(counts, signatures) if method == "fit" else model.fit(counts)
        answered = time.process_time()
        tables = result.tables()
        done = time.process_time()
    text = "".join(table.to_csv(float_format="%.17g") for table in tables.values())
    return answered - start, done - start, hashlib.sha256(text.encode()).hexdigest()


def _cohorts() -> dict[str, tuple[pd.DataFrame, pd.DataFrame]]:
    # The workers import this file too, and must not load starkmeans before they have chosen a checkout.
    from extract_cohorts import published, real

    from starkmeans import read_counts, read_signatures

    example, jiang, breast = ROOT / "data/example", published("jiang-sbs"), "PCAWG's breast cancers"
    return {
        "data/example": (read_counts(example / "counts.tsv"), read_signatures(example / "signatures.tsv")),
        "jiang-sbs": (jiang.counts, jiang.signatures),
        breast: (real(breast), jiang.signatures),
    }


def _extract(counts: pd.DataFrame, seed: int) -> tuple[float, int, int]:
    """The CPU seconds, the signatures and the runs."""
    import starkmeans

    starkmeans.SignatureModel(max_runs=2).fit(counts.iloc[:, :50])  # so that no kernel is loaded on the clock
    with threadpool_limits(1):
        start = time.process_time()
        model = starkmeans.SignatureModel(random_state=seed).fit(counts)
        return time.process_time() - start, model.n_signatures_, model.n_runs_


def _print_pcawg(sides: list[ProcessPoolExecutor], checkout: Path, seeds: range) -> None:
    from extract_cohorts import real

    columns = "CPU seconds", "K", "Runs"
    heading(f"`extract` on PCAWG, against {checkout}", "Seed", *columns, *(f"The other's {name}" for name in columns))
    figures = []
    for seed in seeds:
        figures.append([figure for side in sides for figure in side.submit(_extract, real("PCAWG"), seed).result()])
        row(seed, *(f"{figure:.0f}" for figure in figures[-1]))
    ours, theirs = np.array(figures)[:, [0, 3]].T
    print(f"\nIn all, {ours.sum() / theirs.sum():.2f} of the other's time. Seed by seed, {ratio(ours, theirs, 2)}.")


def _print_small(sides: list[ProcessPoolExecutor], checkout: Path, n_rounds: int) -> None:
    columns = (
        "Method",
        "Cohort",
        "Same tables",
        "CPU seconds",
        "Over the other's",
        "With all tables",
        "Over the other's",
    )
    heading(f"Against {checkout}, without imports or compiling", *columns)
    cohorts = _cohorts()
    for method in ("fit", "extract"):
        for name, given in cohorts.items():
            # The first round loads the kernels, and is not counted.
            rounds = [[side.submit(_measure, method, *given).result() for side in sides] for _ in range(n_rounds + 1)]
            is_same = len({digest for turns in rounds for *_, digest in turns}) == 1
            seconds = np.array([[turn[:2] for turn in turns] for turns in rounds[1:]]).T
            cells = (cell for ours, theirs in seconds for cell in (f"{np.median(ours):.2f}", ratio(ours, theirs, 2)))
            row(method, name, "yes" if is_same else "NO", *cells)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="the folder of the other checkout")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--pcawg", type=int, metavar="SEEDS", help="time `extract` on all of PCAWG instead")
    options = parser.parse_args()
    if not public_folder():
        parser.error("set STARKMEANS_PUBLIC_DATA to the folder of the public cohorts")
    print_machine()
    context = multiprocessing.get_context("spawn")
    sides = [ProcessPoolExecutor(1, context, _use, (place.resolve(),)) for place in (ROOT, options.checkout)]
    if options.pcawg:
        _print_pcawg(sides, options.checkout, range(options.pcawg))
    else:
        _print_small(sides, options.checkout, options.rounds)
