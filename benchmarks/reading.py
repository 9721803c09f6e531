"""Time and memory of the readers at two sizes, on synthetic files. Usage: python benchmarks/reading.py"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from starkmeans.channels import SBS96

from timing import heading, in_new_process, print_machine, row

TCGA_SAMPLES = 9493
MEASURE = """
import sys, time, starkmeans
read = getattr(starkmeans, sys.argv[1])
start = time.process_time()
counts = read(*sys.argv[2:])
print(time.process_time() - start, counts.to_numpy().sum())
"""


def tables(folder: Path, rng: np.random.Generator) -> None:
    heading("Count tables", "Layout", "Samples", "Seconds", "Peak MB")
    for layout in ("Channels as rows", "Channels as columns"):
        for samples in (TCGA_SAMPLES, 10 * TCGA_SAMPLES):
            counts = pd.DataFrame(rng.poisson(3, (96, samples)), SBS96).add_prefix("Type::sample-")
            (counts if "rows" in layout else counts.T).to_csv(folder / "counts.csv")
            (seconds, total), megabytes = in_new_process(MEASURE, "read_counts", folder / "counts.csv")
            assert total == counts.to_numpy().sum()
            row(layout, f"{samples:,}", f"{seconds:.2f}", f"{megabytes:.0f}")


def calls(folder: Path, rng: np.random.Generator) -> None:
    sequence = np.frombuffer(b"ACGT", np.uint8)[rng.integers(4, size=60 * 10**6)].tobytes().decode()
    with (folder / "genome.fa").open("w") as fasta:
        fasta.writelines([">1\n", *(sequence[start : start + 60] + "\n" for start in range(0, len(sequence), 60))])
    formats = {
        "VCF": ("#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT s", "1 {0} . {1} {2} . PASS DP=30 GT 0/1"),
        "MAF": ("Tumor_Sample_Barcode Chromosome Start_Position Reference_Allele Tumor_Seq_Allele2", "s 1 {0} {1} {2}"),
    }
    heading("Variant calls of one sample, with a FASTA", "Format", "Calls", "Seconds", "Peak MB")
    for name, (header, record) in formats.items():
        for n_calls in (500_000, 5_000_000):
            sites = ((at, sequence[at - 1]) for at in range(2, 2 + 11 * n_calls, 11))
            line = record.replace(" ", "\t") + "\n"
            with (folder / "calls").open("w") as file:
                file.write(header.replace(" ", "\t") + "\n")
                file.writelines(line.format(at, ref, "T" if ref != "T" else "C") for at, ref in sites)
            (seconds, total), megabytes = in_new_process(
                MEASURE, "count_mutations", folder / "calls", folder / "genome.fa"
            )
            assert total == n_calls
            row(name, f"{n_calls:,}", f"{seconds:.1f}", f"{megabytes:.0f}")


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        for part in (tables, calls):
            part(Path(scratch), np.random.default_rng(0))
