"""How a column is read as a covariate, and what is refused."""

import numpy as np
import pandas as pd
import pytest

from starkmeans import DataWarning, InputError, associate
from starkmeans.errors import collect_warnings
from starkmeans.inputs.sheets.covariates import read_covariates
from starkmeans.inputs.sheets.sheet import read_sheet
from starkmeans.pipeline.preflight import preflight
from starkmeans.pipeline.settings import check_settings

from helpers import small_counts, write

NAN = np.nan


def read(folder, cells):
    names = [f"s{number}" for number in range(len(cells))]
    path = write(folder / "sheet.tsv", ["sample\tx", *map("\t".join, zip(names, cells, strict=True))])
    with collect_warnings() as warnings:
        return read_covariates(read_sheet(path), ["x"], names, None).get("x"), " ".join(warnings)


@pytest.mark.parametrize(
    ("cells", "numbers", "warning"),
    [
        ("61|unknown|NA|[Not Available]||'--|#DIV/0!|7", [61, *[NAN] * 6, 7], ""),
        ("61,5|70|1,250|−2", [61.5, 70, 1.25, -2], ""),
        ("23.456|25|19.001", [23.456, 25, 19.001], ""),
        ("1,250|3.5|1e2", [1250, 3.5, 100], ""),
        ("1.250|3,5", [1250, 3.5], ""),
        ("61|>89|70|55", [61, NAN, 70, 55], "'>89' in 1 sample is taken as missing"),
        ("1|inf|1e999|3|4", [1, NAN, NAN, 3, 4], "'inf', '1e999' in 2 samples"),
    ],
)
def test_numbers(tmp_path, cells, numbers, warning):
    values, said = read(tmp_path, cells.split("|"))
    np.testing.assert_array_equal(values, numbers)
    assert warning in said and bool(said) == bool(warning)


@pytest.mark.parametrize(
    ("cells", "levels", "warning"),
    [
        ("1|1.0|0", ["0", "1"], ""),
        ("TRUE|TRUE|FALSE", ["FALSE", "TRUE"], ""),
        ("+|+|-", ["-", "+"], ""),
        ("cisplatin|cisplatin|None|Unknown", ["None", "cisplatin"], ""),
        ("II|II|I|III", ["II", "I", "III"], ""),
        ("Male|male |Male|Female", ["Male", "Female"], "reads 'male' as 'Male'"),
    ],
)
def test_levels_have_their_reference_first(tmp_path, cells, levels, warning):
    values, said = read(tmp_path, cells.split("|") * 3)
    assert list(values.cat.categories) == levels and warning in said and bool(said) == bool(warning)


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        (["NA", ""], "no sample has a value"),
        (["5", "5.0", "NA"], "the same one"),
        (["2020-01-03", "2021-11-30"] * 3, "dates"),
        (["3/1/2020", "30-Nov-21"] * 3, "dates"),
        ([f"id-{number}" for number in range(9)], "9 different values in 9 samples"),
        ([f"{age} years" for age in range(50, 70)] * 5, "words or units"),
        (["never"] * 60 + list(map(str, range(20))), "words or units"),
        (["1.250", "980", "2.100"], "could be 1250 or a fraction"),
        (["1,250", "980", "2,100"], "could be 1250 or a fraction"),
    ],
)
def test_a_column_that_cannot_be_tested_gets_a_message(tmp_path, cells, why):
    values, said = read(tmp_path, cells)
    assert values is None and "sheet.tsv: the covariate 'x' is not tested" in said and why in said


ACTIVITIES = pd.DataFrame({"A": np.arange(1, 21) ** 2, "B": 5}, [f"s{number}" for number in range(20)])
AGES = pd.Series(np.arange(20) + 40, ACTIVITIES.index, name="age")


def test_missing_values_are_counted_and_a_small_level_is_left_out():
    stages = pd.Categorical(["II"] * 9 + ["I"] * 7 + ["III"] * 2 + [None] * 2, ["I", "II", "III"])
    sheet = pd.DataFrame({"age": AGES.astype("Int64").mask(AGES < 43), "stage": stages, "day": pd.Timestamp(0)})
    with collect_warnings() as said:
        table = associate(ACTIVITIES, sheet[:-1])
    rows = table[["covariate", "level", "reference", "patients", "missing"]].to_numpy().tolist()
    assert rows == [["age", "", "", 16, 4], ["stage", "II", "I", 16, 2]]
    assert "no row for 's19'" in said[0] and "dates" in said[1] and "not tested at 'III' against 'I'" in said[2]


def test_rows_that_disagree_give_no_value():
    with pytest.warns(DataWarning, match="missing for 's0', whose rows disagree"):
        assert associate(ACTIVITIES, pd.concat([AGES, AGES[:1] + 1, AGES[1:2]]))["missing"].item() == 1


@pytest.mark.parametrize(
    ("activities", "covariates", "message"),
    [
        (ACTIVITIES.T, AGES, "has none of the samples"),
        (ACTIVITIES, AGES.tolist(), "must be a DataFrame or a Series"),
        (ACTIVITIES - 2, AGES, "'s0' has '-1' in the column 'A'"),
        (ACTIVITIES.assign(C="x"), AGES, "in the column 'C'"),
        (ACTIVITIES * 0, AGES, "no sample has any mutation"),
        (ACTIVITIES.iloc[[0, 0, 1]], AGES, "several rows for 's0'"),
        (ACTIVITIES, pd.concat([AGES, AGES], axis=1), "several columns called 'age'"),
    ],
)
def test_bad_tables_are_refused(activities, covariates, message):
    with pytest.raises(InputError, match=message):
        associate(activities, covariates)


def test_the_setting_is_checked_before_any_work(tmp_path):
    small_counts(ACTIVITIES.index).to_csv(tmp_path / "counts.csv")
    AGES.mask(AGES == 40).rename_axis("sample").to_csv(tmp_path / "sheet.csv")
    config = {"counts": tmp_path / "counts.csv", "method": "extract", "covariates": "agee"}
    with pytest.raises(InputError, match=r"there is none\. Give it as `samples`"):
        check_settings(config)
    assert "has no use for `covariates`" in " ".join(preflight(check_settings(config | {"method": "pattern"})).lines)
    config["samples"] = tmp_path / "sheet.csv"
    with pytest.raises(InputError, match=r"no column 'agee'\. Did you mean 'age'"):
        preflight(check_settings(config))
    # The ages are no groups, so the sample that lacks one stays.
    assert "20 samples" in preflight(check_settings(config | {"covariates": "Age"})).heading
