"""Rows of any detail, through the whole project. Each `build` also passes every data test."""

import numpy as np
import pytest
from worlds import TOWNS, TREE, column, events, findings, indicator, move, one, pyramid, stock, total, towns, write

from poboa.errors import PoboaError

pytestmark = pytest.mark.slow


def flow(session, code, year, name):
    return one(session, f"select sum({name}) from estimate_components where area_code = '{code}' and year = {year}")


def test_a_single_area_with_one_total_builds(tmp_path, build):
    tables = {"births": events({"R": 90}, [2019]), "deaths": events({"R": 100}, [2019])}
    session = build(write(tmp_path, TREE[:1], population=[total("R", 2020, 10_000)], **tables))
    assert stock(session, "R", "2020-01-01") == pytest.approx(10_000)
    assert one(session, "select count(*) from population_estimates where basis = 'observed'") == 0
    assert indicator(session, "births", "R")[0] == pytest.approx(90, rel=0.05)
    assert one(session, "select min(reference_date)::text from population_estimates") == "2020-01-01"


@pytest.mark.parametrize("method", ["official", "refined"])
def test_empty_and_tiny_areas_build(tmp_path, build, method):
    tables = towns({"A1": 40, "A2": 0, "B1": 0.15, "B2": 0.12})
    session = build(write(tmp_path, settings={"grouped_levels": ["town"]}, **tables), method=method, horizon=15)
    assert indicator(session, "population", "A2").max() < 1
    assert 0.7 < indicator(session, "population", "B1")[-1] / indicator(session, "population", "B1")[0] < 1.4


def test_age_groups_are_split_without_steps(tmp_path, build):
    rows = pyramid("R", 2020, 1000)
    for row in rows:
        row["count"] = round(row["count"] * (1 + 0.6 * np.sin(row["age_from"] / 9)))
    tables = {"births": events({"R": 1500}, [2019]), "deaths": events({"R": 1800}, [2019])}
    session = build(write(tmp_path, TREE[:1], population=rows, **tables))
    ages = column(session, "select population from base_population where sex = 'F' and age < 80 order by age")
    assert ages.reshape(-1, 5).sum(axis=1) == pytest.approx([row["count"] for row in rows[21:37]])
    changes = np.abs(np.diff(ages))
    assert changes[4::5].mean() < 1.3 * np.delete(changes, np.s_[4::5]).mean()


def test_the_better_source_wins_then_the_higher_level_then_the_coarser_row(tmp_path, build):
    tables = towns()
    tables["population"] = [
        *(row for code in ("A1", "A2") for row in pyramid(code, 2020, TOWNS[code], source="census")),
        *(row for code in ("B1", "B2") for row in pyramid(code, 2020, TOWNS[code])),
        total("A", 2020, 9000),
        total("B", 2020, 6000),
    ]
    tables["deaths"] += [*events({"A1": 30}, [2019], sex="M"), *events({"A1": 10}, [2019], sex="F")]
    session = build(write(tmp_path, **tables))
    given = {code: sum(row["count"] for row in pyramid(code, 2020, size)) for code, size in TOWNS.items()}
    assert stock(session, "A", "2020-01-01") == pytest.approx(given["A1"] + given["A2"])
    assert stock(session, "B1", "2020-01-01") == pytest.approx(
        6000 * given["B1"] / (given["B1"] + given["B2"]), rel=1e-4
    )
    deaths = column(session, "select sum(deaths) from account_cells where area_code = 'A1' group by sex order by sex")
    assert deaths == pytest.approx([18, 54], abs=0.01)
    scaled = findings(session, "rows_scaled")
    assert {"A", "B1", "B2"} <= set(scaled[scaled["subject"] == "population"]["area_code"])
    assert "A1" in set(scaled[scaled["subject"] == "deaths"]["area_code"])


def test_left_out_ages_are_zero_unless_a_total_leaves_a_remainder(tmp_path, build):
    tables = towns()
    by_age = events({"A1": 60, "A2": 10}, [2019], age_from=80, age_to=89)
    tables["deaths"] = [*by_age, *events({"A2": 13, "B1": 45}, [2019]), *events({"B2": None}, [2019])]
    session = build(write(tmp_path, **tables))
    others = "select sum(deaths) from observed_death_rates where area_code = '{}' and age not between 80 and 89"
    assert one(session, others.format("A1")) == pytest.approx(0, abs=1e-6)
    assert one(session, others.format("A2")) == pytest.approx(3, abs=1e-3)
    assert flow(session, "B2", 2019, "deaths") > 3
    assert "B2" in set(findings(session, "events_borrowed")["area_code"])


def test_merged_areas_count_for_the_new_code_in_every_year(tmp_path, build):
    tables = towns({"A1": 40, "X": 4, "Y": 6, "B1": 25, "B2": 5})
    changes = [{"old_code": "X", "new_code": "Z", "date": "2018-06-01"}]
    changes += [{"old_code": old, "new_code": "A2", "date": "2021-06-01"} for old in "YZ"]
    session = build(write(tmp_path, area_changes=changes, **tables))
    assert flow(session, "A2", 2019, "births") == pytest.approx(round(1.4 * 4) + round(1.4 * 6))


def test_an_origin_without_rows_is_unknown_and_a_left_out_destination_is_zero(tmp_path, build):
    moves = [move("A1", "A2", 2019, 30), move("A2", "A1", 2019, 20), move("B1", "A1", 2019, 12)]
    session = build(write(tmp_path, migration=moves, **towns()))
    assert flow(session, "A1", 2019, "internal_out") == pytest.approx(30, abs=1e-3)
    assert flow(session, "B1", 2019, "internal_out") == pytest.approx(12, abs=1e-3)
    assert flow(session, "B2", 2019, "internal_out") > 1
    assert flow(session, "A2", 2019, "internal_in") >= 30 - 1e-3


def test_unknown_migration_is_the_residual_of_the_stocks(tmp_path, build):
    tables = towns(stock_years=[2019])
    start = {code: sum(row["count"] for row in pyramid(code, 2019, size)) for code, size in TOWNS.items()}
    growth = {"A1": 150, "A2": -40, "B1": 0, "B2": 25}
    tables["population"] += [total(code, 2020, start[code] + change) for code, change in growth.items()]
    session = build(write(tmp_path, **tables), base_year=2020)
    for code, size in TOWNS.items():
        net = growth[code] - round(1.4 * size) + round(1.8 * size)
        assert indicator(session, "net_migration", code, "observed")[0] == pytest.approx(net, abs=0.5)
    assert indicator(session, "net_migration", "A1")[0] > 100 > 0 > indicator(session, "net_migration", "A2")[0]


def test_two_distant_censuses_give_the_migration_between_them(tmp_path, build):
    years = range(2010, 2020)
    tables = towns(stock_years=[2010], years=years)
    tables["population"] += [
        row for code, size in TOWNS.items() for row in pyramid(code, 2020, size * (1.3 if code == "A2" else 1))
    ]
    session = build(write(tmp_path, **tables))
    assert abs(indicator(session, "adjustment", "A2", "observed")).max() < 2
    assert indicator(session, "net_migration", "A2")[0] > 35


@pytest.mark.parametrize(("revise", "shares", "within"), [(False, [0, 1], 1e-5), (True, [0.5, 0.5], 0.01)])
def test_a_later_census_rebases_the_series_in_adjustment(tmp_path, build, revise, shares, within):
    years = (2018, 2019)
    tables = towns({"R": 100}, stock_years=[2018], years=years)
    tables["population"] += pyramid("R", 2020, 103, source="census")
    moves = [move(*ends, year, 0) for year in years for ends in (("R", "abroad"), ("abroad", "R"))]
    session = build(write(tmp_path, TREE[:1], migration=moves, **tables), method="refined", revise_intercensal=revise)
    census = sum(row["count"] for row in pyramid("R", 2020, 103))
    rolled = stock(session, "R", "2018-01-01") + 2 * (140 - 180)
    assert indicator(session, "adjustment", "R", "observed") / (census - rolled) == pytest.approx(shares, abs=within)


def test_register_stocks_give_provisional_migration_but_not_their_level(tmp_path, build):
    tables = towns({"R": 100}, stock_years=[2019, 2020], years=[2019, 2020])
    tables["population"] += [total("R", 2020, 20_000, source="register"), total("R", 2021, 20_300, source="register")]
    session = build(write(tmp_path, TREE[:1], **tables))
    assert stock(session, "R", "2021-01-01") == pytest.approx(stock(session, "R", "2020-01-01") + 300)
    assert indicator(session, "net_migration", "R", "observed")[-1] == pytest.approx(340, abs=0.1)
    status = dict(session.sql("select distinct reference_date::text, status from population_estimates").fetchall())
    assert [status[date] for date in sorted(status)] == ["definitive"] * 3 + ["provisional"] * 2


def test_a_july_register_gives_the_first_semester_s_provisional_migration(tmp_path, build):
    tables = towns({"R": 100})
    tables["population"] += [total("R", 2020, 20_000, source="register")]
    tables["population"] += [total("R", 2020, 20_120, source="register", date="2020-07-01")]
    session = build(write(tmp_path, TREE[:1], **tables))
    assert stock(session, "R", "2020-07-01") == pytest.approx(stock(session, "R", "2020-01-01") + 120)
    assert (
        one(session, "select distinct status from population_estimates where reference_date = '2020-07-01'")
        == "provisional"
    )


def test_july_takes_the_first_semester_and_waits_for_final_events(tmp_path, build):
    tables = towns({"R": 100}, stock_years=[2019], years=[2019])
    tables["births"] = [*events({"R": 100}, [2019], semester=1), *events({"R": 20}, [2019], semester=2)]
    tables["births"] += events({"R": 500}, [2020], semester=1, status="provisional")
    moves = [move(*ends, 2019, 0) for ends in (("R", "abroad"), ("abroad", "R"))]
    session = build(write(tmp_path, TREE[:1], migration=moves, **tables), method="refined")
    assert stock(session, "R", "2019-07-01") == pytest.approx(stock(session, "R", "2019-01-01") + 100 - 180 / 2)
    assert stock(session, "R", "2020-07-01") - stock(session, "R", "2020-01-01") == pytest.approx(500 - 90, abs=15)
    julys = "select distinct status from population_estimates where month(reference_date) = 7 order by reference_date"
    assert list(column(session, julys)) == ["definitive", "provisional"]


def test_a_tree_that_is_subdivided_only_in_places(tmp_path, build):
    """Province C has no towns, and only town A1 has wards, so every channel is in use."""
    tree = [*TREE, ("C", "C", "province", "R"), ("W1", "W1", "ward", "A1"), ("W2", "W2", "ward", "A1")]
    tables = towns({"W1": 30, "W2": 10, "A2": 10, "B1": 25, "B2": 5, "C": 70})
    moves = [move(a, b, 2019, 20 + 9 * i + j) for i, a in enumerate("ABC") for j, b in enumerate("ABC") if a != b]
    session = build(write(tmp_path, tree, settings={"grouped_levels": ["ward"]}, migration=moves, **tables))
    assert len(column(session, "select distinct channel from projected_flows")) == 6
    towns_of_a = (
        "select sum(moves) from account_flows where area_code in ('A1', 'A2') and direction = 'out' and channel = '{}'"
    )
    assert one(session, towns_of_a.format("outside")) == pytest.approx(22, abs=1e-3)


def test_moves_that_fit_no_channel_are_recorded(tmp_path, build):
    session = build(write(tmp_path, migration=[move("A", "B1", 2019, 7)], **towns()))
    assert findings(session, "row_not_used")[["area_code", "given"]].to_numpy().tolist() == [["A", 7]]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"horizn": 3}, "Did you mean 'horizon'"),
        ({"horizon": 0}, "horizon"),
        ({"edition": "2011"}, "edition"),
        ({"base_year": 2015}, "No population is known"),
        ({"base_year": 2030}, "no further than"),
        ({"grouped_levels": "province"}, "lowest levels"),
        ({"grouped_levels": "city"}, "'city'"),
        ({"scenarios": "rosy"}, "'rosy'"),
        ({"controls": "absent.csv"}, "absent.csv"),
        ({"assumptions": "ine_2008"}, "ine_2009"),
        ({"fertility_origin_year": 2010, "fertility_first_year": 2005}, "before the first year"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, project, settings, cause):
    with pytest.raises(PoboaError, match=cause):
        project.run(write(tmp_path, **towns()), settings)
