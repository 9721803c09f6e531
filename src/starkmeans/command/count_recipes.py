"""What each table of `starkmeans count` is made from, and so which tables may lie side by side.

A recipe is the word `count` and a digest for each source, such as `count genome=1f3c… calls=9a0b…`.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from starkmeans.channels import STRUCTURAL_SETS
from starkmeans.inputs.calls.options import STRANDED, Options

# Release 1.1 noted no sources, so its tables match none.
_UNKNOWN = {"calls": "", "opportunities": ""}


@dataclass(frozen=True)
class CountRecipes:
    digests: dict[str, str]

    @classmethod
    def of(
        cls, files: Mapping[str | None, Sequence[Path]], rules: Options, sheet: str | None, opportunities: bool
    ) -> "CountRecipes":
        """`files` are by structural set, with those of small variants under None."""
        choices = replace(rules, sets=(), genome=None, transcripts=None, regions=None)
        sources = {
            # By its size alone, so that a copy of the genome is the same one.
            "genome": rules.genome and rules.genome.stat().st_size,
            "calls": None in files and (_states(*files[None], rules.genome, rules.regions, sheet), choices),
            **{
                name: (_states(*files[name], rules.regions, sheet), choices, rules.bedpe_strands)
                for name in STRUCTURAL_SETS
                if name in files
            },
            "transcripts": _states(rules.transcripts),
            "opportunities": opportunities and (_states(rules.genome, rules.regions), context_sizes(rules)),
        }
        return cls({name: _digest(facts) for name, facts in sources.items() if facts})

    def recipe(self, table: str) -> str:
        return " ".join(["count", *(f"{name}={digest}" for name, digest in self._sources_of(table).items())])

    def is_other(self, table: str, recipe: str) -> bool:
        """Whether a stored table was made from something else, as far as this count names the same kind of source."""
        stored = dict(part.partition("=")[::2] for part in recipe.split()[1:]) or _UNKNOWN
        return any(stored.get(name, digest) != digest for name, digest in self._sources_of(table).items())

    def _sources_of(self, table: str) -> dict[str, str]:
        names = ["genome", table if table == "opportunities" else "calls", *["transcripts"] * (table in STRANDED)]
        names = [table] if table in STRUCTURAL_SETS else [*names, *STRUCTURAL_SETS * (table == "calls")]
        return {name: self.digests[name] for name in names if name in self.digests}


def context_sizes(rules: Options) -> list[int]:
    return [3, *[5] * ("SBS1536" in rules.sets), *[2] * ("DBS78" in rules.sets)]


def _states(*files: str | Path | None) -> list[tuple[Path, int, int]]:
    paths = [Path(file).resolve() for file in files if file]
    return [(path, path.stat().st_size, path.stat().st_mtime_ns) for path in paths]


def _digest(facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
