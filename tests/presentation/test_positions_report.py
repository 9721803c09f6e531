"""The rainfall plot, and what a report says of kataegis and strand asymmetry."""

import numpy as np
import pandas as pd
import pytest
from figure_checks import svg_texts
from matplotlib.figure import Figure
from profile_results import profiled, stored_set, tumour

from starkmeans import InputError, plots
from starkmeans.channels import SUBSTITUTIONS
from starkmeans.model.positions.result import positions_record
from starkmeans.presentation.publishing import write_figures_and_report

from helpers import check_page

ODD = "$x_1$ <b>"


def made_up(sample="mine", n_clusters=1, q_value=0.001, n_points=50, expected=0.48):
    rng = np.random.default_rng(0)
    columns = {
        "chromosome": np.sort(rng.choice(["1", "2", ODD], n_points)),
        "position": rng.integers(1, 10**8, n_points),
        "substitution": rng.choice(SUBSTITUTIONS, n_points),
        "distance": np.ceil(10 ** rng.uniform(0, 6, n_points)),
    }
    cluster = {"sample": sample, "chromosome": ODD, "start": 1000, "end": 1999, "mutations": 9, "coordination": 1}
    cluster |= dict.fromkeys(SUBSTITUTIONS, 0) | {"C>G": 4, "C>T": 5}
    cluster |= {"signature": "Guess", "probability": 0.3, "process": "<i>APOBEC", "process_probability": 0.9}
    test = {"substitution": "C>A", "transcribed": 70, "untranscribed": 30, "share": 0.7, "expected_share": expected}
    tests = pd.DataFrame({"sample": [sample, ""], "signature": ["", "Smoke"], **test, "p_value": q_value})
    return {
        "rainfall": pd.DataFrame({"sample": sample, **columns}),
        "kataegis": pd.DataFrame(cluster, range(n_clusters)),
        "strand_asymmetry": tests.assign(q_value=q_value),
    }


def page_of(folder, fit, tables, dpi=30):
    results = stored_set(folder, fit | tables, **positions_record(tables, "SBS96"))
    return results, write_figures_and_report(results, folder, [], dpi)[-1]


def test_a_tumours_page_names_what_was_found_and_keeps_names_as_text(tmp_path):
    results, page = page_of(tmp_path, tumour(Smoke=600), made_up())
    shown = " ".join(check_page(page, least_images=2).split())
    for words in (
        "1 cluster of substitutions was found",
        "likely to be from <i>APOBEC",
        f"{ODD}:1,000",
        "5 C>T, 4 C>G",
    ):
        assert words in shown
    assert "2 of 2 tests stand out" in shown
    assert "Guess" not in shown and "taken to be alike" not in shown
    assert {ODD, "Kataegis", "1 kb"} <= {*svg_texts(plots.draw_figure(results, "rainfall"), tmp_path / "a.svg")}


def test_it_asserts_nothing_that_was_not_found(tmp_path):
    results, page = page_of(tmp_path, tumour(Smoke=600), made_up(n_clusters=0, q_value=0.05, expected=0.5))
    text = page.read_text()
    assert all(words in text for words in ("No kataegis was found.", "No asymmetry was found", "taken to be alike"))
    assert "triangle" not in text and "Share transcribed" not in text
    assert "Kataegis" not in svg_texts(plots.draw_figure(results, "rainfall"), tmp_path / "a.svg")


def test_the_most_points_and_very_many_clusters_make_a_small_page(tmp_path):
    assert page_of(tmp_path, tumour(Smoke=600), made_up(n_clusters=5000, n_points=40_000), 300)[1].stat().st_size < 1e6


def test_a_cohort_has_a_summary_and_a_run_on_counts_has_none(tmp_path):
    fit = profiled({"SBS96": pd.DataFrame({"Smoke": [600, 700]}, [ODD, "other"])})
    tables = made_up(ODD, n_clusters=3)
    del tables["rainfall"]
    results, page = page_of(tmp_path / "calls", fit, tables)
    shown = " ".join(check_page(page).split())
    assert "1 sample has kataegis: 3 clusters" in shown and "<i>APOBEC (3)" in shown and "2 of 2 tests" in shown
    with pytest.raises(InputError, match="no figure 'rainfall'"):
        plots.draw_figure(results, "rainfall")
    page = write_figures_and_report(stored_set(tmp_path, fit), tmp_path, [], 30)[-1]
    assert "ataegis" not in page.read_text()


def test_any_samples_plot_is_drawn_from_the_table_of_mutations():
    rows = [("a", 1, 500), ("b", 1, 120), ("a", 1, 100), ("a", 2, 50), ("a", 2, 60)]
    table = pd.DataFrame(rows, columns=["sample", "chromosome", "position"]).assign(channel="T:A[C>T]G")
    points = plots.plot_rainfall(table, sample="a", ax=Figure().subplots()).collections[-1]
    assert points.get_offsets().tolist() == [[500, 400], [560, 10]]
    assert not len(plots.plot_rainfall(table, sample="b", ax=Figure().subplots()).collections[-1].get_offsets())
    for given, sample, message in [
        (table, None, "Choose one"),
        (table, "c", "No sample"),
        (table.assign(channel="1:Del:C:0"), "a", "single-base"),
        (table.drop(columns="position"), "a", "no column"),
    ]:
        with pytest.raises(InputError, match=message):
            plots.plot_rainfall(given, sample=sample)
