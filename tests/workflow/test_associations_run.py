"""`covariates` under `fit` and `extract`, from the command to the report."""

import shutil

import numpy as np
import pandas as pd
import pytest
from channel_sets import CATALOGUES

from starkmeans import associate, read_results
from starkmeans.storage import unrecorded

from helpers import COMMAND, check_page, run, write

ODD = "=$x_$ <b>"


@pytest.fixture
def study(tmp_path):
    """Each set's first signature rises with age. One sample has no indels, and one no age."""
    rng, names = np.random.default_rng(0), [f"{number:03}" for number in range(30)]
    sheet = pd.DataFrame({"age": rng.uniform(20, 80, 30).round(), ODD: ["007", "<i>$^$"] * 15, "site": "here"}, names)
    for name in ("SBS96", "ID83"):
        amounts = np.array([2 ** (7 + sheet["age"] / 20), np.full(30, 900)]) * rng.lognormal(0, 0.2, (2, 30))
        amounts[:, 0] *= name == "SBS96"
        counts = pd.DataFrame(rng.poisson(CATALOGUES[name] @ amounts), CATALOGUES[name].index, names)
        counts.to_csv(tmp_path / f"{name}.csv")
        CATALOGUES[name].to_csv(tmp_path / f"known-{name}.csv")
    sheet = sheet.assign(age=sheet["age"].mask(sheet.index == "029"), tissue=["liver"] * 16 + ["skin"] * 14)
    sheet.assign(patient=[name[:2] if name < "004" else name for name in names]).rename_axis("sample").to_csv(
        tmp_path / "sheet.csv"
    )
    write(tmp_path / "causes.csv", ["signature,cause", "to_A,time", "to_G,time", "lost,slips"])
    return tmp_path


def test_fit_tests_every_set_and_process_and_other_covariates_redo_no_fit(study):
    words = "fit SBS96.csv ID83.csv --signatures known-SBS96.csv known-ID83.csv --causes causes.csv --samples sheet.csv"
    command, out = [*COMMAND, *words.split(), "-c", 1, "-C", "figure_dpi=30", "figure_formats=png"], study / "results"
    printed = run([*command, "--covariates", "age,site", ODD], cwd=study)
    results = read_results(out)
    table, record = results["associations"], results.summary["associations"]
    assert list(table)[:8] == ["signature", "covariate", "level", "effect", "low", "high", "p_value", "q_value"]
    by_age = table[table["covariate"] == "age"].set_index("signature")
    assert by_age.loc[["to_A", "lost", "slips"], "effect"].tolist() == pytest.approx([0.05] * 3, abs=0.01)
    assert by_age.loc[["time", "lost"], ["kind", "channels"]].to_numpy().tolist() == [
        ["process", "SBS96"],
        ["signature", "ID83"],
    ]
    assert (record["patients"], record["strata"], record["covariates"][0]["missing"]) == (
        27,
        {"liver": 16, "skin": 14},
        1,
    )
    assert set(table["level"]) == {"", "<i>$^$"} and set(table["reference"]) == {"", "007"}
    assert f"\t'{ODD}\t" in (out / "tables/associations.tsv").read_text()
    assert "rises with it" in printed and "'site' is not tested" in printed
    page = check_page(out / "report.html")
    assert all(text in page for text in (ODD, "An association is no cause", "27 patients", "adjusted for the tissue"))

    sheet = pd.read_csv(study / "sheet.csv", dtype=str)[["sample", "age", "tissue", "patient"]]
    in_python = associate(results.sets["SBS96"]["activities"], sheet).set_index("signature")
    np.testing.assert_allclose(in_python[["effect", "p_value"]], by_age.loc[["to_A", "to_G"], ["effect", "p_value"]])
    copy = shutil.copytree(out, study / "copy", ignore=shutil.ignore_patterns(".*"))
    assert {copy / "tables/associations.tsv", copy / "figures/associations.png"} <= unrecorded.files_of(copy)

    fitted = (out / "tables/SBS96/activities.tsv").stat().st_mtime_ns
    assert "No covariate could be tested" in run([*command, "--covariates", "site", "-c", 1, "model"], cwd=study)
    assert (out / "tables/SBS96/activities.tsv").stat().st_mtime_ns == fitted
    assert read_results(out)["associations"].empty and not (out / "figures/associations.png").exists()


def test_extract_tests_its_own_signatures(study):
    words = "extract SBS96.csv --samples sheet.csv --clusters 2 --covariates age tissue -c 1 -C runs=2 figure_dpi=30"
    run([*COMMAND, *words.split()], cwd=study)
    table = read_results(study / "results")["associations"]
    assert table["covariate"].tolist() == ["age", "age", "tissue", "tissue"] and table["q_value"][:2].min() < 0.001
    assert 'id="associations"' in (study / "results/report.html").read_text()
    assert (study / "results/figures/associations.pdf").exists()
