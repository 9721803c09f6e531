"""What is new beside COSMIC's signatures, in 40 real genomes. A part of extract.py."""

import sys
import tempfile
import time
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from extract_cohorts import Options
from tumours_data import Tumours, experiment, never_smokers, not_in_pcawg, other_genomes, pcawg

from starkmeans import SignatureModel

from peers import COSMIC_VERSION
from scores import nearest_cosine, public_folder
from timing import heading, row

# isort: split
# `timing` has put examples/ on the path.
from pcawg_atlas import build_atlas

LEFT_OUT = [
    ("SBS4", "Lung"),
    ("SBS17b", "Eso"),
    ("SBS31", "Ovary"),
    ("SBS9", "Lymph"),
    ("SBS18", "ColoRect"),
    ("SBS13", "Bladder"),
    ("SBS40b", "Kidney-RCC"),
]
FURTHER = [("SBS2", "Breast"), ("SBS3", "Ovary"), ("SBS12", "Liver"), ("SBS93", "Stomach"), ("SBS8", "CNS-Medullo")]
GENOMES = 40


def print_known(options: Options) -> None:
    if not options.peers:
        print("\n`known` needs COSMIC's signatures, so it is left out without --peers.")
        return
    cosmic = options.peers.cosmic()
    with tempfile.TemporaryDirectory() as folder:
        unseen = Path(folder, "unseen.atlas")
        with redirect_stdout(sys.stderr):
            samples, sections = list(pcawg().where(fold=1).samples), [f"v{COSMIC_VERSION}_SBS"]
            build_atlas(public_folder(), options.peers.cosmic_folder, unseen, samples, sections)
        columns = "Left out", "Genomes", "Cosine (lowest)", "Newcomers", "CPU seconds", "Newcomers with none left out"
        others = "With an atlas that has not seen them", "Its newcomers with none left out", "Without `known`"
        heading(f"Up to {GENOMES} of PCAWG's genomes, drawn anew for each seed", *columns, *others)
        for name, prefix in LEFT_OUT + FURTHER:
            _print_case(name, prefix, _of_type(prefix), cosmic, unseen, options.seeds)
        _print_case("SBS31", "Ovary, with platinum", _with_platinum(_of_type("Ovary")), cosmic, unseen, options.seeds)
    _print_other_studies(cosmic, options.seeds)


def _of_type(prefix: str) -> Tumours:
    return pcawg().only(pcawg().samples[pcawg().samples.str.startswith(prefix)])


def _with_platinum(tumours: Tumours) -> Tumours:
    """Few of PCAWG's patients were treated. Two in three gain about 1,500 mutations, as cisplatin made in cells."""
    (cells, sheet), rng, n_samples = experiment("mutagens"), np.random.default_rng(0), len(tumours.samples)
    treated, controls = sheet["compound"] == "Cisplatin", sheet["is_control"] == 1
    excess = (cells.counts.loc[:, treated].mean(axis=1) - cells.counts.loc[:, controls].mean(axis=1)).clip(lower=0)
    amounts = rng.gamma(2, 750, n_samples) * (rng.random(n_samples) < 2 / 3)
    return replace(tumours, counts=tumours.counts + rng.poisson(np.outer(excess / excess.sum(), amounts)))


def _new(tumours: Tumours, seed: int, **options: Any) -> pd.DataFrame:
    some = tumours.some(GENOMES, seed)
    return SignatureModel(random_state=seed, **options).fit(some.counts, tissue=some.sheet["tissue"]).new_signatures_


def _print_case(name: str, title: str, tumours: Tumours, cosmic: pd.DataFrame, unseen: Path, seeds: range) -> None:
    rest, figures = cosmic.drop(columns=name), []
    for seed in seeds:
        start = time.process_time()
        new = _new(tumours, seed, known=rest)
        seconds, half = time.process_time() - start, tumours.where(fold=0)
        cosines = (nearest_cosine(one, cosmic[name]) for one in (new, _new(half, seed, known=rest, atlas=unseen)))
        needless = (_new(tumours, seed, known=cosmic), _new(half, seed, known=cosmic, atlas=unseen))
        alone = nearest_cosine(_new(tumours, seed), cosmic[name])
        figures.append((*cosines, alone, new.shape[1], seconds, *(one.shape[1] for one in needless)))
    cosine, of_unseen, alone, found, seconds, needless, needless_unseen = np.mean(figures, axis=0)
    ours = f"{cosine:.2f} ({np.min(figures, axis=0)[0]:.2f})", f"{found:.1f}", f"{seconds:.1f}", f"{needless:.1f}"
    row(name, title, *ours, f"{of_unseen:.2f}", f"{needless_unseen:.1f}", f"{alone:.2f}")


def _print_other_studies(cosmic: pd.DataFrame, seeds: range) -> None:
    others = not_in_pcawg(other_genomes())
    sizes = others.sheet["type"].value_counts().sort_index()
    cohorts = {name: others.where(type=name) for name in sizes.index[sizes >= 20]} | {"Never-smokers": never_smokers()}
    heading("Genomes from other studies, with none left out", "Cohort", "Newcomers", "With no atlas", "Without `known`")
    choices, means = ({"known": cosmic}, {"known": cosmic, "atlas": "none"}, {}), []
    for name, tumours in cohorts.items():
        means.append([np.mean([_new(tumours, seed, **choice).shape[1] for seed in seeds]) for choice in choices])
        row(name, *(f"{mean:.1f}" for mean in means[-1]))
    row(f"Mean of {len(means)}", *(f"{mean:.2f}" for mean in np.mean(means, axis=0)))
