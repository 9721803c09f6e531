"""Real genomes with related samples, with spikes, and with one sample's own exposure. A part of extract.py."""

import numpy as np
import pandas as pd
from extract_cohorts import Options
from tumours_data import pcawg

from starkmeans import SignatureModel
from starkmeans.model.signatures.wording import LACKING

from scores import LEAST_COSINE, nearest_cosine
from timing import heading, row

TYPES = ["Breast-AdenoCA", "Liver-HCC", "Prost-AdenoCA", "Panc-AdenoCA"]
EXPOSURES = ["SBS7a", "SBS11", "SBS22a", "SBS24", "SBS32", "SBS35", "SBS88", "SBS90"]
GENOMES, BIOPSIES = 60, 5


def print_false(options: Options) -> None:
    _print_biopsies(options.seeds)
    _print_spikes(options.seeds)
    if options.peers:
        _print_exposures(options.peers.cosmic(), options.seeds)


def _genomes(kind: str, seed: int) -> pd.DataFrame:
    return pcawg().where(type=kind).one_of_each_patient().some(GENOMES, seed).counts.copy()


def _print_biopsies(seeds: range) -> None:
    columns = "Patients alone", "Biopsies, with patients", "With none given", "Each called a patient of its own"
    heading(f"Signatures in {BIOPSIES} biopsies of each of {GENOMES} patients, which share 80%", "Type", *columns)
    for kind in TYPES:
        found = []
        for seed in seeds:
            counts, rng = _genomes(kind, seed), np.random.default_rng(seed)
            shared = pd.DataFrame(rng.binomial(counts, 0.8), *counts.axes)
            parts = [(shared + rng.poisson(0.2 * counts)).add_suffix(f"-{number}") for number in range(BIOPSIES)]
            biopsies, model = pd.concat(parts, axis="columns"), SignatureModel(random_state=seed)
            stated = pd.Series(list(counts) * BIOPSIES, biopsies.columns), None, biopsies.columns.to_series()
            found.append([model.fit(counts).n_signatures_])
            found[-1] += [model.fit(biopsies, patients=patients).n_signatures_ for patients in stated]
        row(kind, *(f"{mean:.1f}" for mean in np.mean(found, axis=0)))


def _print_spikes(seeds: range) -> None:
    columns = "Signatures without", "With", "Spikes reported", "Other outliers"
    heading("Six genomes gain a tenth of their mutations in one channel", "Type", *columns)
    for kind in TYPES:
        figures = []
        for seed in seeds:
            counts, rng, model = _genomes(kind, seed), np.random.default_rng(seed), SignatureModel(random_state=seed)
            without = model.fit(counts).n_signatures_
            spikes = set(zip(counts.columns[:6], rng.choice(counts.index, 6, replace=False), strict=True))
            for sample, channel in spikes:
                counts.loc[channel, sample] += counts[sample].sum() // 10
            outliers = set(model.fit(counts).tables()["outliers"][["sample", "channel"]].itertuples(index=False))
            figures.append((without, model.n_signatures_, len(outliers & spikes), len(outliers - spikes)))
        row(kind, *(f"{mean:.1f}" for mean in np.mean(figures, axis=0)))


def _print_exposures(cosmic: pd.DataFrame, seeds: range) -> None:
    """Beside `known`, the planted signature is taken out of the catalogue."""
    columns = f"Found at {LEAST_COSINE}", "Found, or the sample is marked", "The same two, beside `known`"
    heading(f"One of {GENOMES} genomes gains a signature", "Mutations", *columns)
    for mutations in (2000, 5000):
        outcomes = []
        for seed in seeds:
            for number, name in enumerate(EXPOSURES):
                counts = _genomes(TYPES[(seed + number) % len(TYPES)], seed)
                sample = counts.columns[number]
                counts[sample] += np.random.default_rng(seed).poisson(mutations * cosmic.loc[counts.index, name])
                for known in (None, cosmic.drop(columns=name)):
                    model = SignatureModel(known=known, random_state=seed).fit(counts)
                    is_found, tables = (
                        nearest_cosine(model.new_signatures_, cosmic[name]) >= LEAST_COSINE,
                        model.tables(),
                    )
                    is_unusual = known is not None and sample in set(tables["unusual"]["sample"])
                    outcomes += [
                        is_found,
                        is_found or is_unusual or tables["sample_fit"].loc[sample, "verdict"] == LACKING,
                    ]
        shares = [f"{share:.0%}" for share in np.reshape(outcomes, (-1, 4)).mean(axis=0)]
        row(f"{mutations:,}", *shares[:2], ", ".join(shares[2:]))
