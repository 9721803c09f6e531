"""`fit_signatures` of whichever checkout is on the path. A part of tumours.py.

As a program, it answers pickled questions until its input ends. That is how another checkout is run.
"""

import pickle
import sys
import time
import warnings
from typing import NamedTuple

import pandas as pd

import starkmeans


class Question(NamedTuple):
    counts: pd.DataFrame
    signatures: pd.DataFrame
    keywords: dict[str, object]
    is_alone: bool
    wanted: tuple[str, ...]  # beside the activities: `sample_fit`, or columns of the intervals


def answer(question: Question) -> tuple[dict[str, pd.DataFrame], float]:
    """Tables with a row for each sample, and the CPU seconds that their activities took."""
    counts, signatures, keywords, is_alone, wanted = question
    tables, seconds = {name: [] for name in ("activities", *wanted)}, 0.0
    for samples in ([sample] for sample in counts) if is_alone else [counts.columns]:
        given = {key: value[samples] if isinstance(value, pd.Series) else value for key, value in keywords.items()}
        start = time.process_time()
        fit = starkmeans.fit_signatures(counts[samples], signatures, **given)
        seconds += time.process_time() - start
        for name, parts in tables.items():
            parts.append(getattr(fit, name) if name in ("activities", "sample_fit") else _wide(fit, name))
    return {name: pd.concat(parts) for name, parts in tables.items()}, seconds


def _wide(fit: "starkmeans.SignatureFit", column: str) -> pd.DataFrame:
    like = fit.activities
    return pd.DataFrame(fit.intervals[column].to_numpy().reshape(like.shape), like.index, like.columns)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if not starkmeans.__file__.startswith(sys.argv[1]):
        raise SystemExit(f"{sys.argv[1]} holds no starkmeans.")
    while sys.stdin.buffer.peek(1):
        pickle.dump(answer(Question(*pickle.load(sys.stdin.buffer))), sys.stdout.buffer)
        sys.stdout.buffer.flush()
