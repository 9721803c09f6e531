"""Found signatures in terms of known ones."""

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from starkmeans.model.common.arrays import Matrix, cosines

MATCHED, DECOMPOSED, UNEXPLAINED = "matched", "decomposed", "unexplained"
COLUMNS = ["signature", "reference", "share", "cosine", "verdict"]

_MATCH, _CLOSE_MATCH = 0.9, 0.97
_GOOD_MIXTURE = 0.95
"""More is asked of a mixture than of one signature, as a few of many can come near to anything."""
_MAX_PARTS = 4
_MIN_GAIN_PER_PART = 0.02


def decompose(signatures: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """A row for each part of each signature, the largest first. `cosine` is that of all its parts together.

    Both tables are channels by signatures. A signature that is unexplained gets its nearest reference, with no share.
    """
    reference = reference.loc[signatures.index, sorted(reference.columns)]
    known, rows = (reference / reference.sum()).to_numpy(np.float64), []
    for name, column in signatures.items():
        found = column.to_numpy(np.float64)
        alike = cosines(found[:, None], known)[0]
        nearest, cosine = reference.columns[alike.argmax()], alike.max()
        parts = [] if cosine >= _CLOSE_MATCH else _few_parts(found, known)
        shares, mixed_cosine = _mix(found, known[:, parts]) if len(parts) > 1 else (np.ones(1), 0.0)
        if mixed_cosine >= max(_GOOD_MIXTURE, cosine + _MIN_GAIN_PER_PART):
            for part in np.argsort(-shares, kind="stable"):
                rows.append((name, reference.columns[parts[part]], shares[part], mixed_cosine, DECOMPOSED))
        elif cosine >= _MATCH:
            rows.append((name, nearest, 1.0, cosine, MATCHED))
        else:
            rows.append((name, nearest, 0.0, cosine, UNEXPLAINED))
    return pd.DataFrame(rows, columns=COLUMNS)


def nearest_known(decomposition: pd.DataFrame) -> pd.DataFrame:
    """By signature: the `nearest` reference, or a mixture such as "SBS8 + SBS5", and its `cosine` with that."""
    parts = decomposition.groupby("signature", sort=False)
    return pd.DataFrame({"nearest": parts["reference"].agg(" + ".join), "cosine": parts["cosine"].first()})


def _few_parts(found: Matrix, known: Matrix) -> list[int]:
    """From the best mixture of all, drop the part that is least missed, until each of a few adds enough cosine."""
    shares, cosine = _mix(found, known)
    parts = np.flatnonzero(shares).tolist()
    while len(parts) > 1:
        without = [_mix(found, known[:, np.delete(parts, place)])[1] for place in range(len(parts))]
        if len(parts) <= _MAX_PARTS and max(without) < cosine - _MIN_GAIN_PER_PART:
            break
        cosine = max(without)
        del parts[without.index(cosine)]
    return parts


def _mix(found: Matrix, parts: Matrix) -> tuple[Matrix, float]:
    amounts, _ = nnls(parts, found, maxiter=100 * parts.shape[1])
    return amounts / max(amounts.sum(), 1e-300), float(cosines(found[:, None], parts @ amounts[:, None])[0, 0])
