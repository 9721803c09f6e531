"""One tumour's report in Chromium: on a screen, and on two pages of A4."""

import re

import pytest
from profile_results import COSMIC, called, stored_set, stored_sets, tumour
from signature_results import assert_in_order, numbered

from starkmeans.model.repair.wording import CANNOT_TELL, DEFICIENCIES, YES
from starkmeans.model.signatures.wording import LACKING
from starkmeans.presentation.publishing import write_figures_and_report

from helpers import check_page, needs, run

LAST_WORDS = "the methods and the inputs."


def printed(page, *options):
    """The text of each page."""
    pdf = page.with_suffix(".pdf")
    profile = f"--user-data-dir={page.parent / 'chromium'}"
    run([needs("chromium"), "--headless", "--no-sandbox", profile, f"--print-to-pdf={pdf}", *options, page])
    assert "(A4)" in run([needs("pdfinfo"), pdf])
    return [" ".join(text.split()) for text in run([needs("pdftotext"), "-raw", pdf, "-"]).split("\f")[:-1]]


def crowded(n_sets, n_processes, name, wordy):
    """Every set has every process, each of four signatures, and every call has four markers."""
    processes = [f"Process {number} {'Wide words ' * 9 * wordy}" for number in range(n_processes)]
    causes = {f"S{at}": (processes[at // 4], "given") for at in range(4 * n_processes)}
    own = {signature: 4000 if at < 16 else 100 for at, signature in enumerate(causes)}
    tables = tumour(
        name, further=dict.fromkeys(["DBS78", "ID83", "CN48", "SV32"][: n_sets - 1], own), causes=causes, **own
    )
    tables["SBS96/sample_fit"]["verdict"] = LACKING
    for deficiency, call in zip(DEFICIENCIES, [YES, CANNOT_TELL, CANNOT_TELL], strict=True):
        called(tables, deficiency, call, 0.8, -0.5 if call != YES else 3)
    rows = tables["repair_evidence"].replace("a marker", "deletions at microhomologies, among indels outside repeats")
    return tables | {"repair_evidence": rows.loc[rows.index.repeat([1, 4] * 3)]}


def test_a_tumour_of_one_set_prints_on_two_pages_and_keeps_its_figures(tmp_path):
    cosmic = {"sets": {"SBS96": COSMIC}, "terms": "https://example.org/terms"}
    results = stored_set(tmp_path, tumour(Smoke=600, Clock=400), cosmic=cosmic, warnings=["Mind this."])
    files = write_figures_and_report(results, tmp_path, [], 30)
    assert {file.stem for file in files} == {
        "signatures",
        "activities",
        "prevalence",
        "sample_fit",
        "spectra",
        "report",
    }
    first, second = printed(tmp_path / "report.html", "--no-pdf-header-footer")
    assert_in_order(first, "no diagnosis", "marks of tobacco", "Warning. Mind this.", "Burden", "Processes")
    assert_in_order(
        second, "mine · This is for research", "DNA repair", "C>A", "version 3.4", "starkmeans 1.", LAST_WORDS
    )
    assert "Chemicals in tobacco" in first and "Is it there?" not in first + second


@pytest.mark.parametrize(
    ("n_sets", "n_processes", "n_warnings", "is_wordy"), [(5, 12, 18, True), (4, 12, 18, True), (3, 8, 1, False)]
)
def test_any_tumour_prints_on_two_pages_even_in_a_wide_font(n_sets, n_processes, n_warnings, is_wordy, tmp_path):
    warnings = [f"{name} says {'a great deal, ' * 40}" for name in numbered("Note", n_warnings)]
    tables = crowded(n_sets, n_processes, "W" * (300 if is_wordy else 60), is_wordy)
    results = stored_sets(tmp_path, tables, warnings=warnings, passed_over={"SV32": "It has no catalogue. " * 9})
    page = write_figures_and_report(results, tmp_path, [], 30)[-1]
    assert [file.name for file in tmp_path.glob("figures/*")] == ["spectra.png"]
    assert page.read_text().count("<svg viewBox") == 20 * n_sets
    if is_wordy:
        shown = check_page(page, least_images=1)
        assert all(words in shown for words in ("Note18", "Process 11", "What it carries"))
    page.write_text(page.read_text().replace("</style>", "body { letter-spacing: 0.06em; }</style>"))
    first, second = (re.sub(r"\s", "", text) for text in printed(page))
    assert "95%interval" in first and LAST_WORDS.replace(" ", "") in second and second.count("cosine") == n_sets + 1
    assert not is_wordy or all(words in first for words in ("Note16says", "2morewarnings", "has2more,"))


@pytest.mark.parametrize("n_sets", [3, 4, 5])
def test_a_long_process_and_its_flag_are_printed_whole_beside_many_sets(n_sets, tmp_path):
    own = {"Breaks": 600, "Clock": 400}
    tables = tumour(further=dict.fromkeys(["DBS78", "ID83", "CN48", "SV32"][: n_sets - 1], own), **own)
    results = stored_sets(tmp_path, called(tables, "hrd", CANNOT_TELL, 0.5, 1))
    first, _ = printed(write_figures_and_report(results, tmp_path, [], 30)[-1])
    assert "Homologous recombination deficiency not confirmed" in first
