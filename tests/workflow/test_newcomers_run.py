"""`extract` with `known` and with `control`, from the command to the report."""

import shutil

import numpy as np
import pandas as pd
import pytest
from channel_sets import CATALOGUES
from figure_checks import svg_texts

from starkmeans import SignatureModel, fit_signatures, plots, read_counts, read_results, read_signatures
from starkmeans.cli import main
from starkmeans.storage import unrecorded

from helpers import COMMAND, ROOT, check_page, run, write

EXAMPLE = ROOT / "data/example"
COUNTS = read_counts(EXAMPLE / "counts.tsv").iloc[:, ::4]
SIGNATURES = read_signatures(EXAMPLE / "signatures.tsv")
QUICK = ["-c", 2, "-C", "figure_dpi=30", "figure_formats=png"]
ODD = "=$x_$ <b>"


def files_that_a_copy_would_not_know(out):
    copy = shutil.copytree(out, out.with_name("copy"), ignore=shutil.ignore_patterns(".*", "logs"))
    return {file for file in copy.rglob("*") if file.is_file()} - unrecorded.files_of(copy)


def test_a_missing_signature_is_new_and_the_catalogue_that_is_written_leaves_nothing(tmp_path):
    counts, out = COUNTS.copy(), tmp_path / "results"
    counts.iloc[3, 0] += 900
    counts.to_csv(tmp_path / "counts.csv")
    SIGNATURES.drop(columns="Invented-B").to_csv(tmp_path / "known.csv")
    write(tmp_path / "causes.csv", ["signature,cause", "Invented-A,time"])
    command = [*COMMAND, "extract", "counts.csv", "--causes", "causes.csv"]
    printed = run([*command, "--known", "known.csv", *QUICK, "new_counts=counts.csv"], cwd=tmp_path)
    results = read_results(out)
    assert "1 new signature in 38 samples, beside 5 known signatures" in printed and "1 outlying count" in printed
    assert results.summary["format_version"] == 4 and "known.csv" in str(results.summary["provenance"]["inputs"])
    assert list(results["occurrence"].index) == ["New1"] and set(results["processes"]["process"]) == {"time", "unknown"}
    assert results["outliers"].iloc[0].tolist()[:3] == [counts.columns[0], counts.index[3], counts.iloc[3, 0]]
    page = check_page(out / "report.html")
    assert all(text in page for text in ("The new signatures", "Evidence", "Outlying counts"))
    assert len(results.names) == len(list(out.glob("tables/*"))) and not files_that_a_copy_would_not_know(out)

    model, saved = SignatureModel(known=tmp_path / "known.csv").fit(counts), SignatureModel.load(out / "model.json")
    assert model.new_signatures_.equals(saved.new_signatures_) and model.activities_.equals(saved.activities_)
    assert np.corrcoef(model.new_signatures_["New1"], SIGNATURES["Invented-B"])[0, 1] > 0.98
    assert results["new_activities"].equals(results["activities"])
    shutil.copy(out / "tables/signatures.tsv", tmp_path / "both.tsv")
    np.testing.assert_allclose(
        fit_signatures(counts, read_signatures(tmp_path / "both.tsv")).activities, model.activities_, atol=1
    )

    assert "Nothing new in 38 samples" in run([*command, "--known", "both.tsv", *QUICK], cwd=tmp_path)
    assert read_results(out)["occurrence"].empty and "Nothing new" in check_page(out / "report.html")


@pytest.fixture
def experiment(tmp_path):
    """In each set, one treatment adds the first signature to the second."""
    groups = pd.Series(["none"] * 5 + [ODD] * 3 + ["007"] * 3, [f"{number:02}" for number in range(11)], name="group")
    # The groups come from the column that has the control, though `tissue` would otherwise give them.
    pd.DataFrame({"tissue": "liver", "dosed with": groups}).rename_axis("sample").to_csv(tmp_path / "sheet.csv")
    for name in ("SBS96", "ID83"):
        means = CATALOGUES[name] @ np.array([700 * (groups == ODD), np.full(11, 900)])
        counts = pd.DataFrame(np.random.default_rng(0).poisson(means), CATALOGUES[name].index, groups.index)
        counts.to_csv(tmp_path / f"{name}.csv")
        CATALOGUES[name].to_csv(tmp_path / f"known-{name}.csv")
    return tmp_path, groups


def test_an_experiment_has_no_search_and_its_names_stay_text(experiment):
    folder, groups = experiment
    words = "extract SBS96.csv --samples sheet.csv --control none --known known-SBS96.csv"
    printed, out = run([*COMMAND, *words.split(), *QUICK], cwd=folder), folder / "results"
    results = read_results(out)
    assert "A signature in 1 of 2 treatments, against 5 controls" in printed and not (out / "shards").exists()
    assert results["treatments"].set_index("group")["verdict"].to_dict() == {"007": "nothing", ODD: "a signature"}
    assert results["decomposition"][["signature", "reference"]].to_numpy().tolist() == [[ODD, "to_A"]]
    page = check_page(out / "report.html")
    assert all(text in page for text in (ODD, "like to_A", "Dempster"))
    assert f"\n'{ODD}\t" in (out / "tables/treatments.tsv").read_text() and not files_that_a_copy_would_not_know(out)
    assert {ODD, "007", "a signature"} <= set(svg_texts(plots.draw_figure(results, "treatments"), folder / "drawn.svg"))
    model = SignatureModel().fit(read_counts(folder / "SBS96.csv"), groups, control="none")
    assert model.new_signatures_.equals(SignatureModel.load(out / "model.json").new_signatures_)


@pytest.mark.parametrize("options", ["--control none --known known-ID83.csv", "--known known-SBS96.csv known-ID83.csv"])
def test_each_of_several_sets_has_its_own_answer(options, experiment):
    folder, _ = experiment
    words = f"extract SBS96.csv ID83.csv --samples sheet.csv {options}"
    answer = "A signature in 1 of 2 treatments" if "control" in options else "Nothing new"
    assert run([*COMMAND, *words.split(), *QUICK], cwd=folder).count(answer) == 2
    assert check_page(folder / "results/report.html").count(answer) == 2
    assert ("decomposition" in read_results(folder / "results").sets["SBS96"]) == ("control" not in options)


def test_check_refuses_a_control_that_is_no_group_and_names_idle_settings(experiment, capsys, monkeypatch):
    monkeypatch.chdir(experiment[0])
    command = ["check", "SBS96.csv", "--samples", "sheet.csv", "--control", "none", "--method"]
    assert main([*command, "extract", "--control", "007", "--clusters", "3"]) == 0
    printed = capsys.readouterr().out
    assert "Treatments to compare with the controls: 1." in printed and "no use for `clusters`" in printed
    assert main([*command, "fit", "--signatures", "known-SBS96.csv"]) == 0
    assert "no use for `control`" in capsys.readouterr().out
    assert main([*command, "extract", "--control", "nome", "-C", "group_column=dosed with"]) == 2
    assert "Did you mean 'none'?" in capsys.readouterr().err
