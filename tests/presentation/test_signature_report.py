"""From made-up results of `fit` and `extract` to their figures and their pages."""

import numpy as np
import pandas as pd
import pytest
from figure_checks import svg_texts
from signature_results import assert_in_order, drawn, extracted, fitted, numbered, stored, text_of

from starkmeans import fit_signatures, plots, read_results
from starkmeans.channels import channel_sets
from starkmeans.model.extract.method import search_record
from starkmeans.model.extract.runs import Agreement
from starkmeans.model.signatures.result import fit_record
from starkmeans.model.signatures.wording import LACKING, TOO_FEW, WELL_EXPLAINED
from starkmeans.presentation.contents import SIGNATURE_FIGURES
from starkmeans.presentation.report import render_report

from helpers import check_page

NAMES = ["$x_1$", "$\\broken{$", "50% & <b>", "001", "NA", "肝臓", "a\x01b\nc", "W" * 200]


@pytest.mark.filterwarnings("error")
def test_a_crowded_extraction_with_odd_names_fits_a_journal_and_a_phone(tmp_path):
    activities = drawn([*NAMES, *numbered("s", 132)], [*NAMES, *numbered("Sig", 17)])
    activities.iloc[-1], activities["Sig17"] = 0, 0
    results = stored(tmp_path, extracted(fitted(activities, [*NAMES, *numbered("g", 62)] * 2, NAMES)))
    names = SIGNATURE_FIGURES.keys() - {"treatments"}
    texts = {name: svg_texts(plots.draw_figure(results, name), tmp_path / f"{name}.svg") for name in names}
    assert "5 others" in texts["activities"] and {*NAMES[:6], "001 (2)", "a b c (2)"} <= set(texts["prevalence"])
    assert len([text for text in texts["signatures"] if "of runs" in text]) == 25
    svgs = {file.stem: file.read_bytes() for file in tmp_path.glob("*.svg")}
    (tmp_path / "report.html").write_text(render_report(results, svgs), encoding="utf-8")
    shown = check_page(tmp_path / "report.html")
    assert all(name in shown for name in NAMES[:6]) and "the 60 largest groups" in shown and "nan" not in shown.split()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("n_samples", "n_signatures", "channels"), [(1, 1, "ID83"), (3, 9, "SBS1536")])
def test_a_few_samples_fit_a_journal(n_samples, n_signatures, channels, tmp_path):
    activities = drawn(NAMES[-n_samples:], numbered("S", n_signatures))
    results = stored(tmp_path, fitted(activities, channels=channel_sets()[channels]))
    names = SIGNATURE_FIGURES.keys() - {"baselines", "treatments"}
    texts = {name: svg_texts(plots.draw_figure(results, name), tmp_path / f"{name}.svg") for name in names}
    assert len([text for text in texts["spectra"] if text.endswith(WELL_EXPLAINED)]) == n_samples
    assert ("95% sure" in texts["activities"]) == (n_samples == 1)
    assert ("<image" in (tmp_path / "signatures.svg").read_text()) == (channels == "SBS1536")


def test_a_cohorts_page_opens_with_who_carries_what(tmp_path):
    activities = pd.DataFrame({"Unused": 0, "Rare": [300] * 10 + [0] * 30, "Common": 100}, numbered("s", 40))
    tables = fitted(activities, ["A"] * 10 + ["B"] * 30)
    tables["sample_fit"].loc["s7", ["cosine", "verdict"]] = 0.9, LACKING
    tables["sample_fit"].loc["s20", ["cosine", "verdict"]] = 0.5, TOO_FEW
    tables["sample_fit"].loc["s30", "cosine"] = 0.8
    assert_in_order(
        text_of(tmp_path, tables, warnings=["Set `<i>`."]),
        "40 samples carry 2 signatures 7,000 mutations in 40 samples of 2 groups",
        "for research, and is no diagnosis",
        "38 of 40 samples are well explained. 1 holds something that the catalogue lacks. 1 has too few",
        "Warning. Set <i>.",
        *("Common", "40 of 40 40 100 81% 100% B", "Rare", "10 of 40 10 300 19% 75% A"),
        *("A Rare 10 of 10 100% 0% < 0.001", "s7 400 0.900 0.980", "does without Unused."),
    )
    titles = [text.get_text().split()[0] for text in plots.draw_figure(read_results(tmp_path), "spectra").axes[0].texts]
    assert titles[:2] == ["s7", "s30"] and "s20" not in titles


def test_a_doubting_fit_says_what_it_may_have_got_wrong(tmp_path):
    tables = fitted(drawn(["a", "b"], ["X", "Y"]) + 1)
    tables["sample_fit"].loc["a", "verdict"] = LACKING
    for doubt in (0.0, 1.0):
        text = text_of(tmp_path, tables, doubt=doubt)
        assert ("tissue's background" in text) == ("too rare to be let in" in text) == bool(doubt)


def test_signatures_that_were_not_allowed_are_not_said_to_be_on_offer(tmp_path):
    table = pd.DataFrame(np.eye(3), list("xyz"), list("XYZ"))
    fit = fit_signatures(pd.DataFrame({"a": [300, 0, 90]}, table.index), table, allowed=table[:1].set_axis(["a"]))
    tables = fitted(fit.activities)
    tables["sample_fit"]["verdict"] = LACKING
    text = text_of(tmp_path, tables, **fit_record(fit))
    assert_in_order(
        text, "Of 1 signature on offer", "not on offer (the setting allowed left some out), or", "not allowed"
    )


def test_a_page_from_calls_says_what_became_of_them(tmp_path):
    calls = pd.DataFrame(
        {"read": [900, 200], "counted": [800, 190], "filter": [60, 10], "indel": 0, "germline": [40, 0]}
    )
    tables = fitted(drawn(["a", "b"], ["X", "Y"]) + 1) | {"calls": calls.rename_axis("sample")}
    assert "1,100 calls that were read, 990 counted. Skipped as filter: 70; germline: 40. t" in text_of(
        tmp_path, tables
    )


def test_a_small_cohort_is_told_sample_by_sample(tmp_path):
    tables = fitted(pd.DataFrame({"X": [300, 0, 0], "Y": [100, 50, 0]}, ["a", "b", "empty"]))
    tables["activity_intervals"].loc[1, "present"] = 0.6
    assert_in_order(
        text_of(tmp_path, tables), "a 400 X 75% Y? 25% Well", "b 50 Y 100%", "empty 0 –", "X 300 150 to 600"
    )


@pytest.mark.parametrize(
    ("verdict", "words"),
    [(WELL_EXPLAINED, "Well explained."), (TOO_FEW, "Too few mutations to tell."), (LACKING, "the catalogue lacks.")],
)
def test_a_single_sample_gets_a_page_of_its_own(verdict, words, tmp_path):
    tables = fitted(pd.DataFrame({"Maybe": 0, "Small": 100, "Large": 300, "Unseen": 0}, ["<mine>"]))
    tables["sample_fit"]["verdict"] = verdict
    tables["activity_intervals"]["present"] = [0.35, 0.897, 1, 0.01]
    tables["activity_intervals"]["evidence"] = [1.2, 2, 9, -2]
    text = text_of(tmp_path, tables)
    assert_in_order(
        text,
        *(
            "Mutational signatures of <mine>",
            "no diagnosis",
            words,
            "on offer: Large." if verdict == LACKING else "there: Large.",
        ),
        *("300 150 to 600 75% Almost certain (over 99%)", "100 50 to 200 25% Likely (89%)", "Maybe", "Uncertain (35%)"),
    )
    assert text.count("Unseen") == 1 and "Prevalence" not in text


def test_an_extractions_page_opens_with_the_signatures_and_their_doubts(tmp_path):
    tables = extracted(fitted(drawn(numbered("s", 30), numbered("Sig", 3))))
    tables["occurrence"].loc["Sig3", ["occurrence", "doubts"]] = 0.25, "few runs"
    rows = [("Sig1", "007", 1, 0.98, "matched"), ("Sig3", "R1", 0, 0.6, "unexplained")]
    rows += [("Sig2", name, share, 0.96, "decomposed") for name, share in (("R1", 0.7), ("R2", 0.3))]
    tables["decomposition"] = pd.DataFrame(rows, columns=["signature", "reference", "share", "cosine", "verdict"])
    tables["new_sample_fit"] = tables["sample_fit"][:4]
    text = text_of(tmp_path, tables)
    assert_in_order(
        text,
        *("3 signatures in 30 samples", "It settled after 6 runs", "1 of 3 is doubtful: Sig3."),
        "is 0.024, beside NMF's 0.025 and the pattern method's 0.070",
        *("like 007 (cosine 0.980)", "70% R1 + 30% R2 (cosine 0.960)", "Doubtful: few runs unexplained", "25%"),
        *("New samples", "4 of 4 samples", "starkmeans' own, and not that of the paper"),
    )
    assert "too small" not in text and "did not settle" not in text
    titles = plots.draw_figure(read_results(tmp_path), "signatures").axes[0].texts[:3]
    assert [title.get_color() == "black" for title in titles] == [True, True, False]
    assert "in 25% of runs · doubtful: few runs" in titles[2].get_text()


def test_a_small_or_unsettled_extraction_says_so_first_and_once(tmp_path):
    tables = extracted(fitted(drawn(numbered("s", 5), numbered("Sig", 2))))
    record = search_record(2, 3, Agreement(0.5, False), 24)
    text = text_of(tmp_path, tables, too_small=True, **record)
    assert_in_order(text, "too small to separate", "did not settle in 24 runs", "3 signatures were asked", "Sig1")
    assert text.count("Warning") == 1 and "It settled" not in text
