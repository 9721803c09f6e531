"""Other tools, run from a virtual environment of their own:

python -m venv PEERS && PEERS/bin/pip install SigProfilerAssignment SigProfilerExtractor
"""

import argparse
import hashlib
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import pandas as pd

from timing import ONE_THREAD, output_of

COSMIC_VERSION = "3.4"


@dataclass(frozen=True)
class Answer:
    table: pd.DataFrame
    cpu_seconds: float | None
    """Of the tool's call and its child processes, without its imports. None if the answer was kept from before."""


@dataclass(frozen=True)
class Peers:
    venv: Path
    cache: Path | None = None

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--peers", type=Path, metavar="VENV", help="an environment with SigProfiler's tools")
        parser.add_argument("--peer-cache", type=Path, metavar="FOLDER", help="keeps their answers; never for timing")

    @classmethod
    def from_options(cls, options: argparse.Namespace) -> Self | None:
        return cls(options.peers.absolute(), options.peer_cache) if options.peers else None

    @property
    def python(self) -> Path:
        return self.venv / "bin/python"

    def version(self, package: str) -> str:
        return output_of(self.python, "-c", f"import importlib.metadata as m; print(m.version({package!r}))").strip()

    @property
    def cosmic_folder(self) -> Path:
        """COSMIC's tables for GRCh37."""
        name = "SigProfilerAssignment/data/Reference_Signatures/GRCh37"
        found = list(self.venv.glob(f"lib/*/site-packages/{name}"))
        if not found:
            raise SystemExit(f"{self.venv} has no {name}. Install SigProfilerAssignment there.")
        return found[0]

    def cosmic(self, kind: str = "SBS", for_exomes: bool = False) -> pd.DataFrame:
        """Channels by signatures, on GRCh37. The kinds are SBS, DBS and ID."""
        name = f"COSMIC_v{COSMIC_VERSION}_{kind}_GRCh37{'_exome' if for_exomes else ''}.txt"
        return pd.read_csv(self.cosmic_folder / name, sep="\t", index_col=0)

    def assign(self, counts: pd.DataFrame, signatures: pd.DataFrame, timed: bool = False) -> Answer:
        """SigProfilerAssignment's activities, samples by signatures."""
        return self.run("SigProfilerAssignment", "peer_assignment.py", [counts, signatures], timed=timed)

    def run(
        self, package: str, script: str, tables: list[pd.DataFrame], *arguments: object, timed: bool = False
    ) -> Answer:
        """Run `script TABLE… ANSWER ARGUMENT…`, which writes the table ANSWER and prints its CPU seconds last.

        The tables' rows are channels, and are sorted, as SigProfiler's tools go by position.
        """
        texts = [table.sort_index().rename_axis("MutationType").to_csv(sep="\t") for table in tables]
        question = repr((self.version(package), script, texts, arguments))
        kept = self.cache and self.cache / f"{package}-{hashlib.sha256(question.encode()).hexdigest()[:16]}.tsv"
        if kept and kept.exists() and not timed:
            return Answer(pd.read_csv(kept, sep="\t", index_col=0), None)

        with tempfile.TemporaryDirectory() as folder:
            inputs, answer = [Path(folder, f"{number}.txt") for number in range(len(texts))], Path(folder, "answer.tsv")
            for path, text in zip(inputs, texts, strict=True):
                path.write_text(text)
            command = [self.python, Path(__file__).resolve().with_name(script), *inputs, answer, *map(str, arguments)]
            done = subprocess.run(command, cwd=folder, env=os.environ | ONE_THREAD, capture_output=True, text=True)
            if done.returncode:
                raise SystemExit(f"{package} failed:\n{done.stderr[-2000:]}")
            table = pd.read_csv(answer, sep="\t", index_col=0)
        if kept:
            kept.parent.mkdir(parents=True, exist_ok=True)
            table.to_csv(kept, sep="\t")
        return Answer(table, float(done.stdout.split()[-1]))
