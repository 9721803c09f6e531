"""Counting CN48 and SV32, beside SigProfilerMatrixGenerator, and as the input grows.

Usage: STARKMEANS_PUBLIC_DATA=FOLDER python benchmarks/structure.py [--sigprofiler PYTHON] [--rounds N]

PYTHON is that of an environment with SigProfilerMatrixGenerator 1.4.0 and pandas 2. Under pandas 3 that tool marks no
rearrangement as clustered. Larger inputs are the real files over again, under other samples' names.
"""

import argparse
import os
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from timing import alternate, heading, output_of, print_machine, ratio, row

# Each writes its table, and prints the CPU seconds of its imports and of the whole process.
OURS = """
import sys, time, warnings
from starkmeans import count_mutations
warnings.simplefilter("ignore")
name, source, out = sys.argv[1:]
imported = time.process_time()
count_mutations(source, channels=name).to_csv(f"{out}/ours.tsv", sep="\\t")
print(imported, time.process_time())
"""
THEIRS = """
import contextlib, sys, time
name, source, out = sys.argv[1:]
if name == "CN48":
    from SigProfilerMatrixGenerator.scripts.CNVMatrixGenerator import generateCNVMatrix
else:
    from SigProfilerMatrixGenerator.scripts import SVMatrixGenerator
    # We draw nothing here either.
    SVMatrixGenerator.sigPlt.plotSV = lambda *arguments, **options: None
imported = time.process_time()
with contextlib.redirect_stdout(sys.stderr):
    if name == "CN48":
        table = generateCNVMatrix("BATTENBERG", source, "peer", out)
    else:
        table = SVMatrixGenerator.generateSVMatrix(source, "peer", out)
table.to_csv(f"{out}/theirs.tsv", sep="\\t")
print(imported, time.process_time())
"""


def timed(python: str, code: str, name: str, source: Path, out: Path) -> list[float]:
    """CPU seconds of the counting, and of the whole process."""
    imported, whole = map(float, output_of(python, "-c", code, name, source, out).split())
    return [whole - imported, whole]


def repeated(source: Path, copies: int, folder: Path) -> Path:
    """A table, or a folder of them, with each sample so many times."""
    folder.mkdir()
    for file in sorted(source.iterdir()) if source.is_dir() else [source]:
        table = pd.read_csv(file, sep="\t", dtype=str, keep_default_na=False)
        parts = [table.assign(sample=table["sample"] + f"-{copy}") for copy in range(copies)]
        for number, part in enumerate(parts if source.is_dir() else [pd.concat(parts)]):
            part.to_csv(folder / f"{number}-{file.name}", sep="\t", index=False)
    return folder if source.is_dir() else folder / f"0-{source.name}"


def beside_peer(inputs: dict[tuple[str, int], Path], python: str, rounds: int, out: Path) -> None:
    columns = "Our seconds", "Theirs", "Ratio", "With start-up", "Cells that differ"
    heading("Beside SigProfilerMatrixGenerator 1.4.0", "Set", "Copies", *columns)
    for (name, copies), source in inputs.items():
        timers = (partial(timed, *tool, name, source, out) for tool in ((sys.executable, OURS), (python, THEIRS)))
        # In the shape (counting and whole, tools, rounds).
        counting, whole = alternate(rounds, *timers)
        ours, theirs = (pd.read_csv(out / f"{tool}.tsv", sep="\t", index_col=0) for tool in ("ours", "theirs"))
        differing = f"{(ours != theirs[ours.columns]).sum().sum()} of {ours.size:,}"
        seconds = (f"{np.median(times):.3f}" for times in counting)
        row(name, copies, *seconds, ratio(*counting[::-1], 1), ratio(*whole[::-1], 1), differing)


def growth(inputs: dict[tuple[str, int], Path], rounds: int, out: Path) -> None:
    heading("As the input grows", "Set", "Input", "CPU seconds of the counting")
    rng, sources = (
        np.random.default_rng(0),
        {(name, f"{copies} copies"): path for (name, copies), path in inputs.items()},
    )
    for size in (10_000, 100_000):
        # One chromosome is the worst case for finding the clusters.
        starts = rng.integers(1, 200_000_000, size)
        ends = {"chrom1": 1, "start1": starts, "chrom2": 1, "start2": starts + rng.integers(1_000, 1_000_000, size)}
        sources["SV32", f"One chromosome with {size:,}"] = path = out / f"{size}.bedpe"
        pd.DataFrame(ends).assign(svclass="deletion").to_csv(path, sep="\t", index=False)
    for (name, label), source in sources.items():
        row(name, label, f"{np.median([timed(sys.executable, OURS, name, source, out)[0] for _ in range(rounds)]):.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sigprofiler", metavar="PYTHON")
    parser.add_argument("--rounds", type=int, default=3)
    options, real = parser.parse_args(), Path(os.environ["STARKMEANS_PUBLIC_DATA"], "structure")
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        inputs = {
            (name, copies): repeated(real / source, copies, Path(scratch, f"{name}-{copies}"))
            for name, source in (("CN48", "battenberg.tsv"), ("SV32", "bedpe"))
            for copies in (1, 10, 100)
        }
        if options.sigprofiler:
            compared = {key: path for key, path in inputs.items() if key != ("SV32", 100)}
            beside_peer(compared, options.sigprofiler, options.rounds, Path(scratch))
        growth(inputs, options.rounds, Path(scratch))
