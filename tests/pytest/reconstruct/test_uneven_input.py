"""Siblings, merged areas and parts of a year that come in different detail. Each `build` passes every data test."""

import pytest
from worlds import TREE, events, findings, indicator, move, one, pyramid, stock, total, towns, write

pytestmark = pytest.mark.slow

PROVINCES = {"A": 400, "B": 250}


def people(rows):
    return sum(row["count"] for row in rows)


def observed(session, name, code):
    return indicator(session, name, code, "observed")[-1]


def test_a_parent_without_rows_makes_room_for_the_children_that_have_them(tmp_path, build):
    tables = towns(PROVINCES) | {"births": events({"A": 1800}, [2019])}
    tables["deaths"] = [*events({"A": 300}, [2019], age_from=0, age_to=4), *events({"A": 700, "B": 450}, [2019])]
    session = build(write(tmp_path, TREE[:3], **tables))
    assert observed(session, "births", "A") == pytest.approx(1800)
    assert 350 < observed(session, "births", "B") < 1125
    young = "select sum(deaths) from observed_death_rates where area_code = 'A' and age < 5"
    assert one(session, young) == pytest.approx(300, abs=0.01)


def test_the_childrens_schedules_stand_for_the_parents(tmp_path, build):
    tables = towns(PROVINCES) | {"births": events({"R": None}, [2019])}
    rates = [
        {
            "schedule": "fertility",
            "area_code": code,
            "year": 2019,
            "sex": "F",
            "age_from": 15,
            "age_to": 49,
            "rate": rate,
        }
        for code, rate in (("A", 0.15), ("B", 0.05))
    ]
    session = build(write(tmp_path, TREE[:3], schedules=rates, **tables))
    assert [observed(session, "total_fertility_rate", code) for code in "AB"] == pytest.approx([5.25, 1.75], rel=0.02)


@pytest.mark.parametrize(
    "other", [pyramid("Y", 2020, 30, width=10), [total("Y", 2020, 5000)]], ids=["ten-year", "total"]
)
def test_merged_areas_in_different_detail_lose_nobody(tmp_path, build, other):
    tables = towns({"A": 40, "X": 30}, stock_years=[2020])
    tables["population"] += other
    tables["births"] += events({"Y": 42}, [2019])
    changes = [{"old_code": old, "new_code": "B", "date": "2021-06-01"} for old in "XY"]
    session = build(write(tmp_path, TREE[:3], area_changes=changes, **tables))
    assert stock(session, "B", "2020-01-01") == pytest.approx(people(pyramid("X", 2020, 30)) + people(other))
    # Y's deaths are unknown, so B's are too: they are not X's alone.
    assert findings(session, "events_borrowed").query("area_code == 'B'")["subject"].tolist() == ["deaths"]


def test_a_register_that_is_passed_over_changes_nothing(tmp_path, build):
    years = range(2015, 2020)
    tables = towns({"R": 1}, stock_years=[2015], years=years)
    tables["migration"] = [move(*ends, year, 0) for year in years for ends in (("R", "abroad"), ("abroad", "R"))]
    plain = build(write(tmp_path / "plain", TREE[:1], **tables), base_year=2020)
    tables["population"] += [row for year in years[1:] for row in pyramid("R", year, 2, source="register")]
    session = build(write(tmp_path / "register", TREE[:1], **tables), base_year=2020)
    assert stock(session, "R", "2020-01-01") == pytest.approx(stock(plain, "R", "2020-01-01"))
    assert len(findings(session, "register_not_used")) == 4


def test_part_of_a_year_is_not_taken_for_the_whole(tmp_path, build):
    tables = towns(PROVINCES)
    months = {"A": 12, "B": 7}
    tables["births"] = [
        row
        for code, last in months.items()
        for month in range(last)
        for row in events({code: 30}, [2019], month=month + 1)
    ]
    session = build(
        write(tmp_path, TREE[:3], migration=[move("abroad", "R", 2019, 500, nationality="foreign")], **tables)
    )
    assert observed(session, "births", "A") == pytest.approx(360)
    unused = findings(session, "row_not_used")[["subject", "area_code", "given"]]
    assert unused.to_numpy().tolist() == [["births", "B", 210], ["migration", "R", 500]]


def test_mid_year_stocks_are_followed_where_there_are_no_januaries(tmp_path, build):
    tables = towns({"R": 100}, stock_years=[2015], years=range(2015, 2020))
    tables["population"] += [row for year in (2018, 2019) for row in pyramid("R", year, 120, date=f"{year}-07-01")]
    session = build(write(tmp_path, TREE[:1], **tables))
    assert one(session, "select base_year from settings") == 2020
    # From July to July the town stood still: its migration made up for its natural loss, and goes on doing so.
    for date in ("2019-01-01", "2019-07-01", "2020-01-01"):
        assert stock(session, "R", date) == pytest.approx(people(pyramid("R", 2020, 120)), abs=1)


def test_a_growing_population_without_ages_is_taken_to_be_young(tmp_path, build):
    tables = {"births": events({"R": 4000}, [2019]), "deaths": events({"R": 1100}, [2019])}
    session = build(write(tmp_path, TREE[:1], population=[total("R", 2020, 100_000)], **tables))
    assert 18 < indicator(session, "mean_age", "R")[0] < 26
    assert 4.5 < indicator(session, "total_fertility_rate", "R")[0] < 6.5
    assert len(findings(session, "ages_assumed")) == 1


def test_a_control_on_one_child_spares_its_sibling(tmp_path, build):
    tables = towns({"A": 400, "B": 2})
    free = build(write(tmp_path / "free", TREE[:3], **tables))
    rows = [{"measure": name, "area_code": "A", "year": 2020, "count": 400} for name in ("births", "deaths")]
    session = build(write(tmp_path / "controlled", TREE[:3], controls=rows, **tables))
    for name in ("births", "deaths"):
        assert indicator(session, name, "A")[0] == pytest.approx(400)
        assert indicator(session, name, "B")[0] == pytest.approx(indicator(free, name, "B")[0], rel=0.01)


def test_a_control_cannot_take_more_people_than_there_are(tmp_path, build):
    rows = [{"measure": "deaths", "area_code": "R", "year": 2020, "age_from": 99, "age_to": None, "count": 500}]
    session = build(write(tmp_path, TREE[:1], controls=rows, **towns({"R": 100})))
    assert indicator(session, "deaths", "R")[0] < 250
    assert len(findings(session, "cohort_emptied")) == len(findings(session, "not_converged")) == 1


def test_the_regressions_fall_back_without_any_nationality(tmp_path, build):
    session = build(write(tmp_path, TREE[:3], **towns(PROVINCES, [2008, 2009], [2008])), edition=2010)
    assert set(findings(session, "regression_lacks_input")["area_code"]) == {"R", "A", "B"}


def test_a_province_can_be_the_region(tmp_path, build):
    moves = [move("rest_of_country", "A1", 2019, 70), move("rest_of_country", "A2", 2019, 20)]
    session = build(write(tmp_path, region="A", migration=moves, **towns()))
    assert one(session, "select sum(internal_in) from estimate_components where area_code = 'A'") == pytest.approx(
        90, abs=0.01
    )
