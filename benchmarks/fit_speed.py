"""Time and memory. A part of fit.py."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from starkmeans import fit_signatures

from fit_accuracy import catalogue, catalogue_name, least_squares
from made_up import draw_cohort
from peers import Peers
from scores import fitting_score, public_folder, read_truth
from timing import alternate, cpu_seconds, heading, in_new_process, row

_FIT_A_FILE = """
import sys, time
import pandas as pd
from starkmeans import fit_signatures

counts, signatures = pd.read_pickle(sys.argv[1])
fit_signatures(counts.iloc[:, :5], signatures).tables()
start = time.process_time()
fit = fit_signatures(counts, signatures)
if sys.argv[2] == "All tables":
    fit.tables()
print(time.process_time() - start)
"""


def print_speed(peers: Peers | None) -> None:
    truth = read_truth(public_folder() / "benchmarks/jiang-sbs")
    given = truth.counts, truth.signatures
    fit = fit_signatures(*given)
    fit.tables()  # so that no kernel is compiled or loaded on the clock
    timers = (
        lambda: cpu_seconds(lambda: fit_signatures(*given)),
        lambda: cpu_seconds(lambda: fit_signatures(*given).tables()),
        lambda: cpu_seconds(lambda: least_squares(*given)),
    )
    ours, with_tables, baseline = np.median(alternate(5, *timers), axis=1)

    def show(tool: str, seconds: float, activities: pd.DataFrame) -> None:
        score = fitting_score(activities, truth.activities).combined
        row(tool, f"{seconds:.2f}", f"{seconds / ours:,.1f}×", f"{score:.3f}")

    heading("jiang-sbs, offered all 43, without imports", "Tool", "CPU seconds", "Against ours", "Combined score")
    show("starkmeans, the activities", ours, fit.activities)
    show("starkmeans, with intervals, verdicts and tests", with_tables, fit.activities)
    show("NNLS", baseline, least_squares(*given))
    if peers:
        answer = peers.assign(*given, timed=True)
        show(f"SigProfilerAssignment {peers.version('SigProfilerAssignment')}", answer.cpu_seconds, answer.table)


def print_scale(peers: Peers | None) -> None:
    signatures = catalogue(peers, "SBS")

    def drawn(n_samples: int) -> pd.DataFrame:
        return draw_cohort(signatures, n_samples, 5000, seed=0, dispersion=30, burden_spread=1, n_groups=30).counts

    print_at_scale(f"Genomes drawn from {catalogue_name(peers)}", drawn, signatures)


def print_at_scale(title: str, counts_of: Callable[[int], pd.DataFrame], signatures: pd.DataFrame) -> None:
    title = f"{title}, offered all {signatures.shape[1]}; a process each"
    heading(title, "Samples", "Work", "CPU seconds", "For each 1,000 samples", "Peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for n_samples in (10_000, 100_000):
            pd.to_pickle((counts_of(n_samples), signatures), path := Path(folder, "cohort.pickle"))
            for work in ("Activities", "All tables"):
                (seconds,), megabytes = in_new_process(_FIT_A_FILE, path, work)
                row(f"{n_samples:,}", work, f"{seconds:.1f}", f"{seconds / n_samples * 1000:.2f}", f"{megabytes:,.0f}")
