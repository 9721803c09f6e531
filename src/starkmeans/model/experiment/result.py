"""An experiment as the user's tables."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from starkmeans.cohort import Cohort
from starkmeans.model.common.arrays import Tables
from starkmeans.model.common.q_values import q_values
from starkmeans.model.experiment.comparison import Comparison, Replicates
from starkmeans.model.experiment.design import Arm, design_of
from starkmeans.model.experiment.wording import FALSE_DISCOVERY_RATE, FEWER, MORE, NOTHING, SIGNATURE, UNTESTED
from starkmeans.model.signatures.result import SignatureFit, interval_table


class Experiment:
    """Each treatment against its controls. Each sample is then fitted with its background and what was added.

    Attributes:
        treatments: a row for each, and for each of its tissues; docs/outputs.md has the columns.
        added: channels by the signatures of the treatments that add one.
    """

    def __init__(self, cohort: Cohort, control: Sequence[str], threads: int = 1) -> None:
        self._cohort, self._design = cohort, design_of(cohort, control)
        controls = {arm.name: Replicates.of(cohort, arm.places) for arm in self._design.backgrounds}
        self._comparisons = {
            arm.name: Comparison(Replicates.of(cohort, arm.places), controls[background.name])
            for arm, background in self._design.treatments
        }
        self.treatments = self._treatment_table()

        names = self.treatments.index[self.treatments["verdict"] == SIGNATURE].rename(None)
        channels = cohort.samples.index.rename("MutationType")
        excesses = np.reshape([self._comparisons[name].excess() for name in names], (len(names), 3, len(channels)))
        self.added = pd.DataFrame(excesses[:, 0].T, channels, names)
        self.signature_intervals = interval_table(self.added, excesses[:, 1], excesses[:, 2])
        backgrounds = pd.DataFrame({name: replicates.spectrum for name, replicates in controls.items()}, channels)
        signatures = pd.concat([backgrounds, self.added], axis="columns")
        self.fit = SignatureFit(cohort, signatures, self._allowed(signatures.columns), threads)

    def tables(self) -> Tables:
        """By their names in a results folder."""
        return self.fit.tables() | {"treatments": self.treatments, "signature_intervals": self.signature_intervals}

    def record(self) -> dict[str, Any]:
        """For summary.json."""
        brief = self.treatments[["verdict", "added", "low", "high", "doubts"]].reset_index()
        return {
            "signatures_found": self.added.shape[1],
            "controls": len({place for arm in self._design.backgrounds for place in arm.places}),
            "treatments": json.loads(brief.to_json(orient="records")),
            "warnings": [],
        }

    def _treatment_table(self) -> pd.DataFrame:
        rows = {}
        for arm, _ in self._design.treatments:
            comparison = self._comparisons[arm.name]
            rows[arm.name] = {
                "group": arm.group,
                "tissue": arm.tissue,
                "replicates": len(comparison.treated),
                "controls": len(comparison.controls),
                "control_mutations": comparison.controls.burdens.mean(),
                **dict(zip(("added", "low", "high", "burden_p_value"), comparison.burden, strict=True)),
                "spectrum_p_value": comparison.spectrum_p_value,
            }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("treatment")
        table = table.round(dict.fromkeys(("control_mutations", "added", "low", "high"), 1))
        for test in ("burden", "spectrum"):
            table[f"{test}_q_value"] = q_values(table[f"{test}_p_value"])
        table.insert(2, "verdict", _verdicts(table))
        table["doubts"] = [self._doubts(*arms, table.loc[arms[0].name]) for arms in self._design.treatments]
        return table

    def _doubts(self, treated: Arm, controls: Arm, row: pd.Series) -> str:
        """A treatment's name can pass for a tissue's, so controls that have no tissue raise no doubt."""
        assays = np.array(self._cohort.assays or [""] * len(self._cohort.groups))
        is_raised = {
            "controls of other tissues": controls.tissue not in ("", treated.tissue),
            "controls of other assays": set(assays[treated.places]) != set(assays[controls.places]),
            "one treated replicate": row["replicates"] == 1,
            "one control replicate": row["controls"] == 1,
            "no clear rise in mutations": row["verdict"] == SIGNATURE and row["burden_q_value"] >= FALSE_DISCOVERY_RATE,
        }
        return "; ".join(doubt for doubt, raised in is_raised.items() if raised)

    def _allowed(self, signatures: pd.Index) -> np.ndarray:
        """Controls with no mutation may be in no background, and need something to be allowed."""
        allowed = np.zeros((len(self._cohort.groups), len(signatures)), np.bool_)
        for arm in self._design.backgrounds:
            allowed[arm.places[~allowed[arm.places].any(axis=1)], signatures.get_loc(arm.name)] = True
        for arm, background in self._design.treatments:
            allowed[arm.places] = signatures.isin([arm.name, background.name])
        allowed[~allowed.any(axis=1), 0] = True
        return allowed


def _verdicts(table: pd.DataFrame) -> np.ndarray:
    """A treatment that takes a process away changes the spectrum too, and adds nothing."""
    has_other_burden, has_other_spectrum = (
        table[f"{test}_q_value"] < FALSE_DISCOVERY_RATE for test in ("burden", "spectrum")
    )
    cases = {
        FEWER: has_other_burden & (table["added"] < 0),
        # Any two samples may differ.
        UNTESTED: table["spectrum_q_value"].isna() | (has_other_spectrum & table["burden_q_value"].isna()),
        SIGNATURE: has_other_spectrum,
        MORE: has_other_burden,
    }
    return np.select(list(cases.values()), list(cases), NOTHING)
