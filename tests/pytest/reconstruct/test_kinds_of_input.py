"""Variations on the kinds of input in tests/cases, each against a monthly simulation or plain arithmetic."""

import numpy as np
import pytest
from steady_world import TOWNS, SteadyWorld, rows_of
from worlds import TREE, column, events, findings, indicator, move, one, pyramid, stock, total, towns, write

from poboa.errors import PoboaError

SINGLE, FIVE = list(range(101)), list(range(0, 90, 5))


@pytest.fixture(scope="module")
def world():
    return SteadyWorld.simulate(101)


def stocks(world, years, starts, day="01-01", month=1, by_sex=True, year_before=False):
    return [
        row
        for town in TOWNS
        for year in years
        for row in rows_of(
            world.stock(town, year, month), starts, by_sex, area_code=town, date=f"{year - year_before}-{day}"
        )
    ]


def yearly(world, name, years, starts=(), first_month=1):
    return [
        row
        for town in TOWNS
        for year in years
        for row in rows_of(
            world.yearly(name, town, year, first_month), list(starts), bool(starts), area_code=town, year=year
        )
    ]


def by_age(session, code, date):
    where = f"area_code = '{code}' and reference_date = '{date}'"
    return column(session, f"select sum(population) from population_estimates where {where} group by age order by age")


def projected(session, code, year, first=0, last=100, sexes="MF"):
    where = (
        f"area_code = '{code}' and year = {year} and age_from between {first} and {last} and '{sexes}'.contains(sex)"
    )
    return one(session, f"select sum(population) from population_projection where {where}")


def test_years_from_july_are_estimated_and_projected_from_july(tmp_path, build, world):
    years = range(2012, 2018)
    tables = {name: yearly(world, name, years, first_month=7) for name in ("births", "deaths")}
    population = stocks(world, (2012, 2018), FIVE, "06-30", 7)
    session = build(write(tmp_path, population=population, settings={"year_start": "07-01"}, **tables))
    assert stock(session, "A1", "2018-07-01") == pytest.approx(world.stock("A1", 2018, 7).sum(), abs=1)
    assert stock(session, "A2", "2015-07-01") == pytest.approx(world.stock("A2", 2015, 7).sum(), rel=0.003)
    assert stock(session, "A2", "2016-01-01") == pytest.approx(world.stock("A2", 2016).sum(), rel=0.003)
    assert indicator(session, "births", "B1", "observed")[0] == pytest.approx(
        world.yearly("births", "B1", 2012, 7).sum(), abs=0.1
    )
    assert projected(session, "R", 2018) == pytest.approx(world.stock("R", 2018, 7).sum(), abs=2)


def test_31_december_is_the_next_1_january_and_observed(tmp_path, build, world):
    session = build(write(tmp_path, population=stocks(world, (2014, 2015), SINGLE, "12-31", year_before=True)))
    assert by_age(session, "B2", "2015-01-01") == pytest.approx(world.stock("B2", 2015).sum(axis=0), abs=0.02)
    bases = "select distinct basis from population_estimates where level = 'town' and reference_date = '2015-01-01'"
    assert one(session, bases) == "observed"


@pytest.mark.parametrize(("day", "month"), [("07-01", 7), ("04-01", 4)])
def test_stocks_inside_the_year_keep_the_migration_of_the_rest_of_it(tmp_path, build, world, day, month):
    tables = {name: yearly(world, name, range(2012, 2018)) for name in ("births", "deaths")}
    session = build(write(tmp_path, population=stocks(world, range(2012, 2018), FIVE, day, month), **tables))
    assert stock(session, "A2", "2016-01-01") == pytest.approx(world.stock("A2", 2016).sum(), rel=0.001)


def test_students_stay_young_between_censuses_and_after_them(tmp_path, build, world):
    session = build(write(tmp_path, population=stocks(world, (2008, 2015), FIVE), settings={"horizon": 5}))
    between, true = (
        np.add.reduceat(each, FIVE)[3:7]
        for each in (by_age(session, "A1", "2012-01-01"), world.stock("A1", 2012).sum(axis=0))
    )
    assert between == pytest.approx(true, rel=0.07)
    for first in (20, 25, 30):
        true = world.stock("A1", 2020)[:, first : first + 5].sum()
        assert projected(session, "A1", 2020, first, first + 4) == pytest.approx(true, rel=0.1)


def test_net_migration_by_age_carries_one_census_forwards(tmp_path, build, world):
    years = range(2010, 2016)
    session = build(
        write(
            tmp_path,
            population=stocks(world, [2010], SINGLE),
            births=yearly(world, "births", years),
            deaths=yearly(world, "deaths", years, FIVE),
            net_migration=yearly(world, "net", years, FIVE),
        )
    )
    true = [world.yearly("net", "B1", year).sum() for year in years]
    assert indicator(session, "net_migration", "B1", "observed") == pytest.approx(true, abs=0.5)
    assert stock(session, "R", "2016-01-01") == pytest.approx(world.stock("R", 2016).sum(), abs=3)


def test_the_given_moves_of_towns_stand_in_a_deeper_tree(tmp_path, build):
    nets = {"A1": 300, "A2": -40, "B1": 120, "B2": 15}
    tables = towns(stock_years=(2019,), years=(2019, 2020))
    migration = [
        row
        for year in (2019, 2020)
        for code, net in nets.items()
        for row in (move("anywhere", code, year, 60 + net), move(code, "anywhere", year, 60))
    ]
    session = build(write(tmp_path, migration=migration, **tables))
    for code, net in {**nets, "A": 260, "R": 395}.items():
        assert indicator(session, "net_migration", code, "observed") == pytest.approx([net, net], abs=0.5)


def test_without_births_the_infants_are_born_and_do_not_immigrate(tmp_path, build, world):
    session = build(write(tmp_path, population=stocks(world, range(2012, 2017), SINGLE, by_sex=False)))
    true = [world.yearly("births", "R", year).sum() for year in range(2012, 2016)]
    assert indicator(session, "births", "R", "observed") == pytest.approx(true, rel=0.03)
    assert list(column(session, "select warning from warnings where warning like '%borrowed'")) == [
        "mortality_borrowed"
    ]


def test_an_area_split_in_three_new_ones_keeps_its_people(tmp_path, build):
    areas = [*TREE[:6], *((code, code, "town", "B") for code in ("X", "Y", "Z"))]
    parts = {"X": 10, "Y": 20, "Z": 30}
    before, after = {"A1": 40, "A2": 10, "B1": 25, "OLD": 60}, {"A1": 40, "A2": 10, "B1": 25, **parts}
    population = [
        row
        for year in range(2016, 2022)
        for code, size in (before if year < 2019 else after).items()
        for row in pyramid(code, year, size)
    ]
    changes = [{"old_code": "OLD", "new_code": code, "date": "2018-06-01"} for code in parts]
    session = build(write(tmp_path, areas, population=population, area_changes=changes))
    whole = sum(row["count"] for row in pyramid("OLD", 2017, 60))
    assert [stock(session, code, "2017-01-01") for code in parts] == pytest.approx(
        whole * np.array([1, 2, 3]) / 6, rel=0.02
    )
    assert sum(stock(session, code, "2017-01-01") for code in parts) == pytest.approx(whole, abs=1)
    assert projected(session, "Z", 2024) == pytest.approx(whole / 2, rel=0.02)


def test_a_prison_that_opens_is_added_back_at_its_own_ages(tmp_path, build):
    tables = towns(stock_years=range(2017, 2022), years=range(2017, 2021))
    plain = build(write(tmp_path / "plain", settings={"horizon": 10}, **tables))
    for row in tables["population"]:
        if (row["area_code"], row["sex"], row["age_from"]) == ("B1", "F", 30) and row["date"] >= "2019":
            row["count"] += 400
    fixed = [total("B1", 2019, 400, sex="F", age_from=30, age_to=34)]
    session = build(write(tmp_path / "prison", fixed_population=fixed, settings={"horizon": 10}, **tables))
    for first, inmates in ((30, 400), (40, 0)):
        for code in ("B1", "R"):
            without, with_prison = (projected(each, code, 2031, first, first + 4, "F") for each in (plain, session))
            assert with_prison - without == pytest.approx(inmates, abs=1)
    assert indicator(session, "births", "B1") == pytest.approx(indicator(plain, "births", "B1"), rel=0.001)


def test_a_fixed_population_larger_than_its_area_is_refused_by_name(tmp_path, project):
    folder = write(tmp_path, fixed_population=[total("B2", 2019, 50_000)], **towns())
    with pytest.raises(PoboaError, match="B2"):
        project.run(folder, {}, ["accounts"])


def test_an_excluded_year_shapes_no_other_years_deaths(tmp_path, build):
    tables = towns(stock_years=range(2016, 2022), years=range(2016, 2021))
    tables["deaths"] = events({"R": 160}, range(2016, 2019)) + events({"R": 480}, [2019])
    session = build(write(tmp_path, settings={"excluded_mortality_years": [2019]}, **tables))
    assert indicator(session, "deaths", "R", "observed")[-1] == pytest.approx(160, rel=0.05)


def test_deaths_of_unstated_age_go_to_all_ages(tmp_path, build, world):
    by_age = yearly(world, "deaths", [2015], SINGLE)
    stated = [row | {"count": 0.9 * row["count"]} for row in by_age if row["age_from"] not in range(3, 12)]
    population = stocks(world, (2015, 2016), SINGLE)
    session = build(write(tmp_path, population=population, deaths=stated + yearly(world, "deaths", [2015])))
    children = "select sum(deaths) from estimate_components where area_code = 'R' and age_from between 3 and 9"
    assert one(session, children) < 0.01 * world.yearly("deaths", "R", 2015).sum()
    assert not findings(session, "age_not_stated").empty
