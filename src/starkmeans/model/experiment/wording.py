"""The verdicts on a treatment, and the last lines of a run."""

from starkmeans.errors import how_many, shortened
from starkmeans.model.common.method import Answer, Record
from starkmeans.model.signatures.method import RESEARCH_ONLY

SIGNATURE, MORE, NOTHING, FEWER, UNTESTED = VERDICTS = (
    "a signature",
    "more of the background",
    "nothing",
    "fewer mutations",
    "cannot tell",
)
FALSE_DISCOVERY_RATE = 0.01

_LONGEST_NAME = 40


def treatments_answer(summary: Record) -> Answer:
    rows = summary["treatments"]
    verdicts = [row["verdict"] for row in rows]
    n_signatures, treatments = verdicts.count(SIGNATURE), how_many(len(rows), "treatment")
    finding = (
        f"A signature in {n_signatures or 'none'} of {treatments}, against {how_many(summary['controls'], 'control')}."
    )
    counted = ", ".join(f'{verdicts.count(verdict):,} "{verdict}"' for verdict in VERDICTS if verdict in verdicts)
    sureness = f"at a false discovery rate of {FALSE_DISCOVERY_RATE:.0%}, the treatments' verdicts are {counted}."
    in_order = sorted(rows, key=lambda row: (VERDICTS.index(row["verdict"]), -row["added"]))
    return Answer(f"{finding} {RESEARCH_ONLY}", sureness, "tables/treatments.tsv", list(map(_line, in_order)))


def _line(row: Record) -> str:
    interval = "" if row["low"] is None else f" ({row['low']:+z,.0f} to {row['high']:+z,.0f})"
    doubts = f"; {row['doubts']}" * bool(row["doubts"])
    name = shortened(row["treatment"], _LONGEST_NAME)
    return f"{name}: {row['verdict']}; {row['added']:+z,.0f} mutations in a sample{interval}{doubts}"
