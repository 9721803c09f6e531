"""The package as users get it. Each venv borrows this environment's dependencies, but not its starkmeans."""

import os
import shutil
import sys
import sysconfig
import venv
import zipfile

import numpy as np
import pandas as pd
import pytest

from starkmeans import read_results, read_signatures

from helpers import ROOT, SYNTHETIC, contents, copy_project, run, snakemake_command, write

pytestmark = pytest.mark.skipif(not os.environ.get("STARKMEANS_ALL_TESTS"), reason="building needs a package index")


def new_venv(folder):
    venv.create(folder)
    site = run([folder / "bin/python", "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"]).strip()
    # A folder named in a .pth file does not have its own .pth files read, so our editable install stays out.
    (folder / site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return folder / "bin/python"


def install(source, folder):
    """With -E, pip puts the bytecode where a run with a bare environment looks for it."""
    run([new_venv(folder), "-E", "-m", "pip", "install", "--quiet", "--no-deps", "--ignore-installed", source])
    return folder / "bin/starkmeans"


def run_signature_methods(command, out, **options):
    """`extract`, and then `fit` of what it found, in the working directory that `options` name."""
    shutil.copy(ROOT / "data/example/counts.tsv", options["cwd"] / "example.tsv")
    run([command, "extract", "example.tsv", "model", "-o", out, "--config", "runs=2"], **options)
    found = shutil.copy(out / "tables/signatures.tsv", options["cwd"] / "found.tsv")
    assert read_results(out).method == "extract"
    run([command, "fit", "example.tsv", "--signatures", found, "-o", out], **options)
    assert len(read_results(out)["sample_fit"]) == 150 and (out / "report.html").exists()


def test_the_wheel_made_from_the_sdist_runs_a_users_table_and_writes_only_under_out_if_the_cache_is_closed(tmp_path):
    run([sys.executable, "-m", "build", "--outdir", tmp_path / "dist", ROOT])
    (wheel,) = tmp_path.glob("dist/*.whl")
    assert "starkmeans/py.typed" in zipfile.ZipFile(wheel).namelist()
    command = install(wheel, tmp_path / "a venv")
    for name in ("home", "work"):
        (tmp_path / name).mkdir()
    # Root can write to any folder, but not below a file.
    (tmp_path / "home/.cache").touch()
    (tmp_path / "work/cohort.tsv").write_bytes((SYNTHETIC / "counts.tsv").read_bytes())
    before = set(tmp_path.rglob("*"))

    quick = ["runs=20", "samplings=10", "top=1", "bootstrap=10", "nmf_starts=2", "figure_dpi=30", "clusters=2"]
    arguments = [
        "run",
        "cohort.tsv",
        "--out",
        "my results",
        "--cores",
        2,
        "--config",
        f"samples={SYNTHETIC}/samples.tsv",
        *quick,
    ]
    options = {"cwd": tmp_path / "work", "env": {"PATH": "/usr/bin:/bin", "HOME": str(tmp_path / "home")}}
    run([command, *arguments], **options)
    out = tmp_path / "work/my results"
    assert read_results(out)["fit"].shape[0] == 10 and (out / "report.html").exists()
    assert not [path for path in set(tmp_path.rglob("*")) - before if not path.is_relative_to(out)]
    run_signature_methods(command, out, **options)


@pytest.fixture(scope="module")
def from_git(repository, tmp_path_factory):
    return install(f"git+{repository.as_uri()}@release", tmp_path_factory.mktemp("from_git") / "venv")


def test_an_install_from_git_carries_the_workflow_and_the_paper(from_git, repository, tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit('a script of the user was imported')")
    printed = run(
        [from_git, "run", "-n", "--verbose"], cwd=tmp_path, env={"PATH": "/usr/bin:/bin", "HOME": str(tmp_path)}
    )
    assert "compare_paper" in printed and "_bundle/data/paper/counts.tsv" in printed
    example = [ROOT / "data/example/counts.tsv", "--signatures", ROOT / "data/example/signatures.tsv"]
    # This reads the bundled atlas, and the names of tissues.
    assert "Tissues: 'lung'" in run([from_git, "check", *example, "--method=fit", "--tissue=LUAD"], cwd=tmp_path)

    # Plain Snakemake would import it.
    (tmp_path / "random.py").unlink()
    source = f'gitfile("{repository}", path="workflow/Snakefile", tag="release")'
    write(tmp_path / "Snakefile", [f"module ours:\n  snakefile: {source}\n  config: {{}}", "use rule * from ours"])
    printed = run([from_git.with_name("python"), *snakemake_command(tmp_path, "-n", root=tmp_path)[1:]], cwd=tmp_path)
    assert "compare_paper" in printed and "_bundle/data/paper/counts.tsv" in printed


def test_an_install_from_git_finds_its_atlas_and_reports_on_one_tumour(from_git, cosmic_package, tmp_path):
    signatures = read_signatures(next(cosmic_package.glob("**/COSMIC_v3.4_SBS_GRCh37.txt")))
    counts = np.random.default_rng(0).poisson(signatures[["SBS1", "SBS3", "SBS5"]] @ [300, 4000, 1500])
    pd.DataFrame({"ash": counts}, signatures.index).to_csv(tmp_path / "ash.csv")
    env = {"PATH": "/usr/bin:/bin", "HOME": str(tmp_path), "PYTHONPATH": str(cosmic_package)}
    run([from_git, "fit", "ash.csv", "--signatures", "cosmic:3.4", "--tissue", "breast"], cwd=tmp_path, env=env)
    results = read_results(tmp_path / "results")
    assert results.summary["atlas"]["tissues"] == {"breast": 1} and results["repair"].loc["ash", "hrd_call"] == "yes"
    assert "Mutational signatures of ash" in (tmp_path / "results/report.html").read_text()


@pytest.mark.slow
def test_an_install_from_git_runs_the_paper_and_both_signature_methods(from_git, tmp_path):
    options = {"cwd": tmp_path, "env": {"PATH": "/usr/bin:/bin", "HOME": str(tmp_path)}}
    run([from_git, "run", "model", "--config", "runs=20", "samplings=10"], **options)
    assert read_results(tmp_path / "results").summary["clusters_target"] == 7
    run_signature_methods(from_git, tmp_path / "results", **options)


def test_a_clone_in_a_path_with_spaces_runs_with_only_the_dependencies(tmp_path):
    python, project = new_venv(tmp_path / "my venv"), copy_project(tmp_path / "my clone")
    assert "Error" in run([python, "-c", "from starkmeans import read_counts"], status=1, cwd=tmp_path)
    run([python, *snakemake_command(project, "results/tables/counts.tsv", root=project)[1:]])
    assert contents(project / "results")["tables/counts.tsv"] == (ROOT / "data/paper/counts.tsv").read_bytes()
