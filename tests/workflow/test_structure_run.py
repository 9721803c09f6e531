"""Segments and rearrangements through `fit` and `extract`, from a pipeline's folder to the report."""

import shutil

import pandas as pd
import pytest
from structural_files import write_pipeline

from starkmeans import count_mutations, read_results

from helpers import COMMAND, check_page, run

SMALL = ["-c", 2, "-C", "figure_dpi=30", "figure_formats=png"]


@pytest.fixture
def pipeline(tmp_path):
    return write_pipeline(tmp_path)


def test_a_tumours_report_has_its_segments_and_rearrangements(pipeline):
    for other in ("elm", "oak", "yew"):
        for path in pipeline.glob(f"calls/**/{other}*"):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    arguments = "fit calls --genome ref.fa --signatures catalogues --channels all"
    run([*COMMAND, *arguments.split(), *SMALL, "mutations=true"], cwd=pipeline)
    results = read_results(pipeline / "results")
    assert list(results.sets) == ["SBS96", "ID83", "CN48", "SV32"]
    for name, larger in (("CN48", "diploid"), ("SV32", "deleted")):
        activities = results.sets[name]["activities"].drop(columns="group")
        assert activities.sum(axis="columns").to_dict() == {"ash": 88} and activities.loc["ash"].idxmax() == larger
        assert len(pd.read_csv(pipeline / f"results/tables/{name}/mutations.tsv.gz", sep="\t")) == 88
    text = check_page(pipeline / "results/report.html", least_images=1)
    assert "Mutational signatures of ash" in text and "Copy-number segments" in text and "Rearrangements" in text


def test_extract_needs_no_genome_and_passes_over_a_set_without_files(pipeline):
    shutil.rmtree(pipeline / "calls/manta")
    arguments = "extract calls model --channels CN48 SV32 --clusters auto"
    printed = run([*COMMAND, *arguments.split(), *SMALL, "runs=2"], cwd=pipeline)
    results = read_results(pipeline / "results")
    assert "SV32 is passed over. No file that it can count holds structural variants." in printed
    assert results.sets["CN48"]["sample_counts"].equals(count_mutations(pipeline / "calls", channels="CN48"))
