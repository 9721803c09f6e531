"""Which samples are taken to share most of their mutations, in real cohorts and in made-up ones.

Usage: STARKMEANS_PUBLIC_DATA=FOLDER python benchmarks/near_duplicates.py
"""

import time
from itertools import combinations

import numpy as np
import pandas as pd

from starkmeans import read_counts
from starkmeans.inputs.cohorts.duplicates import near_duplicates

from scores import public_folder
from timing import heading, print_machine, row

SHARES, PAIRS = (0.95, 0.85, 0.75, 0.6), 200


def flagged(counts: pd.DataFrame) -> int:
    return sum(map(len, near_duplicates(counts)))


def as_table(samples: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame(samples.T, columns=[f"{number:06}" for number in range(len(samples))])


def real_cohorts(pcawg: pd.DataFrame) -> None:
    donors = pd.read_csv(public_folder() / "labels/pcawg.tsv", sep="\t", index_col="sample")["patient"]
    sets = near_duplicates(pcawg)
    of_one_donor = sum(donors[names].notna().all() and donors[names].nunique() == 1 for names in sets)
    row("PCAWG, SBS96", f"{sum(map(len, sets))} samples in {len(sets)} sets, {of_one_donor} of one known donor")
    joined = {pair for names in sets for pair in combinations(sorted(names), 2)}
    related = {pair for names in donors.groupby(donors).groups.values() for pair in combinations(sorted(names), 2)}
    row("Its pairs of samples from one donor", f"{len(related & joined)} of {len(related)}")
    for name in ("WES_TCGA.96.csv", "WES_TCGA.indels.csv", "WGS_PCAWG.dinucs.csv"):
        row(name, flagged(read_counts(public_folder() / "catalogues" / name)))
    synthetic = sorted(public_folder().glob("benchmarks/*/counts.*"))
    row(f"{len(synthetic)} synthetic cohorts", sum(flagged(read_counts(path)) for path in synthetic))


def unrelated(pcawg: pd.DataFrame, rng: np.random.Generator) -> None:
    spectra = (pcawg / pcawg.sum()).to_numpy().T
    panels = (rng.multinomial(size, rng.choice(spectra, 20_000)) for size in (3, 10, 30, 100))
    row("20,000 panels each of 3, 10, 30 and 100 mutations", sum(flagged(as_table(one)) for one in panels))
    flat_and_peaked = np.full(96, 1 / 96), spectra[spectra.max(axis=1).argmax()]
    draws = (rng.multinomial(size, spectrum, 5_000) for size in (30, 300, 30_000) for spectrum in flat_and_peaked)
    row("5,000 draws each of 30, 300 and 30,000 from one spectrum", sum(flagged(as_table(one)) for one in draws))


def planted(pcawg: pd.DataFrame, n_samples: int, rng: np.random.Generator) -> None:
    """Each genome is one of PCAWG's, with log-normal noise of 10% in each channel's mean."""
    means = rng.choice(pcawg.to_numpy().T, n_samples) * rng.lognormal(0, 0.1, (n_samples, len(pcawg)))
    samples, shares = rng.poisson(means), np.repeat(SHARES, PAIRS)[:, None]
    first, second = np.arange(len(shares)), np.arange(len(shares), 2 * len(shares))
    samples[second] = rng.binomial(samples[first], shares) + rng.poisson(means[first] * (1 - shares))
    table, start = as_table(samples), time.process_time()
    sets = {tuple(map(int, names)) for names in near_duplicates(table)}
    seconds, is_found = (
        time.process_time() - start,
        np.array([pair in sets for pair in zip(first, second, strict=True)]),
    )
    found = ", ".join(f"{share:.0%}" for share in is_found.reshape(len(SHARES), -1).mean(axis=1))
    cost = f"{1e6 * seconds / n_samples:.0f} µs a sample"
    row(f"Pairs that share {SHARES} among {n_samples:,}", f"{found}; {len(sets) - is_found.sum()} other sets; {cost}")


if __name__ == "__main__":
    print_machine()
    heading("Near-duplicates", "Counts", "Flagged")
    genomes, random = read_counts(public_folder() / "catalogues/WGS_PCAWG.96.csv"), np.random.default_rng(0)
    real_cohorts(genomes)
    unrelated(genomes, random)
    for size in (10_000, 100_000):
        planted(genomes, size, random)
