"""Rows on old boundaries become rows on today's. The right values are plain arithmetic."""

import pytest
from worlds import events, move, total, write

from poboa.errors import PoboaError
from poboa.inputs import read_folder
from poboa.inputs.staging.area_changes import on_todays_areas

AREAS = [("R", "R", "region", None), *((code, code, "town", "R") for code in "ABC")]


@pytest.fixture
def staged(tmp_path):
    """`changes` are written `old new year [share]`, and `stocks` are totals by year and code."""

    def stage(changes, stocks, **tables):
        links = [
            {"old_code": old, "new_code": new, "date": f"{year}-01-01", "share": float(share[0]) if share else None}
            for old, new, year, *share in map(str.split, changes.split(","))
        ]
        population = [total(code, year, count) for year, own in stocks.items() for code, count in own.items()]
        folder = write(tmp_path, AREAS, area_changes=links, population=population, **tables)
        tables = read_folder(folder, compact=True).tables
        return on_todays_areas({name: table.drop(columns=["file", "line"]) for name, table in tables.items()}, 1)

    return stage


def sums(rows, year):
    own = rows[(rows["date"].dt.year if "date" in rows else rows["year"]) == year]
    return own.groupby(own["area_code"].astype(str))["count"].sum(skipna=False).fillna(-1).to_dict()


def test_shares_are_estimated_from_the_jump_in_the_stocks_less_their_growth(staged):
    stocks = {2018: {"B": 1000, "C": 500, "X": 200}, 2019: {"B": 1100, "C": 500, "X": 200}, 2020: {"B": 1360, "C": 550}}
    tables, notes = staged("X B 2020, X C 2020", stocks, births=events({"B": 10, "C": 5, "X": 4}, [2019]))
    assert sums(tables["population"], 2018) == pytest.approx({"B": 1150, "C": 550, "B+C": 1700})
    assert sums(tables["births"], 2019) == pytest.approx({"B": 13, "C": 6, "B+C": 19})
    assert "75.0% of X counts for B, as estimated" in notes[0]


def test_one_row_with_a_share_is_a_transfer_and_needs_no_later_stock(staged):
    moves = [move("A", "C", 2019, 50), move("abroad", "A", 2019, 20)]
    tables, _ = staged("A B 2020 0.1", {2019: {"A": 1000, "B": 300, "C": 70}}, migration=moves)
    assert sums(tables["population"], 2019) == pytest.approx({"A": 900, "B": 400, "C": 70, "A+B": 1300})
    flows = tables["migration"].groupby(["origin", "destination"], observed=True)["count"].sum().to_dict()
    assert flows == pytest.approx({("A", "C"): 45, ("B", "C"): 5, ("abroad", "A"): 18, ("abroad", "B"): 2})


def test_successive_changes_multiply_their_shares(staged):
    changes = "X A 2012, Y A 2012, A B 2015 0.5, B C 2018 0.2, B A 2019 0.5"
    tables, _ = staged(changes, {2010: {"X": 600, "Y": 400, "B": 100, "C": 50}})
    found = sums(tables["population"], 2010)
    assert [found[code] for code in "ABC"] == pytest.approx([500 + 240, 240, 50 + 120])


def test_a_sum_is_unknown_where_one_of_its_old_areas_has_no_row(staged):
    deaths = events({"X": 4, "B": 9}, [2018]) + events({"X": 4}, [2019]) + events({"B": 14}, [2017])
    tables, _ = staged("X B 2020", {2019: {"X": 10, "B": 30}}, deaths=deaths)
    assert [sums(tables["deaths"], year)["B"] for year in (2017, 2018, 2019)] == [14, 13, -1]


@pytest.mark.parametrize("former", [{}, {"X": 500}], ids=["alone", "beside the old area"])
def test_rows_that_are_already_on_todays_boundaries_stay(staged, former):
    tables, _ = staged("X B 2020, X C 2020", {2019: {"B": 400, "C": 100, **former}, 2020: {"B": 405, "C": 99}})
    assert sums(tables["population"], 2019) == {"B": 400, "C": 100} | ({"B+C": 500} if former else {})
    assert not tables["population"]["is_apportioned"].any()


def test_a_retired_code_that_is_still_listed_with_zeros_counts_for_nothing(staged):
    tables, _ = staged("X B 2020, X C 2020", {2019: {"X": 500}, 2020: {"X": 0, "B": 405, "C": 99}})
    assert sums(tables["population"], 2020) == {"B": 405, "C": 99}


def test_a_retired_code_in_a_group_stands_for_its_successors(staged):
    group = [{"group_code": "G", "name": "G", "kind": "zone", "area_code": code} for code in "AX"]
    tables, _ = staged("X Y 2015, Y B 2020, Y C 2020", {2020: {"B": 4, "C": 1}}, area_groups=group)
    assert sorted(tables["area_groups"].query("group_code == 'G'")["area_code"]) == ["A", "B", "C"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ("X B 2020, X C 2020", "give the column share"),
        ("X B 2020 0.5, X C 2020 0.3", "sum to 0.8"),
        ("X B year 0.5, X C 2020 0.5", "date 'year-01-01'"),
        ("X B 2020 60, X C 2020 40", "outside the limits of 0 to 1"),
    ],
)
def test_shares_that_cannot_be_known_or_true_are_refused(staged, changes, message):
    with pytest.raises(PoboaError, match=message):
        staged(changes, {2019: {"X": 200, "B": 1000, "C": 500}})
