"""The names of tissues, and how a sample comes by its own."""

import pandas as pd
import pytest

from starkmeans import DataWarning, InputError
from starkmeans.inputs.cohorts.grouping import group_samples
from starkmeans.inputs.cohorts.origins import with_tissues, with_tissues_to_learn
from starkmeans.inputs.sheets.sheet import plain
from starkmeans.inputs.sheets.tissue_names import TissueNames, our_tissues
from starkmeans.locations import TISSUE_NAMES
from starkmeans.pipeline.loading import load_cohort
from starkmeans.pipeline.settings import check_settings

from helpers import small_counts, write

pytestmark = pytest.mark.filterwarnings("error")

TCGA = (
    "ACC BLCA BRCA CESC CHOL COAD DLBC ESCA GBM HNSC KICH KIRC KIRP LAML LGG LIHC LUAD LUSC MESO OV PAAD PCPG PRAD "
    "READ SARC SKCM STAD TGCT THCA THYM UCEC UCS UVM"
)


def tissues(groups, tissue="auto", atlas=()):
    names = [f"s{number}" for number in range(len(groups))]
    cohort = group_samples(small_counts(names), dict(zip(names, groups, strict=True)))
    return with_tissues(cohort, tissue, atlas, has_groups=True).tissues


def from_sheet(tmp_path, lines, names=("s1", "s2", "s3"), atlas=(), **config):
    config = {"method": "extract", "samples": write(tmp_path / "sheet.csv", lines)} | config
    return load_cohort(small_counts(names), check_settings(config), atlas)


def test_the_table_has_22_tissues_and_each_name_once():
    rows = [line.split("\t") for line in TISSUE_NAMES.read_text().splitlines()[1:]]
    names = [plain(name) for row in rows if row[0][0] != "(" for name in row[:1]]
    names += [plain(name) for row in rows for cell in row[1:] for name in cell.split(", ") if name]
    assert len(our_tissues()) == 22 and len(names) == len(set(names))


@pytest.mark.parametrize(
    ("tissue", "names"),
    {
        "breast": "Breast-AdenoCA|breast cancer|BREAST|TCGA-BRCA|tcga_brca|brca|IDC|Breast-cancer",
        "neuroendocrine": "Panc-Endocrine|Panc_Endocrine|neuroendocrine tumour",
        "sarcoma": "Bone-Osteosarc|SoftTissue-Liposarc|Bone-cancer|Ewings",
        "head and neck": "head_and_neck|Head & Neck|HNSC|head and neck squamous cell carcinoma",
        "esophagus": "oesophagus|Eso-AdenoCa|oesophageal adenocarcinoma",
        "kidney": "renal|renal cell carcinoma|ccRCC",
        "myeloid": "acute myeloid leukaemia|Blood-CMDI",
        "cervix": "Cervix-CA",
        "": "ACC|TGCT|THYM|MESO|UVM|Eye-Melanoma|other|Unknown|none|Testis-Ca|Adrenal-neoplasm",
        None: "blood|tumour|cancer|normal|all tumours|TCGA|breast-|non-lung|A|",
    }.items(),
)
def test_names_stand_for_their_tissues(tissue, names):
    assert {TissueNames().stated(name) for name in names.split("|")} == {tissue}


def test_every_tcga_code_is_known_with_and_without_its_prefix():
    codes = TCGA.split()
    assert tissues(codes) == tissues([f"TCGA-{code}" for code in codes]) == list(map(TissueNames().stated, codes))


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        (["all", "control", "A", "MM", "read", "Lung"], ["", "", "", "", "", "lung"]),
        (["ALL", "AML"], ["lymphoid", "myeloid"]),
        (["BRCA"], ["breast"]),
        (["BRCA", "WT", "other"], ["", "", ""]),
        (["luad", "WT"], ["lung", ""]),
    ],
)
def test_a_group_is_a_tissue_only_if_that_is_plainly_meant(groups, expected):
    assert tissues(groups) == expected


def test_a_samples_name_is_never_a_tissue():
    with pytest.warns(DataWarning, match="groups of their own"):
        cohort = group_samples(small_counts(["liver", "Liver-HCC::1"]))
    assert with_tissues(cohort, "auto", (), has_groups=False).tissues == ["", "liver"]


def test_an_atlas_may_have_tissues_of_its_own():
    own = ["ER+", "gut organoid", "MESO", "lung"]
    assert tissues(["ER+", "ER-", "Gut_Organoid", "MESO", "LUAD"], atlas=own) == ["ER+", "", *own[1:]]
    assert tissues(["a"], "gut-organoid", own) == ["gut organoid"]


@pytest.mark.parametrize("atlas", [(), None])
def test_one_unknown_name_is_refused_with_the_nearest(atlas):
    with pytest.raises(InputError, match=r"no tissue is called 'brest'\. Did you mean 'breast'"):
        tissues(["a"], "brest", atlas)


def test_a_series_goes_before_the_groups_and_its_names_are_checked_against_an_atlas():
    stated = pd.Series({"s2": "kidny", "s0": "colon", "s1": None, "s3": "other"})
    assert tissues(["lung"] * 4, stated, None) == ["colorectal", "lung", "kidny", ""]
    with pytest.raises(InputError, match=r"'kidny'\. Did you mean 'kidney'"):
        tissues(["lung"] * 4, stated)


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        (["lung"], "a Series or dict"),
        (pd.Series(["lung"]), "Index it by the samples' names"),
        (pd.Series(["lung", "skin"], ["s0", "s0"]), "has both"),
    ],
)
def test_tissues_that_cannot_be_matched_to_samples_are_refused(stated, message):
    with pytest.raises(InputError, match=message):
        tissues(["a"], stated)


def test_a_misspelt_sample_is_warned_of():
    with pytest.warns(DataWarning, match=r"no entry for 's1'\. Did you mean 'S1'"):
        assert tissues(["a", "a"], {"s0": "lung", "S1": "lung"}) == ["lung", ""]


def test_a_sheets_unknown_tissue_is_kept_and_warned_of_only_under_an_atlas(tmp_path):
    lines = ["sample,group,Tissue", "s1,a,livr", "s2,Skin,NA", "s3,a,renal"]
    with pytest.warns(DataWarning, match=r"sheet\.csv: no tissue is called 'livr'\. Did you mean 'liver'"):
        cohort = from_sheet(tmp_path, lines)
    assert (cohort.groups, cohort.tissues) == (["a", "Skin", "a"], ["livr", "skin", "kidney"])
    assert from_sheet(tmp_path, lines, atlas=None).tissues == cohort.tissues
    assert from_sheet(tmp_path, lines, tissue="HNSC").tissues == ["head and neck"] * 3
    assert from_sheet(tmp_path, lines, method="pattern").tissues is None


@pytest.mark.parametrize(
    ("lines", "groups", "found", "patients"),
    [
        ("sample,tissue s1,LUAD s2,colon", ["LUAD", "colon"], ["lung", "colorectal"], ["", ""]),
        ("patient,tissue s1,LUAD s2,colon", ["LUAD", "colon"], ["lung", "colorectal"], ["", ""]),
        ("sample,patient s1,007 s2,CRC", ["007", "CRC"], ["skin", "skin"], ["007", "CRC"]),
        ("patient,sample,tissue p,s1,lung p,s2,lung", ["lung"] * 2, ["lung"] * 2, ["p", "p"]),
        ("sample,group,Donor_ID s1,a,unknown s2,a,NA", ["a", "a"], ["", ""], ["", ""]),
    ],
)
def test_sheets_of_tissues_and_patients_keep_their_groups(tmp_path, lines, groups, found, patients):
    cohort = from_sheet(tmp_path, lines.split(), ["Skin::s1", "Skin::s2"])
    assert (cohort.groups, cohort.tissues, cohort.patients) == (groups, found, patients)


def test_rows_that_disagree_on_a_patient_do_not_stop_a_run(tmp_path):
    with pytest.warns(DataWarning, match="rows of 's1' disagree in the column 'patient'"):
        cohort = from_sheet(tmp_path, ["sample,group,patient", "s1,a,p", "s1,a,q", "s2,a,q"], ["s1", "s2"])
    assert cohort.patients == ["", "q"]


def test_any_name_is_a_tissue_to_learn():
    cohort = group_samples(small_counts(["LUAD::1", "Gut X::2", "gut-x::3", "MESO::4", "other::5", "MM::6"]))
    by_group = with_tissues_to_learn(cohort, None, has_groups=False)
    assert by_group.tissues == ["lung", "Gut X", "Gut X", "MESO", "", "MM"]
    stated = dict.fromkeys(cohort.samples) | {"MM::6": "MM", "other::5": "fin"}
    assert with_tissues_to_learn(cohort, stated, has_groups=False).tissues == ["lung", "", "", "", "fin", "lymphoid"]
