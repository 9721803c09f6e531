"""Every signature and process against every covariate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests

from starkmeans.errors import listed, quoted, warn
from starkmeans.model.associations.contrast import Contrast
from starkmeans.model.associations.permutation import permutation_test

COLUMNS = (
    *("signature", "covariate", "level", "effect", "low", "high", "p_value", "q_value"),
    *("reference", "kind", "channels", "patients", "carriers", "missing"),
)
FALSE_DISCOVERY_RATE = 0.05
LEAST_PATIENTS = 3
"""Of those who carry a signature, and of those at a level."""

_TOO_FEW = "too few patients can be compared for any p-value to fall below 0.05"
_STRONGEST = 3


class Responses(NamedTuple):
    """One channel set's activities, in the samples that have a mutation in it."""

    channels: str
    signatures: pd.DataFrame
    processes: pd.DataFrame | None = None


class Design(NamedTuple):
    """By sample."""

    covariates: Mapping[str, pd.Series]  # numbers, or categories of which the first is the reference
    origins: pd.DataFrame  # `patient`, `tissue`, the `type` of tumour within it, and `assay`; "" where not known
    unadjusted: Sequence[str] = ()  # covariates that are the tissue itself

    def strata(self, column: str | None) -> pd.Series:
        """The samples that can be compared. An exome never is with a genome, as it has a hundredth of the mutations."""
        assays = self.origins["assay"]
        names = self.origins[column] if column else pd.Series("", assays.index)
        return (names + ", " + assays).str.removeprefix(", ") if assays.nunique() > 1 else names


class _Untestable(Exception):
    """Says why."""


def association_table(sets: Sequence[Responses], design: Design) -> pd.DataFrame:
    """A row for each test that can be made, with a warning for each covariate or level that has none."""
    tables = [table for name in design.covariates for table in _of_covariate(name, sets, design)]
    if not tables:
        return pd.DataFrame(columns=COLUMNS).astype(dict.fromkeys(COLUMNS[3:8], float))
    table = pd.concat(tables, ignore_index=True)
    return table.assign(q_value=multipletests(table["p_value"], method="fdr_bh")[1])[list(COLUMNS)]


def _of_covariate(name: str, sets: Sequence[Responses], design: Design) -> Iterator[pd.DataFrame]:
    values = design.covariates[name]
    reference, *levels = values.cat.categories if values.dtype == "category" else ("", "")
    untested: dict[str, list[str]] = {}
    for level in levels:
        x = (values == level).astype(float).where(values.isin([level, reference])) if level else values
        strata, reasons = _strata_for(name, x, design), []
        for one in sets:
            try:
                table = _tests(x, bool(level), one, design.origins["patient"], strata)
            except _Untestable as reason:
                reasons.append(str(reason))
                continue
            missing = int(values[one.signatures.index].isna().sum())
            yield table.assign(covariate=name, level=level, reference=reference, channels=one.channels, missing=missing)
        if len(reasons) == len(sets):
            untested.setdefault(reasons[0], []).append(level)
    for why, those in untested.items():
        part = f" at {listed(those)} against {quoted(reference)}" * (len(levels) > 1)
        warn(f"The covariate {quoted(name)} is not tested{part}: {why}.")


def _strata_for(name: str, x: pd.Series, design: Design) -> pd.Series:
    """The types of tumour, unless those are what the covariate compares."""
    if name in design.unadjusted:
        return design.strata(None)
    types, tissues = design.strata("type"), design.strata("tissue")
    if x.groupby(types).nunique().max() < 2 <= x.groupby(tissues).nunique().max():
        warn(f"The covariate {quoted(name)} compares types of tumour, so it is adjusted only for their tissues.")
        return tissues
    return types


def _tests(x: pd.Series, is_level: bool, one: Responses, patients: pd.Series, strata: pd.Series) -> pd.DataFrame:
    # In the order of the names, so that the order of the input does not change the permutations.
    x = x[one.signatures.index.sort_values()].dropna()
    if x.nunique() < 2:
        raise _Untestable("the samples that have mutations do not differ in it")
    kinds = {"signature": one.signatures, "process": one.processes}
    activities = pd.concat({kind: table.loc[x.index] for kind, table in kinds.items() if table is not None}, axis=1)
    patient, stratum = _patient_numbers(patients[x.index]), strata[x.index].rank(method="dense").astype(int)
    # The unit may be anything, and its squares must stay in range.
    unit = x.max() - x.min()
    contrast = Contrast.of((x - x.min()) / unit, np.log2(1 + activities), patient, stratum)
    if not len(contrast.patients) and stratum.nunique() > 1:
        raise _Untestable("it does not differ within any tissue and assay, so it cannot be told from those")
    is_compared = patient.isin(contrast.patients)
    if not is_compared.any():
        raise _Untestable(_TOO_FEW)
    if is_level and min(patient[is_compared & (x == side)].nunique() for side in (0, 1)) < LEAST_PATIENTS:
        raise _Untestable(f"fewer than {LEAST_PATIENTS} patients at one of the two levels can be compared")
    carriers = (activities[is_compared] > 0).groupby(patient[is_compared]).any().sum().to_numpy()
    is_tested = (carriers >= LEAST_PATIENTS) & contrast.varies
    if not is_tested.any():
        raise _Untestable(f"no signature varies and is carried by {LEAST_PATIENTS} of the patients who have a value")
    table = permutation_test(contrast.of_responses(is_tested))
    # What rounding leaves of a tie is no effect.
    table[["effect", "low", "high"]] = (table[["effect", "low", "high"]].round(12) + 0.0) / unit
    kind, signature = (activities.columns[is_tested].get_level_values(side) for side in (0, 1))
    table = table.assign(signature=signature, kind=kind, patients=len(contrast.patients), carriers=carriers[is_tested])
    if not (is_bounded := np.isfinite(table["high"] - table["low"])).any():
        raise _Untestable(_TOO_FEW)
    return table[is_bounded]


def _patient_numbers(patients: pd.Series) -> pd.Series:
    """A sample with no patient is its own, even if some patient has its name."""
    is_alone = patients == ""
    keys = pd.DataFrame({"name": patients.mask(is_alone, patients.index.to_series()), "is_alone": is_alone})
    return keys.groupby(["name", "is_alone"]).ngroup()


def association_record(table: pd.DataFrame, sets: Sequence[Responses], design: Design) -> dict[str, Any]:
    """What summary.json says of it."""
    samples = pd.Index(sorted({sample for one in sets for sample in one.signatures.index}))
    # Signatures go first, since a process may be "unknown".
    found = table[table["q_value"] < FALSE_DISCOVERY_RATE].sort_values(["kind", "p_value"], ascending=[False, True])
    covariates = [
        {
            "covariate": name,
            "levels": list(values.cat.categories) if values.dtype == "category" else [],
            "missing": int(values[samples].isna().sum()),
            "is_adjusted": name not in design.unadjusted,
            "patients": int(max(table["patients"][table["covariate"] == name], default=0)),
            "tests": int((table["covariate"] == name).sum()),
            "found": int((found["covariate"] == name).sum()),
            "strongest": found[found["covariate"] == name][:_STRONGEST].to_dict("records"),
        }
        for name, values in design.covariates.items()
    ]
    tested = set(zip(table["channels"], table["kind"], table["signature"], strict=True))
    carried = [(one.channels, name) for one in sets for name in one.signatures.columns[one.signatures.any()]]
    return {
        "samples": len(samples),
        "patients": _patient_numbers(design.origins["patient"][samples]).nunique(),
        "strata": {name: int(size) for name, size in design.strata("type")[samples].value_counts().items()},
        "false_discovery_rate": FALSE_DISCOVERY_RATE,
        "tests": len(table),
        "found": len(found),
        "covariates": covariates,
        "too_rare": [name for channels, name in carried if (channels, "signature", name) not in tested],
    }
