"""`starkmeans atlas`: what it hands to the learning, what it writes, and what it leaves alone."""

from dataclasses import replace

import pytest

from starkmeans import fit_signatures, read_counts, read_results, read_signatures
from starkmeans.cli import main
from starkmeans.pipeline.signatures import new_atlas
from starkmeans.storage.atlases import read_atlas, shipped_atlas

from helpers import COMMAND, ROOT, run, write

COUNTS = read_counts(ROOT / "data/example/counts.tsv").iloc[:, ::5]
SIGNATURES = ROOT / "data/example/signatures.tsv"
KNOWN = read_signatures(SIGNATURES)
ARGUMENTS = ["atlas", "counts.csv", "--signatures", str(SIGNATURES), "--output", "lab.atlas", "--cores", "1"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    COUNTS.to_csv("counts.csv")


@pytest.fixture
def handed(monkeypatch):
    """Nothing is learnt: each call is noted, and gets a bundled section as if for another catalogue."""
    calls = []

    def learn(cohort, signatures, **options):
        calls.append({"cohort": cohort, **options})
        section = shipped_atlas().sections[0]
        return replace(section, fingerprints=section.fingerprints + len(calls))

    monkeypatch.setattr(new_atlas, "learn_section", learn)
    return calls


def test_an_atlas_is_learnt_and_then_used_by_the_workflow_and_by_python(tmp_path, capsys):
    assert main([*ARGUMENTS, "--name", "Our lab"]) == 0
    assert "from 30 patients" in (printed := capsys.readouterr().out) and "--atlas lab.atlas" in printed
    assert read_atlas("lab.atlas").section_for(KNOWN).tissues == ["Type-A", "Type-B", "Type-C", "Type-D"]
    options = ["--signatures", SIGNATURES, "--atlas", "lab.atlas", "--tissue", "type_b", "--cores", "1"]
    run([*COMMAND, "fit", "counts.csv", "model", *options])
    results, fit = read_results("results"), fit_signatures(COUNTS, KNOWN, atlas="lab.atlas", tissue="Type-B")
    assert results["activities"].drop(columns="group").equals(fit.activities)
    assert str(tmp_path / "lab.atlas") in results.summary["provenance"]["inputs"]
    assert main([*ARGUMENTS, "--start", "results/tables/activities.tsv"]) == 0


def test_the_sheet_and_the_tables_reach_the_learning(tmp_path, handed, capsys):
    first, second, *others = COUNTS
    lines = [f"{first},a,,", f"{second},a,fin,p", *(f"{name},a,LUAD," for name in others)]
    write(tmp_path / "sheet.csv", ["sample,group,tissue,patient", *lines])
    write(tmp_path / "floors.csv", ["tissue,signature,prevalence", f"lung,{KNOWN.columns[1]},0.1"])
    write(tmp_path / "allowed.csv", [f"group,{KNOWN.columns[0]}", "a,1"])
    COUNTS.sum().to_frame(KNOWN.columns[0]).to_csv("start.csv")
    options = "--samples sheet.csv --floors floors.csv --allowed allowed.csv --start start.csv --megabases 40"
    assert main([*ARGUMENTS, *options.split(), "--config", f"exclude={others[0]}"]) == 0
    assert f"Left out for having no tissue: '{first}'" in capsys.readouterr().err
    cohort, start = handed[0]["cohort"], handed[0]["start"]
    assert list(cohort.samples) == list(start.index) == [second, *others[1:]] and list(start) == list(KNOWN)
    assert (cohort.tissues[:2], cohort.patients[:2], cohort.megabases[0]) == (["fin", "lung"], ["p", ""], 40)
    assert handed[0]["floors"].loc["lung"].iloc[1] == 0.1 and handed[0]["allowed"].sum() == 28


def test_add_keeps_the_other_sections_and_the_name(handed):
    for options, name, sections in [(["--name", "Ours"], "Ours", 1), (["--add"], "Ours", 2), ([], "lab", 1)]:
        assert main([*ARGUMENTS, *options]) == 0
        atlas = read_atlas("lab.atlas")
        assert (atlas.name, len(atlas.sections)) == (name, sections)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--output counts.csv", "is left as it is"),
        ("--output counts.csv --add", "is left as it is"),
        ("--output .", "is left as it is"),
        ("--output counts.csv/lab.atlas", "cannot be written"),
        ("--tissue unknown", "No sample has a tissue"),
        ("--megabases 0", "megabases"),
        ("--cores 0", "from 1 up"),
        ("--config seed=1", "no use for 'seed'"),
        ("--start gone.tsv", "gone.tsv"),
    ],
)
def test_refusals_come_before_the_learning_and_change_nothing(tmp_path, handed, capsys, options, message):
    assert main([*ARGUMENTS, *options.split()]) == 2
    assert message in capsys.readouterr().err and not handed
    assert [file.name for file in tmp_path.iterdir()] == ["counts.csv"] and read_counts("counts.csv").equals(COUNTS)
