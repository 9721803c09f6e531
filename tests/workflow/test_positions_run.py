"""Kataegis and strand asymmetry, from calls to the report."""

import numpy as np
import pandas as pd
import pytest

from starkmeans import plots, read_results
from starkmeans.channels import SBS96, channel_sets
from starkmeans.storage import unrecorded

from call_files import tabbed, vcf
from helpers import COMMAND, run, write

LENGTH, CLUSTER = 2_000_000, 1_500_000
OPTIONS = ["--genome", "ref.fa", "--transcripts", "genes.gtf", "-c", "2", "-C", "figure_dpi=30", "figure_formats=png"]


@pytest.fixture
def folder(tmp_path):
    """Each tumour has C>A only on the transcribed strand, and an indel. Ash has a cluster of C>G at TpC."""
    rng = np.random.default_rng(0)
    sequence = "".join(rng.choice(list("ACGT"), LENGTH))
    write(tmp_path / "ref.fa", [">1", sequence])
    write(tmp_path / "genes.gtf", tabbed("1 . transcript 1 1000000 . + . ."))
    (tmp_path / "calls").mkdir()
    for name in ("ash", "elm", "oak"):
        changes = {"G": "T", "A": "G", "T": "C"}
        calls = {at: changes.get(sequence[at - 1]) for at in rng.integers(10, LENGTH - 10, 400)}
        if name == "ash":
            calls |= {sequence.index("TC", CLUSTER + 80 * step) + 2: "G" for step in range(12)}
        records = [f"1 {at} {sequence[at - 1]} {alt} PASS" for at, alt in sorted(calls.items()) if alt]
        vcf(tmp_path / f"calls/{name}.vcf", f"1 4 {sequence[3:5]} {sequence[3]} PASS", *records)
    labels = pd.Index(SBS96, name="Type")
    shapes = {"smoke": "C>A", "clock": "T>C", "enzyme": r"T\[C>G"}
    (tmp_path / "known").mkdir()
    pd.DataFrame({name: labels.str.contains(one) + 1e-3 for name, one in shapes.items()}, labels).to_csv(
        tmp_path / "known/sbs.csv"
    )
    pd.DataFrame({"slip": 1.0}, pd.Index(channel_sets()["ID83"], name="Type")).to_csv(tmp_path / "known/id.csv")
    return tmp_path


def check_tables(folder):
    results = read_results(folder / "results")
    (cluster,) = results["kataegis"].to_dict("records")
    assert cluster["sample"] == "ash" and cluster["C>G"] == 12 and abs(cluster["start"] - CLUSTER) < 2000
    found = results["strand_asymmetry"].query("q_value < 0.001 and sample == 'ash'")
    assert found["substitution"].tolist() == ["C>A"] and found["untranscribed"].tolist() == [0]
    assert {*folder.glob("results/[tf]*/*.*")} <= unrecorded.files_of(folder / "results")
    return results, cluster


def test_one_tumour_and_then_its_indels_alone(folder):
    command = [*COMMAND, "fit", "calls/ash.vcf", "--signatures", "known", *OPTIONS]
    run(command, cwd=folder)
    results, cluster = check_tables(folder)
    assert cluster["signature"] == "enzyme" and cluster["probability"] > 0.9
    assert results["strand_asymmetry"].query("q_value < 0.001")["signature"].tolist() == ["", "smoke"]
    assert plots.draw_figure(results, "rainfall").axes and (folder / "results/figures/rainfall.png").exists()
    assert "1 cluster of substitutions was found" in (folder / "results/report.html").read_text()

    run([*command, "--channels", "ID83"], cwd=folder)
    left = {file.stem for file in folder.glob("results/*/*.*")}
    assert not left & {"kataegis", "strand_asymmetry", "rainfall"}
    assert "ataegis" not in (folder / "results/report.html").read_text()


def test_an_extraction_of_several_sets_has_the_tables_once(folder):
    run([*COMMAND, "extract", "calls", "--channels", "SBS288", "DBS78", *OPTIONS, "runs=1"], cwd=folder)
    results, _ = check_tables(folder)
    assert results.summary["kataegis"] == {"channels": "SBS288", "clusters": 1, "samples": 1}
    assert "rainfall" not in results and "kataegis" not in results.sets["SBS288"]
    assert (folder / "results/report.html").read_text().count("1 sample has kataegis") == 1
