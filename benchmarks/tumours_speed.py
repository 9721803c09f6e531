"""CPU time and memory, on real genomes. A part of tumours.py."""

from functools import partial

import numpy as np
import pandas as pd
from tumours_data import Tumours, pcawg
from tumours_fitting import answer
from tumours_tools import NNLS, OURS, PEER, Judge, Tool

from fit_speed import print_at_scale
from timing import alternate, cpu_seconds, heading, ratio, row

GENOMES, ROUNDS = 400, 5


def print_speed(judge: Judge) -> None:
    """The atlas is the one that ships, as no answer is scored."""
    genomes = pcawg().some(GENOMES)

    def seconds_of(tool: Tool, genomes: Tumours = genomes) -> float:
        if tool.program == NNLS:
            return cpu_seconds(lambda: judge.fit(tool, genomes))
        return (answer if tool.program == OURS else judge.release.answer)(judge.question(tool, genomes))[1]

    quick = [tool for tool in judge.tools if tool.program == NNLS or not tool.is_alone]
    # The first round loads the kernels and the atlas, and is not counted.
    rounds = alternate(ROUNDS + 1, *(partial(seconds_of, tool) for tool in quick))
    seconds = {tool: each[1:] for tool, each in zip(quick, rounds, strict=True)}
    peer = None
    for tool in judge.tools:
        if tool.program == PEER:
            seconds[tool] = peer = np.array([judge.peers.assign(genomes.counts, judge.cosmic, timed=True).cpu_seconds])
        elif tool not in quick:
            seconds_of(tool, genomes.some(1))
            seconds[tool] = np.array([seconds_of(tool)])

    title = f"The activities of {GENOMES} PCAWG genomes, without imports or compiling"
    heading(title, "Tool", "CPU seconds", f"{PEER}'s over these")
    for tool in judge.tools:
        row(judge.name(tool), f"{np.median(seconds[tool]):.2f}", "–" if peer is None else ratio(peer, seconds[tool]))


def print_scale(judge: Judge) -> None:
    genomes = pcawg().counts

    def redrawn(n_samples: int) -> pd.DataFrame:
        """Their names still give their tissues."""
        random = np.random.default_rng(0)
        chosen = genomes.iloc[:, random.integers(genomes.shape[1], size=n_samples)]
        names = [f"{name} {number}" for number, name in enumerate(chosen.columns)]
        return pd.DataFrame(random.poisson(chosen), genomes.index, names)

    print_at_scale("PCAWG's genomes, drawn again with Poisson noise", redrawn, judge.cosmic)
