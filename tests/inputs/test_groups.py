import numpy as np
import pandas as pd
import pytest

from starkmeans import DataWarning, InputError, read_counts
from starkmeans.channels import SBS96, channel_sets
from starkmeans.errors import collect_warnings
from starkmeans.inputs.checks import check_groups, scrambled_groups
from starkmeans.inputs.grouping import group_samples, suggest_sheet
from starkmeans.inputs.sheets import read_sheet
from starkmeans.inputs.signatures import read_signatures

from helpers import SYNTHETIC, small_counts, write
from synthetic_cohort import draw_samples, expected_spectra


@pytest.mark.parametrize(
    "lines",
    [
        ["sample\tgroup", "001\tLiver, adult", "NA\tGröße"],
        ["\ufeffCancer Type;Age;Sample ID;;", "Liver, adult;5;001;;", "", " Gro\u0308ße ;6;NA;;"],
        ["Our cohort", "# by hand", "sample,group", '001,"Liver, adult"', "NA,Größe", "NA,Größe"],
        ['"sample" "group"', '"1" "001" "Liver, adult"', '"2" "NA" "Größe"'],
        ["001\tLiver, adult", "NA\tGröße"],
    ],
)
def test_sheets_are_as_forgiving_as_tables(lines, tmp_path):
    assert read_sheet(write(tmp_path / "sheet", lines)) == {"001": "Liver, adult", "NA": "Größe"}


def test_spaces_and_numbers_in_names_do_not_hide_the_commas(tmp_path):
    assert read_sheet(write(tmp_path / "sheet", ["sample,group", "P 1 a,Type 2"])) == {"P 1 a": "Type 2"}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["sample,group", "a,X", "a,Y"], "line 3: 'a' is in both 'X' and 'Y'"),
        (["sample,group", "a,X", "b,"], "line 3: 'b' has no group"),
        (["sample,group", "a,X", "b,Liver, adult"], "line 3: 3 cells"),
        (["who,what,age", "a,X,5"], "no header with the columns 'sample' and 'group'"),
        ([], "no header"),
    ],
)
def test_bad_sheets(lines, message, tmp_path):
    with pytest.raises(InputError, match=f"sheet.*{message}"):
        read_sheet(write(tmp_path / "sheet", lines))


def test_groups_come_from_the_sheet_then_the_names_then_the_columns():
    counts = small_counts(["B::1", "A::2", "B::3"])
    by_name = group_samples(counts)
    assert by_name.counts["B"].equals(counts["B::1"] + counts["B::3"])
    assert by_name.table().reset_index().to_numpy().tolist() == [
        ["B", 2, counts[["B::1", "B::3"]].sum().sum()],
        ["A", 1, counts["A::2"].sum()],
    ]
    assert group_samples(counts, {"B::1": "x", "A::2": "x", "B::3": "y", "other": "z"}).groups == ["x", "x", "y"]
    assert group_samples(small_counts()).counts.equals(small_counts())


def test_exclude_takes_groups_and_samples_and_must_match():
    counts, sheet = small_counts("abcd"), {"a": "Liver", "b": "Lung", "c": "Lung"}
    assert list(group_samples(counts, sheet, ["Liver", "d", "b"]).samples) == ["c"]
    with pytest.raises(InputError, match=r"'liver' is no group or sample\. Did you mean 'Liver'"):
        group_samples(counts, sheet, ["liver"])
    with pytest.raises(InputError, match="no group for 'd'"):
        group_samples(counts, sheet)


def test_samples_with_no_mutations_are_left_out_by_name():
    with pytest.warns(DataWarning, match="no mutations: 'empty'"):
        assert group_samples(small_counts().assign(empty=0)).groups == ["s1", "s2", "s3"]


def test_many_ungrouped_columns_get_the_advice_to_use_a_sheet():
    with pytest.warns(DataWarning, match="Give a sample sheet"):
        suggest_sheet(group_samples(read_counts(SYNTHETIC / "counts.tsv")))


def test_sums_of_fractions_do_not_depend_on_the_order_of_the_columns():
    counts = small_counts([f"A::{number}" for number in range(40)]) / 7
    assert group_samples(counts).counts.equals(group_samples(counts.iloc[:, ::-1]).counts)


def test_the_order_check_flags_the_papers_liver_alone_and_not_once_it_is_reordered(paper_counts):
    reordered = read_counts("paper-liver-reordered")
    with collect_warnings() as warnings:
        check_groups(paper_counts)
        check_groups(reordered)
    assert len(warnings) == 1 and "scrambled in 'Liver Cancer':" in warnings[0]
    assert reordered.drop(columns="Liver Cancer").equals(paper_counts.drop(columns="Liver Cancer"))
    assert reordered.loc["A[C>G]A", "Liver Cancer"] == paper_counts["Liver Cancer"].iloc[1]


def test_a_small_group_gets_the_other_warning_even_if_it_is_scrambled(paper_counts):
    with collect_warnings() as warnings:
        check_groups((paper_counts[["Liver Cancer"]] / 4000).round())
    assert len(warnings) == 1 and "Too few mutations" in warnings[0]


def test_a_flat_spectrum_is_not_called_scrambled():
    assert scrambled_groups(pd.DataFrame(np.random.default_rng(0).poisson(50, (96, 20)), SBS96)) == []


def test_the_bundled_synthetic_cohort_is_what_its_script_draws():
    rng = np.random.default_rng(0)
    counts, sheet = draw_samples(expected_spectra(10, rng)[0], 6, rng)
    assert read_counts(SYNTHETIC / "counts.tsv").equals(counts)
    assert read_sheet(SYNTHETIC / "samples.tsv") == sheet.to_dict()


def test_signatures_in_cosmics_layouts_and_with_indel_rows(tmp_path):
    signatures = small_counts(["SBS1", "SBS2"]) / small_counts(["SBS1", "SBS2"]).sum()
    rows = [(label, "\t".join(map(repr, values))) for label, *values in signatures.sort_index().itertuples()]
    version_3 = ["Type\tSBS1\tSBS2", *map("\t".join, rows)]
    version_2 = ["Substitution Type\tTrinucleotide\tSomatic Mutation Type\tSBS1\tSBS2\t\t"]
    version_2 += [f"{label[2:5]}\t{label[0]}{label[2]}{label[6]}\t{label}\t{values}\t\t" for label, values in rows]
    for lines in (version_2, version_3, version_3 + [f"{label}\t0.5\t0" for label in channel_sets()["ID83"]]):
        pd.testing.assert_frame_equal(read_signatures(write(tmp_path / "s", lines), SBS96), signatures)
    with pytest.raises(InputError, match="has SBS96 channels and the cohort has DBS78"):
        read_signatures(write(tmp_path / "s", version_3), channel_sets()["DBS78"])
