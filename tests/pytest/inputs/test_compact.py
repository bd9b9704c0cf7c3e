"""The compact form of a table, and the checks that are made on it, against plain pandas and plain sets."""

import numpy as np
import pandas as pd
import pytest

from poboa.inputs import InputError, compact, read_folder
from poboa.inputs.gaps import _gaps


@pytest.fixture
def rows():
    random = np.random.default_rng(1)
    columns = {
        "code": pd.array(random.choice(["01", "1", "x", None], 500), dtype="str"),
        "age": pd.array(random.choice([0, 1, 120, None], 500), dtype="Int64"),
        "year": pd.array(random.choice([1999, 2000, None], 500), dtype="Int64"),
        "date": pd.to_datetime(random.choice(["2020-01-01", "2020-07-01", None], 500)),
        "blank": pd.array([None] * 500, dtype="str"),
    }
    return pd.DataFrame(columns)


def compacted(rows):
    return pd.DataFrame({name: compact.compacted(column.array) for name, column in rows.items()})


def test_nothing_is_lost_on_the_way_there_and_back(rows):
    pd.testing.assert_frame_equal(compact.expanded(compacted(rows)), rows)


@pytest.mark.parametrize("most", [compact.MOST_COMBINATIONS, 10])
def test_rows_share_a_number_only_if_they_are_equal(rows, monkeypatch, most):
    monkeypatch.setattr(compact, "MOST_COMBINATIONS", most)
    expected = rows.groupby(list(rows), dropna=False, sort=False).ngroup().tolist()
    for form in (rows, compacted(rows)):
        assert pd.factorize(compact.combination_numbers(form, list(rows)))[0].tolist() == expected


def test_a_series_has_a_gap_only_if_it_leaves_an_age_out():
    random = np.random.default_rng(2)
    series, starts = random.integers(-50, 50, 900), random.integers(0, 10, 900)
    ends = starts + random.integers(0, 5, 900)
    gaps = _gaps(series, pd.Series(starts), pd.Series(ends), 0, 9)
    lacking = {
        each
        for each in set(series)
        if set(range(10)) - {age for row in np.flatnonzero(series == each) for age in range(starts[row], ends[row] + 1)}
    }
    assert set(series[gaps.index]) == lacking and 10 < len(lacking) < 90


def test_a_parquet_file_is_read_across_its_row_groups_and_a_nested_column_is_named(tmp_path):
    (tmp_path / "areas.csv").write_text("area_code,name,level,parent_code\n01,Top,top,\n")
    dates = ["2020-01-01", "2021-01-01", "2021-01-01"]
    given = pd.DataFrame({"area_code": "01", "date": dates, "sex": [None, "F", "M"], "count": [9, None, 4]})
    given.to_parquet(tmp_path / "population.parquet", row_group_size=1)
    read = read_folder(tmp_path).tables["population"]
    pd.testing.assert_frame_equal(read[["area_code", "sex", "count"]], given.drop(columns="date"))
    given.assign(note=[[1], [2], [3]]).to_parquet(tmp_path / "population.parquet")
    with pytest.raises(InputError, match="'note' holds lists or records"):
        read_folder(tmp_path)
