"""Several channel sets in one run of `fit` or `extract`, from calls to the report, and the folder afterwards."""

import json
import shutil

import pandas as pd
import pytest
from channel_sets import write_cohort

from starkmeans import SignatureModel, read_counts, read_results
from starkmeans.storage import unrecorded

from helpers import COMMAND, contents, run, snakemake, write

COSMIC = {"SBS96": "COSMIC_v3.4_SBS_GRCh38.csv", "DBS78": "COSMIC_v3.4_DBS_GRCh38.csv", "ID83": "own.csv"}
FIT = "fit calls --genome ref.fa --samples sheet.csv --signatures catalogues --causes causes.csv --assay exome"
FIT = [
    *COMMAND,
    *FIT.split(),
    "--channels",
    "all",
    "-c",
    2,
    "-C",
    "mutations=true",
    "figure_dpi=30",
    "figure_formats=png",
]
MODULE = """
import starkmeans

module signatures:
    snakefile: str(starkmeans.SNAKEFILE)
    config: {config}
    prefix: "sub"

use rule * from signatures as signatures_*

rule mine:
    input: rules.signatures_model.input
"""


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = write_cohort(tmp_path_factory.mktemp("fit_sets"))
    for name, file in COSMIC.items():
        (folder / f"catalogues/{name}.csv").rename(folder / "catalogues" / file)
    printed = run(FIT, cwd=folder)
    return folder, read_results(folder / "results"), printed


def test_each_set_has_its_tables_and_one_without_mutations_has_none(fitted):
    folder, results, printed = fitted
    assert results.summary["format_version"] == 4 and list(results.sets) == ["SBS96", "ID83"]
    assert results.names == ["burden", "calls", "causes", "kataegis", "processes", "repair", "repair_evidence"]
    assert list(results.summary["passed_over"]) == ["DBS78"] and not list(folder.glob("results/*/DBS78"))
    for name, own in results.sets.items():
        totals = read_counts(folder / f"tables/{name}.csv").sum().reindex(own["activities"].index, fill_value=0)
        assert own["activities"].drop(columns="group").sum(axis="columns").tolist() == totals.tolist()
        assert own.summary["assays"] == {"exome": 4} and own.summary["mutations"] == totals.sum()
        calls = pd.read_csv(folder / f"results/tables/{name}/mutations.tsv.gz", sep="\t")
        assert len(calls) == totals.sum() and set(calls["signature"]) == set(own["signatures"])
        assert (folder / f"results/figures/{name}/spectra.png").exists()
    (warning,) = results.sets["ID83"].summary["warnings"]
    assert "not brought to the genome's scale" in warning and f"ID83: {warning}" in results.summary["warnings"]
    reason = results.summary["passed_over"]["DBS78"]
    assert f"DBS78:    Passed over. {reason}" in printed and reason in (folder / "results/report.html").read_text()


def test_the_summary_and_the_last_lines_have_the_causes_and_cosmics_version(fitted):
    _, results, printed = fitted
    processes = results["processes"].groupby("channels")["process"].agg(set).to_dict()
    assert processes == {"SBS96": {"smoke", "=sunlight"}, "ID83": {"smoke", "unknown"}}
    assert results.summary["cosmic"]["sets"] == {"SBS96": {"version": "3.4", "build": "GRCh38"}}
    closing = printed[printed.index("Answer:") :]
    for words in ("smoke ", "=sunlight ", "for research", "ID83:     2 of 2", results.summary["cosmic"]["terms"]):
        assert words in closing
    assert closing.count("verdicts are") == 2


def test_nothing_is_redone_but_a_sets_table_that_is_gone(fitted):
    folder = fitted[0]
    assert "Nothing to be done" in run([*FIT, "-n"], cwd=folder)
    table = (folder / "results/tables/ID83/prevalence.tsv").rename(folder / "kept.tsv")
    try:
        planned = run([*FIT, "-n"], cwd=folder)
    finally:
        table.rename(folder / "results/tables/ID83/prevalence.tsv")
    assert "Fitting each sample" in planned and "Counting" not in planned


def test_a_copy_without_its_record_turns_to_one_set_and_keeps_the_users_files(fitted, tmp_path):
    folder = shutil.copytree(fitted[0], tmp_path / "copy", ignore=shutil.ignore_patterns(".*"))
    write(folder / "results/tables/ID83/notes.tsv", ["mine"])
    (folder / "results/tables/DBS78").mkdir()
    shutil.copy(folder / "results/tables/ID83/activities.tsv", folder / "results/tables/DBS78")
    shutil.copy(folder / "results/tables/ID83/counts.tsv", folder / "results/tables/counts.tsv")
    assert folder / "results/tables/counts.tsv" not in unrecorded.files_of(folder / "results")
    (folder / "results/tables/counts.tsv").unlink()
    assert "DBS78/activities.tsv is in the way" in run(FIT, status=2, cwd=folder)

    run([*COMMAND, "fit", "tables/ID83.csv", "--signatures", "catalogues/own.csv", "model"], cwd=folder)
    assert set(contents(folder / "results", "[ft]*/*/*")) == {"tables/ID83/notes.tsv", "tables/DBS78/activities.tsv"}
    assert not (folder / "results/figures").exists() and not (folder / "results/tables/calls.tsv").exists()
    results = read_results(folder / "results")
    assert results.sets == {"ID83": results} and results.summary["format_version"] == 3
    assert results.summary["provenance"]["settings"]["signatures"] == str(folder / "catalogues/own.csv")
    assert set(folder.glob("results/tables/*.tsv")) < unrecorded.files_of(folder / "results")


def test_as_a_module_each_set_with_mutations_has_its_own_search_and_model(tmp_path):
    (tmp_path / "sub").mkdir()
    folder = write_cohort(tmp_path / "sub")
    paths = {"calls": "calls", "genome": "ref.fa", "signatures": "catalogues/ID83.csv"}
    config = {key: str(folder / path) for key, path in paths.items()} | {
        "method": "extract",
        "channels": "all",
        "runs": 1,
    }
    write(tmp_path / "Snakefile", [MODULE.format(config=json.dumps(config))])
    snakemake(tmp_path, "mine", root=tmp_path, cores=2)
    out, results = folder / "results", read_results(folder / "results")
    assert set(contents(out, "shards/*")) == {"shards/SBS96_0-1.npz", "shards/ID83_0-1.npz"}
    assert list(results.summary["passed_over"]) == ["DBS78"]
    for name, own in results.sets.items():
        assert SignatureModel.load(out / f"models/{name}.json").activities_.equals(
            own["activities"].drop(columns="group")
        )
        assert own.summary["runs"] == 1 and ("decomposition" in own) == (name == "ID83")
    assert {*out.glob("[ms]*/*"), *out.glob("tables/*/*")} < unrecorded.files_of(out)
    assert "Nothing to be done" in snakemake(tmp_path, "mine", "-n", root=tmp_path)
