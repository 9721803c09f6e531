"""The method `extract`, from the command to the report. How well it finds signatures is tested in tests/extract."""

import shutil

import numpy as np
import pytest

from starkmeans import DataWarning, InputError, SignatureModel, read_counts, read_results
from starkmeans.cli import main
from starkmeans.cohort import Cohort
from starkmeans.model.common.costs import Size
from starkmeans.model.extract.runs import MAX_RUNS, Run
from starkmeans.pipeline.costs import Work
from starkmeans.pipeline.settings import check_settings
from starkmeans.pipeline.signatures.runs import read_runs, run_digest
from starkmeans.pipeline.signatures.sharding import make_shard
from starkmeans.storage.extractions import ExtractionShard, write_extraction_shard

from helpers import COMMAND, ROOT, check_page, contents, run

EXAMPLE = ROOT / "data/example"
COUNTS = read_counts(EXAMPLE / "counts.tsv").iloc[:, ::2].assign(**{"Type-A::none": 0})
NEW = read_counts(EXAMPLE / "counts.tsv").iloc[:, 1::30]


@pytest.fixture(scope="module")
def extraction(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extract")
    COUNTS.to_csv(folder / "counts.csv")
    NEW.to_csv(folder / "new.csv")
    options = ["--signatures", EXAMPLE / "signatures.tsv", "--cores", 2, "-C", "new_counts=new.csv", "figure_dpi=30"]
    return folder / "results", run([*COMMAND, "extract", "counts.csv", *options], cwd=folder)


def test_the_search_stops_once_it_is_settled_and_its_signatures_are_the_planted_ones(extraction):
    out, printed = extraction
    results = read_results(out)
    assert [results.summary[key] for key in ("format_version", "method", "settled")] == [3, "extract", True]
    assert results.summary["runs"] < MAX_RUNS and f"settled after {results.summary['runs']} runs" in printed
    assert "Answer:   6 signatures in 76 samples" in printed and "for research" in check_page(out / "report.html")
    assert sorted(results["decomposition"]["reference"]) == [f"Invented-{letter}" for letter in "ABCDEF"]
    divergence = results["baselines"].set_index("model")["divergence"]
    assert divergence["extract"] < divergence["pattern"] < divergence["one cluster"] and "nmf" in divergence
    assert list(results["occurrence"])[:3] == ["occurrence", "carriers", "mutations"]
    assert list(results["decomposition"])[:4] == ["signature", "reference", "share", "cosine"]
    assert len(results.names) == len(list(out.glob("tables/*")))


def test_python_gives_the_workflows_model_and_its_scores(extraction):
    results, saved = read_results(extraction[0]), SignatureModel.load(extraction[0] / "model.json")
    with pytest.warns(DataWarning, match="no mutations: 'Type-A::none'"):
        model = SignatureModel(n_jobs=2).fit(COUNTS)
    assert model.signatures_.equals(saved.signatures_) and model.occurrence_.equals(saved.occurrence_)
    assert model.activities_.equals(saved.activities_)
    assert saved.activities_.equals(results["activities"].drop(columns="group"))
    assert saved.activities_.sum(axis="columns").tolist() == COUNTS.sum().tolist()
    assert saved.transform(NEW).equals(results["new_activities"].drop(columns="group"))


def test_the_order_the_cores_and_the_shards_change_no_byte(extraction, tmp_path):
    out, half = extraction[0], read_results(extraction[0]).summary["runs"] // 2
    COUNTS.iloc[::-1, ::-1].to_csv(tmp_path / "counts.csv")
    run([*COMMAND, "extract", "counts.csv", "model", "--cores", 1, "-C", f"shard_size={half}"], cwd=tmp_path)
    assert contents(tmp_path / "results", "shards/*").keys() != contents(out, "shards/*").keys()
    for name, table in contents(tmp_path / "results").items():
        if name.endswith("counts.tsv"):
            continue
        assert sorted(table.splitlines()) == sorted((out / name).read_bytes().splitlines()), name


def test_a_shard_serves_again_for_the_same_runs_alone(extraction, tmp_path):
    cohort, settings = Cohort(COUNTS, ["other"] * 76).mutated, {"clusters": "auto", "seed": 0, "known": None}
    first = shutil.copy(next(extraction[0].glob("shards/0-*.npz")), tmp_path)
    runs = range(int(first.removesuffix(".npz").rpartition("-")[2]))
    assert len(make_shard(cohort, settings, runs, tmp_path, progress=pytest.fail).found) == len(runs)
    for other in ({"seed": 1}, {"clusters": 6}):
        with pytest.raises(InputError, match="foreign shard"):
            read_runs([first], cohort, settings | other, len(runs))
    related = Cohort(cohort.samples, cohort.groups, patients=["one", "one", *[""] * 73])
    assert run_digest(related, settings) != run_digest(cohort, settings)
    scaled = Cohort(cohort.samples, cohort.groups, np.ones(cohort.samples.shape))
    assert run_digest(scaled, settings) != run_digest(cohort, settings)

    short = ExtractionShard(range(2), run_digest(cohort, settings), [Run(np.ones((1, 96), np.float32), 0.0)])
    write_extraction_shard(short, first)
    with pytest.raises(InputError, match="truncated shard"):
        read_runs([first], cohort, settings, 2)


def test_an_error_rate_of_zero_does_all_the_runs():
    def plan(**config):
        return Work(check_settings({"method": "extract", "runs": 50, **config}), Size(96, 4, 6, 150)).search

    assert len(plan().looks) > 1 and plan().max_runs == 50 and plan(error_rate=0).looks == [50]


def test_check_gives_the_time_and_names_what_it_cannot_use(capsys):
    command = ["check", str(EXAMPLE / "counts.tsv"), "--method", "extract", "--config"]
    assert main([*command, "samplings=5", "error_rate=0.2", "runs=30", "clusters=96"]) == 0
    printed = capsys.readouterr().out
    assert "All 30 runs take" in printed and "no use for `samplings`, `error_rate`, so" in printed
    assert "each channel has its own, so the result is trivial" in printed
    assert main([*command, "runs=150000"]) == main([*command, "clusters=97"]) == 2
    refusals = capsys.readouterr().err
    assert "more than `extract` can use" in refusals and "Ask for at most 96" in refusals
