"""What later releases must keep: the public names, and what users have stored."""

import inspect
import tomllib

import numpy as np
import pandas as pd
import pytest
import yaml

import starkmeans
from starkmeans import ClusterModel, InputError, SignatureModel, read_counts, read_groups, read_results
from starkmeans.clustering.tally import Tally
from starkmeans.storage.cohorts import read_cohort
from starkmeans.storage.extractions import read_extraction_shard
from starkmeans.storage.shards import read_problem, read_shard

from helpers import FIXTURES, ROOT, SYNTHETIC

STORED = FIXTURES / "results-v1"
CLUSTERER = "n_clusters n_samplings max_runs error_rate n_jobs random_state verbose"
FITTER = "counts signatures groups allowed assay opportunities n_jobs tissue atlas patients megabases causes"
ARGUMENTS = {
    "StarKMeans": f"{CLUSTERER} search",
    "ClusterModel": f"{CLUSTERER} method",
    "ClusterModel.fit": "self counts groups exclude assay opportunities",
    "ClusterModel.transform": "self counts groups by assay opportunities",
    "ClusterModel.score": "self counts groups by assay opportunities",
    "ClusterModel.count_activities": "self counts",
    "ClusterModel.save": "self path",
    "ClusterModel.load": "path",
    "SignatureModel": "n_signatures known atlas max_runs random_state n_jobs",
    "SignatureModel.fit": "self counts groups exclude assay opportunities tissue patients control",
    "SignatureModel.transform": "self counts groups assay opportunities tissue patients",
    "SignatureModel.fit_transform": "self counts y arguments",
    "SignatureModel.tables": "self",
    "SignatureModel.save": "self path",
    "SignatureModel.load": "path",
    "ActivityTransformer": "signatures tissue atlas assay",
    "RowScaler": "",
    "Tally": "partitions counts unconverged inertia",
    "associate": "activities covariates patients tissue",
    "count_mutations": "paths genome normals return_tally channels transcripts regions filters genotypes bedpe_strands",
    "fit_signatures": FITTER,
    "profile_samples": FITTER,
    "read_counts": "path channels_in",
    "read_groups": "path samples sample_column group_column",
    "read_results": "folder",
    "read_signatures": "path channels",
    "to_genome_scale": "counts assay opportunities",
    "plots.draw_figure": "results name style",
    "plots.journal_style": "changes",
    "plots.plot_activities": "activities groups shares name_samples colours ax",
    "plots.plot_baselines": "baselines measure method ax",
    "plots.plot_burden": "activities groups ax",
    "plots.plot_co_clustering": "together labels ax",
    "plots.plot_exposures": "exposures low high ticks ax",
    "plots.plot_fit": "table label ax",
    "plots.plot_flanks": "weights ax",
    "plots.plot_intervals": "intervals colours ax",
    "plots.plot_mean_shares": "activities groups ax",
    "plots.plot_observed": "observed fitted titles ax",
    "plots.plot_occurrences": "tally top ax",
    "plots.plot_prevalence": "prevalence turned ax",
    "plots.plot_processes": "processes groups channels name_samples colours ax",
    "plots.plot_rainfall": "mutations clusters sample ax",
    "plots.plot_repair": "repair groups deficiency ax",
    "plots.plot_sample_fit": "sample_fit ax",
    "plots.plot_scales": "scales ax",
    "plots.plot_signatures": "signatures low high titles ax",
    "plots.plot_strands": "weights ax",
    "plots.plot_survey": "survey measure ax",
    "plots.plot_weights": "weights low high bands ticks ax",
    "plots.save_figure": "figure path dpi",
}


def test_the_public_names():
    public = [*starkmeans.__all__, *(f"plots.{name}" for name in starkmeans.plots.__all__)]
    expected = {name for name in ARGUMENTS if "Model." not in name}
    assert set(public) == expected | {"InputError", "DataWarning", "SNAKEFILE"}
    assert issubclass(starkmeans.InputError, ValueError) and issubclass(starkmeans.DataWarning, UserWarning)


@pytest.mark.parametrize(("name", "arguments"), ARGUMENTS.items())
def test_their_arguments(name, arguments):
    found = starkmeans
    for part in name.split("."):
        found = getattr(found, part)
    assert list(inspect.signature(found).parameters) == arguments.split()


def test_a_results_folder_of_format_1_opens_whole():
    results = read_results(STORED)
    assert results.summary["format_version"] == 1 and results.summary["sizes"] == [32, 32, 32]
    assert len(results.names) >= 12 and all(len(results[name]) for name in results.names)
    shards = Tally.merge(read_shard(file).tally for file in STORED.glob("shards/*.npz"))
    assert np.array_equal(shards.partitions, results.tally.partitions) and shards.runs == results.summary["runs"]
    assert read_problem(STORED / "work/matrix.npz").matrix.shape == results["counts"].shape
    assert read_cohort(STORED / "work/cohort.npz").counts.equals(results["counts"])


def test_a_model_of_format_1_scores_as_it_did():
    model, results = ClusterModel.load(STORED / "model.json"), read_results(STORED)
    np.testing.assert_allclose(model.transform(results["counts"]), results["exposures"], rtol=1e-9)
    np.testing.assert_allclose(model.score(results["counts"]), results["fit"], atol=1e-9)


def test_a_result_of_format_2_opens_whole_and_scores_as_it_did():
    stored, counts = FIXTURES / "results-v2", read_counts(SYNTHETIC / "counts.tsv")
    results, model = read_results(stored), ClusterModel.load(stored / "model.json")
    assert results.summary["format_version"] == 2 and {"survey", "activities", "baselines"} < set(results.names)
    assert len(results.names) == len(list(stored.glob("tables/*"))) and all(len(results[n]) for n in results.names)
    shards = Tally.merge(read_shard(file).tally for file in stored.glob("shards/*.npz"))
    assert np.array_equal(shards.partitions, results.tally.partitions) and shards.runs == results.summary["runs"]
    groups = read_groups(SYNTHETIC / "samples.tsv", counts.columns)
    np.testing.assert_allclose(model.transform(counts, groups), results["exposures"], rtol=1e-9)
    assert np.array_equal(model.count_activities(counts), results["activities"].drop(columns="group"))


@pytest.mark.parametrize("method", ["fit", "extract"])
def test_a_result_of_format_3_opens_whole(method):
    stored = FIXTURES / f"results-v3-{method}"
    results = read_results(stored)
    assert (results.summary["format_version"], results.method) == (3, method)
    assert len(results.names) == len(list(stored.glob("tables/*"))) and all(len(results[n]) for n in results.names)
    activities = results["activities"].drop(columns="group")
    assert activities.sum(axis="columns").to_dict() == results["sample_counts"].sum().to_dict()
    assert results["activity_intervals"]["activity"].tolist() == activities.to_numpy().ravel().tolist()


def test_a_model_and_a_shard_of_format_3_open_whole():
    stored = FIXTURES / "results-v3-extract"
    results, model = read_results(stored), SignatureModel.load(stored / "model.json")
    np.testing.assert_allclose(model.signatures_, results["signatures"], rtol=1e-9)
    assert model.activities_.equals(results["activities"].drop(columns="group"))
    assert model.occurrence_.tolist() == results["occurrence"]["occurrence"].tolist()
    assert model.new_signatures_.equals(model.signatures_)
    shard = read_extraction_shard(stored / "shards/0-2.npz")
    assert shard.runs == range(2) and [run.signatures.shape for run in shard.found] == [(2, 96)] * 2


@pytest.mark.filterwarnings("ignore::starkmeans.DataWarning")
def test_a_model_of_format_3_scores_as_release_1_2_did_also_once_it_is_saved_again(tmp_path):
    """Release 1.2.0 extracted three of the example's six signatures, and scored its samples with them."""
    stored, counts = FIXTURES / "model-v3", read_counts(ROOT / "data/example/counts.tsv")
    then = pd.read_csv(stored / "activities.tsv", sep="\t", index_col=0)
    SignatureModel.load(stored / "model.json").save(tmp_path / "again.json")
    for path in (stored / "model.json", tmp_path / "again.json"):
        # Another kind of CPU may round a mutation the other way.
        pd.testing.assert_frame_equal(SignatureModel.load(path).transform(counts), then, check_exact=False, atol=1)
    assert (SignatureModel.load(path).transform(counts, tissue="none") - then).abs().max(axis=None) > 20


def test_a_folder_that_is_no_result_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"summary\.json: missing"):
        read_results(tmp_path)


def test_the_conda_environment_has_the_dependencies_at_their_pins():
    pins = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert set(pins) <= set((ROOT / "envs/requirements.txt").read_text().split())
    assert {pin.split("=")[0] for pin in pins} == {name.split(">")[0] for name in wanted} - {"snakemake[reports]"}
