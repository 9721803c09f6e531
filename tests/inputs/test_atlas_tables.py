"""The tables of `starkmeans atlas`: activities to start from, and floors."""

import numpy as np
import pandas as pd
import pytest

from starkmeans import DataWarning, InputError
from starkmeans.inputs.sheets.activities import read_activities
from starkmeans.inputs.sheets.floors import read_floors

from helpers import write

pytestmark = pytest.mark.filterwarnings("error")

TOTALS, SIGNATURES = pd.Series({"Lung::001": 30, "Lung::b": 1300}), ["S1", "=S2", "S3"]


def activities(tmp_path, lines):
    return read_activities(write(tmp_path / "start.txt", lines.split("|")), TOTALS, SIGNATURES)


def floors(tmp_path, *lines, header="Signature,tissue,prevalence,source"):
    return read_floors(write(tmp_path / "floors.csv", [header, *lines]), ["fin", "lung"], SIGNATURES)


@pytest.mark.parametrize(
    "lines",
    [
        "sample\tgroup\t'=S2\tS1|Lung::b\t1\t1200\t100|Lung::001\t2\t20\t10|other\t2\t0\t5",
        "Cancer Types,Sample Names,S1,=S2|Lung,001,10,20|Lung,b,100,1200",
        ",S1,=S2|Lung::001,10,20|Lung::b,100,1200",
        'Samples,S1,=S2|001,10.0,20|b,100,"1,200"',
    ],
)
def test_activities_are_matched_by_their_names(tmp_path, lines):
    assert activities(tmp_path, lines).equals(
        pd.DataFrame([[10.0, 20, 0], [100, 1200, 0]], TOTALS.index, SIGNATURES, float)
    )


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("sample,S1|001,30", "no row for 'Lung::b'"),
        ("sample,S1|001,30|b,1300|b,1300", "several rows for 'Lung::b'"),
        ("sample,S1,S1|001,30,0|b,1300,0", "2 columns are headed 'S1'"),
        ("sample,S1,S3|001,30,-1|b,1300,0", "line 2: '-1' under 'S3'"),
        ("sample,S1,S3|001,30,0|b,1300,", "line 3: '' under 'S3'"),
        ("sample,S1,S3|001,0.5,0.5|b,1,0", "not shares"),
        ("signature,001,b|S1,30,1300", "no column is a signature's"),
    ],
)
def test_bad_activities_are_refused(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        activities(tmp_path, lines)


def test_the_activities_of_another_signature_are_warned_of(tmp_path):
    with pytest.warns(DataWarning, match="no signature is called 'S4'"):
        activities(tmp_path, "sample,S1,S4|001,25,5|b,1300,0")


def test_the_highest_floor_stands(tmp_path):
    found = floors(tmp_path, "S1,LUAD,0.2,a paper", "S1,Any,5%", "S3,Fin,1", "S3,skin,0.5")
    np.testing.assert_array_equal(found.loc[["fin", "lung"], SIGNATURES], [[0.05, np.nan, 1], [0.2, np.nan, np.nan]])
    with pytest.warns(DataWarning, match="no signature is called 'S9'"):
        assert floors(tmp_path, "S9,any,0.1").isna().all(axis=None)


@pytest.mark.parametrize(
    ("line", "message"),
    [("S1,lung,5", "line 2: '5' is no prevalence"), ("S1,lung,", "no prevalence"), ("S1,lugn,0.1", "mean 'lung'")],
)
def test_bad_floors_are_refused(tmp_path, line, message):
    with pytest.raises(InputError, match=message):
        floors(tmp_path, line)


def test_floors_need_their_three_columns(tmp_path):
    with pytest.raises(InputError, match="one column each"):
        floors(tmp_path, "S1,lung,0.1", header="signature,tissue,share")
