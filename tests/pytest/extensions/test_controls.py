"""Controls taken from a simulated future that differs from its past. One build is projected again for each."""

from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from steady_world import TOWNS, SteadyWorld, rows_of
from worlds import events, move, towns, write

from poboa.extensions.projection.all_scenarios import Projection

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("controls")]

BASE, END = 2012, 2020
YEARLY = range(BASE + 1, END + 1)
SINGLE, FIVES, BROAD = list(range(101)), list(range(0, 90, 5)), [0, 15, 25, 40, 65, 85]
SETTINGS = {"horizon": END - BASE, "grouped_levels": ["town"], "scenarios": ["low", "high", "no_migration"]}


@cache
def world(**factors):
    return SteadyWorld.simulate(3, change_year=BASE, **factors)


def projector(project, folder):
    """A function from controls to the `Outcome` of a scenario. `same` has no assumptions of its own."""
    session = project.run(folder, SETTINGS, ["projection"])
    read = cache(lambda name: session.table(name).to_arrow_table())

    def run(controls, scenario="same", bind="all"):
        [settings] = read("settings").to_pylist()
        own = {"settings": pa.Table.from_pylist([settings | {"controls_bind": bind}])}
        if controls:
            own["stg_controls"] = pa.Table.from_pandas(pd.DataFrame(controls))
        projection = Projection(lambda name: own[name] if name in own else read(name))
        rows = read("stg_assumptions").to_pandas()
        levels = projection.run(projection.with_central(rows[rows["scenario"] == scenario], scenario))
        return Outcome(levels, projection.findings.table().to_pandas())

    return run


class Outcome:
    def __init__(self, levels, findings):
        self.findings = findings
        self.areas = {code: (each, i) for each in levels for i, code in enumerate(each.hypotheses.level.codes)}
        self.adjustment = sum(np.abs(year.end - year.step.end).sum() for each in levels for year in each.years)

    def totals(self, code):
        level, area = self.areas[code]
        return level.stocks[:, area].sum(axis=(1, 2))

    def ages(self, code, year, starts):
        level, area = self.areas[code]
        people = level.stocks[year - BASE, area].sum(axis=0)
        return np.add.reduceat(people, np.searchsorted(level.hypotheses.starts, starts))

    def count(self, name, code):
        level, area = self.areas[code]
        steps = [year.step for year in level.years]
        flows = [vars(step) | level.hypotheses.level.flows(step.arrivals, step.departures) for step in steps]
        return np.array([each[name][area].sum() for each in flows])


@pytest.fixture(scope="module")
def steady(tmp_path_factory, project):
    past, tables = world(), {"population": [], "births": [], "deaths": [], "migration": []}
    for code in TOWNS:
        for year in range(2008, BASE + 1):
            tables["population"] += rows_of(past.stock(code, year), SINGLE, True, area_code=code, date=f"{year}-01-01")
        for year in range(2008, BASE):
            for name, starts in (("births", [0, *range(20, 50, 5)]), ("deaths", SINGLE)):
                tables[name] += rows_of(past.yearly(name, code, year), starts, True, area_code=code, year=year)
            for name, ends in (("arrivals", ("abroad", code)), ("departures", (code, "abroad"))):
                columns = {"origin": ends[0], "destination": ends[1], "year": year}
                tables["migration"] += rows_of(past.yearly(name, code, year), SINGLE, True, **columns)
    return projector(project, write(tmp_path_factory.mktemp("steady"), **tables))


def small_world(tmp_path_factory, project, count):
    """Three towns, with `count` moves between each pair and with abroad."""
    tree = [("R", "R", "country", None), *((code, code, "town", "R") for code in "ABC")]
    ends = ["A", "B", "C", "abroad"]
    moves = [move(a, b, BASE - 1, count * (1 + i)) for i, a in enumerate(ends) for b in ends if a != b]
    tables = towns({"A": 400, "B": 200, "C": 100}, [BASE], [BASE - 1])
    return projector(project, write(tmp_path_factory.mktemp("small"), tree, migration=moves, **tables))


@pytest.fixture(scope="module")
def paired(tmp_path_factory, project):
    return small_world(tmp_path_factory, project, 100)


@pytest.fixture(scope="module")
def closed(tmp_path_factory, project):
    return small_world(tmp_path_factory, project, 0)


def stocks(truth, codes, years, starts=None, by_sex=False):
    return [
        row
        for code in codes
        for year in years
        for row in rows_of(truth.stock(code, year), starts, by_sex, measure="population", area_code=code, year=year)
    ]


def true_totals(truth, code):
    return np.array([truth.stock(code, year).sum() for year in range(BASE, END + 1)])


def true_count(truth, name, code):
    return np.array([truth.yearly(name, code, year).sum() for year in range(BASE, END)])


@pytest.mark.parametrize(
    ("codes", "years", "starts", "by_sex"),
    [
        (["R"], YEARLY, None, False),
        (["R"], [END], None, True),
        (["A", "B"], [2015, END], None, False),
        (["A", "B"], [2016, END], SINGLE, True),
        (TOWNS, [2016, END], None, False),
        (TOWNS, [END], FIVES, True),
        (["R"], YEARLY, [0, 15, 65], False),
    ],
)
def test_more_arrivals_are_recovered_from_stocks(steady, codes, years, starts, by_sex):
    truth = world(arrivals=1.3)
    result = steady(stocks(truth, codes, years, starts, by_sex))
    assert result.adjustment == 0
    for code in codes:
        assert result.totals(code)[-1] == pytest.approx(truth.stock(code, END).sum(), abs=0.5)
        assert result.totals(code) == pytest.approx(true_totals(truth, code), rel=0.005)
    by_age = np.add.reduceat(truth.stock("R", END).sum(axis=0), BROAD)
    assert result.ages("R", END, BROAD) == pytest.approx(by_age, rel=0.025)
    assert steady([]).ages("R", END, BROAD) != pytest.approx(by_age, rel=0.05)


@pytest.mark.parametrize(("years", "starts"), [(YEARLY, SINGLE), ([2016, END], FIVES)])
def test_ages_put_the_gap_in_births_and_deaths(steady, years, starts):
    truth = world(births=0.8, deaths=0.8)
    result = steady(stocks(truth, ["R"], years, starts, True))
    assert result.adjustment == 0
    for name in ("births", "deaths"):
        assert result.count(name, "R").sum() == pytest.approx(true_count(truth, name, "R").sum(), rel=0.06)


def test_yearly_totals_go_with_ages_in_some_years(steady):
    truth = world(births=0.8)
    result = steady(stocks(truth, ["R"], YEARLY) + stocks(truth, ["R"], [2016, END], FIVES))
    assert result.adjustment == 0
    assert result.totals("R")[1:] == pytest.approx(true_totals(truth, "R")[1:], abs=0.01)
    assert result.count("births", "R") == pytest.approx(true_count(truth, "births", "R"), rel=0.08)


def test_areas_may_be_controlled_in_different_years(steady):
    truth = world(arrivals=1.3)
    result = steady(stocks(truth, ["A"], YEARLY) + stocks(truth, ["B"], [2016, END]))
    assert result.totals("B") == pytest.approx(true_totals(truth, "B"), rel=0.003)


def test_growth_goes_on_after_the_last_control(steady):
    truth = world(arrivals=1.3)
    totals = steady(stocks(truth, ["R"], [2016])).totals("R")
    assert np.abs(np.diff(totals, 2)).max() < 0.1 * np.diff(totals).min()
    assert totals == pytest.approx(true_totals(truth, "R"), rel=0.003)


@pytest.mark.parametrize(("code", "sibling"), [("A", "B"), ("B2", "B1"), ("B2", "A")])
def test_siblings_of_a_controlled_area_keep_their_totals(steady, code, sibling):
    result, free = steady(stocks(world(arrivals=1.3), [code], [2016, END])), steady([])
    assert result.adjustment == 0
    assert result.totals(sibling) == pytest.approx(free.totals(sibling), rel=0.002)


def test_controlled_events_leave_the_gap_to_the_others_and_then_to_the_adjustment(steady):
    free = steady([])
    rows = events({"R": free.totals("R")[1] + 100}, [BASE + 1], measure="population")
    rows += events({"R": free.count("immigration", "R")[0]}, [BASE], measure="immigration")
    result = steady(rows)
    assert result.adjustment == 0
    assert (free.count("emigration", "R") - result.count("emigration", "R"))[0] == pytest.approx(100, abs=3)
    held = steady(rows + events({"R": free.count("emigration", "R")[0]}, [BASE], measure="emigration"))
    assert held.totals("R")[1] == pytest.approx(free.totals("R")[1] + 100)
    assert held.adjustment == pytest.approx(3 * 100, abs=1)  # at each level


@pytest.mark.parametrize("scenario", ["low", "high", "no_migration"])
def test_every_scenario_is_held_without_an_adjustment(steady, scenario):
    truth = world(arrivals=1.3)
    result = steady(stocks(truth, ["A", "B"], [2016, END]), scenario)
    assert result.adjustment == 0
    assert result.totals("R")[-1] == pytest.approx(truth.stock("R", END).sum(), abs=0.02)


def test_a_held_scenario_keeps_a_target_that_the_controls_allow(steady):
    result = steady(stocks(world(arrivals=1.3), ["R"], YEARLY), "high")
    assert result.count("immigration", "R") == pytest.approx(steady([], "high").count("immigration", "R"))


def test_unbound_scenarios_depart_from_the_controlled_central(steady):
    rows = stocks(world(arrivals=1.3), ["A", "B"], YEARLY) + events({"R": 900}, [BASE], measure="births")
    central = steady(rows)
    same, low, high, still = (steady(rows, name, "central") for name in ("same", "low", "high", "no_migration"))
    for code in ("R", "A", "B2"):
        assert same.totals(code) == pytest.approx(central.totals(code), abs=0.01)
        assert low.totals(code)[-1] < central.totals(code)[-1] < high.totals(code)[-1]
    assert high.count("immigration", "R")[-1] == pytest.approx(1.3 * central.count("immigration", "R")[-1])
    assert still.count("immigration", "R") == pytest.approx(0, abs=1e-8)


def test_a_closed_population_gains_and_loses_people_at_the_ages_of_movers(closed):
    free, changes = closed([]), {"A": 600, "B": -300, "C": 0}
    wanted = {code: free.totals(code)[3] + change for code, change in changes.items()}
    result = closed(events(wanted, [BASE + 3], measure="population"))
    assert result.adjustment == 0
    for code in "AB":
        gained = result.ages(code, BASE + 3, [0, 15, 45, 65]) - free.ages(code, BASE + 3, [0, 15, 45, 65])
        assert gained[1] / changes[code] > 0.55  # They are 37% of the people.


@pytest.mark.parametrize(
    "controls",
    [
        {"internal_in": {"A": 800}},
        {"internal_out": {"A": 350}},
        {"internal_in": {"A": 700, "B": 500, "C": 300}},
        {"internal_in": {"A": 700, "B": 500, "C": 300}, "internal_out": {"A": 400, "B": 500, "C": 600}},
    ],
)
def test_internal_moves_are_followed_and_balance(paired, controls):
    result = paired([row for name, counts in controls.items() for row in events(counts, [BASE], measure=name)])
    for name, counts in controls.items():
        assert [result.count(name, code)[0] for code in counts] == pytest.approx(list(counts.values()), abs=0.05)
    arrivals, departures = (sum(result.count(f"internal_{way}", code) for code in "ABC") for way in ("in", "out"))
    assert arrivals == pytest.approx(departures)
    assert result.findings.empty


def test_internal_arrivals_give_way_to_departures_that_disagree(paired):
    rows = events(dict.fromkeys("ABC", 500), [BASE], measure="internal_in")
    result = paired(rows + events(dict.fromkeys("ABC", 400), [BASE], measure="internal_out"))
    assert result.count("internal_in", "A")[0] == pytest.approx(400, abs=0.05)
    assert set(result.findings["subject"]) == {"controls_internal_in"}
