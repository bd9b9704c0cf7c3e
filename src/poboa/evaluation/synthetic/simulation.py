"""The month-by-month life of every individual. Events happen in the middle of their month."""

from collections import defaultdict

import numpy as np
import pandas as pd

from poboa.evaluation.synthetic import sampling, tables
from poboa.evaluation.synthetic.people import AGES, MONTH, OPEN_AGE, YEAR, Floats, Integers, People, birth_days
from poboa.evaluation.synthetic.scenario import Scenario
from poboa.evaluation.synthetic.territory import Routes, make_territory
from poboa.evaluation.synthetic.truth import BOYS, FOREIGN_SHARE, make_truth
from poboa.evaluation.synthetic.world import World

NEONATAL_SHARE = 0.7  # of infant deaths, in the month of birth


def simulate(scenario: Scenario) -> World:
    """Run a scenario, and return its events, its true stocks and its true rates."""
    run = Simulation(scenario)
    january, july, census = [run.stock()], [], None
    for year in scenario.event_years:
        for month in range(1, 13):
            if month == 7:
                july.append(run.stock())
            if month == 11 and year == scenario.census_year:
                census = tables.november_census(run.people, year, run.codes)
            run.live_a_month()
        january.append(run.stock())
    births, deaths, migration = (tables.count_events(run.events[name], run.codes) for name in tables.EVENTS)
    return World(
        scenario, run.territory, run.truth, np.stack(january), np.stack(july), census, births, deaths, migration
    )


class Simulation:
    """The people alive, the month reached and the events so far."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.rng = np.random.default_rng(scenario.seed)
        self.territory = make_territory(scenario, self.rng)
        self.truth = make_truth(scenario, self.territory, self.rng)
        self.codes = self.territory.leaf_codes
        self.month = 0
        self.people = self._first_people()
        self.events: dict[str, list[pd.DataFrame]] = defaultdict(list)

    @property
    def year(self) -> int:
        return self.scenario.first_year + self.month // 12

    @property
    def start(self) -> int:
        return self.scenario.first_year * YEAR + self.month * MONTH

    @property
    def middle(self) -> int:
        return self.start + MONTH // 2

    def stock(self) -> Integers:
        return self.people.count(self.start, len(self.codes))

    def live_a_month(self) -> None:
        self._be_born()
        self._move()
        self._die_or_emigrate()
        self._immigrate()
        self.month += 1

    def _first_people(self) -> People:
        """A life table's survivors, with a bulge in middle age and fewer of the very old."""
        rates = self.truth.mortality(self.year)
        weight = np.exp(rates / 2 - rates.cumsum(axis=1))
        weight *= (1 + 0.5 * np.exp(-(((AGES - 42) / 18) ** 2))) / (1 + (AGES / 95) ** 4)
        weight[:, OPEN_AGE] /= -np.expm1(-rates[:, OPEN_AGE])
        size = self.scenario.people
        sex, age = np.divmod(self.rng.choice(weight.size, size, p=weight.ravel() / weight.sum()), len(AGES))
        leaf = np.repeat(np.arange(len(self.codes)), self.territory.size)
        return People.of(leaf, sex, self.rng.random(size) < FOREIGN_SHARE, birth_days(age, self.start, self.rng))

    def _draw(self, level: Floats, by_age: Floats) -> Integers:
        level, by_age = np.broadcast_to(level, (len(self.codes), 2, 2)), np.broadcast_to(by_age, (2, len(AGES)))
        return sampling.at_random(self.people, self.middle, level, by_age, self.rng)

    def _record(self, table: str, people: People, **columns: Integers | int) -> None:
        event = {
            "year": self.year,
            "month": self.month % 12 + 1,
            "sex": people.sex,
            "age_from": people.age(self.middle),
        }
        if table != "births":
            event["birth_year"] = people.born // YEAR
        if table == "migration":
            event["nationality"] = people.foreign
        self.events[table].append(pd.DataFrame(event | columns, dtype=np.int32))

    def _be_born(self) -> None:
        rates = np.outer([0, 1], self.truth.fertility(self.year))
        mothers = self.people[self._draw(self.truth.fertility_differential[:, None, None], rates)]
        size = len(mothers)
        born = self.start + self.rng.integers(MONTH, size=size)
        babies = People.of(mothers.leaf, self.rng.random(size) >= BOYS, mothers.foreign, born)
        self._record("births", mothers, area_code=mothers.leaf, sex=babies.sex)
        infant_rate = self.truth.mortality_differential[babies.leaf] * self.truth.mortality(self.year)[babies.sex, 0]
        dies = self.rng.random(size) < NEONATAL_SHARE * infant_rate
        self._record("deaths", babies[dies], area_code=babies.leaf[dies])
        self.people += babies[~dies]

    def _move(self) -> None:
        truth, territory = self.truth, self.territory
        self._travel(self._draw(truth.within_intensity[:, None, None], truth.calendar), territory.within)
        level = truth.between_intensity[self.month // 12]
        if self.scenario.regressions:
            rows = sampling.evenly(
                self.people, self.middle, level, truth.between_calendar, territory.province, self.rng
            )
        else:
            rows = self._draw(level[..., None], truth.between_calendar)
        self._travel(rows, territory.between)

    def _travel(self, rows: Integers, routes: Routes) -> None:
        rows = np.unique(rows)
        movers = self.people[rows]
        self.people.leaf[rows] = routes.choose(movers.leaf, self.rng)
        self._record("migration", movers, origin=movers.leaf, destination=self.people.leaf[rows])

    def _die_or_emigrate(self) -> None:
        truth = self.truth
        rows = np.unique(self._draw(truth.emigration_intensity, truth.calendar))
        if truth.foreign_exits is not None:
            count = truth.foreign_exits[self.month]
            rows = np.append(rows, sampling.foreigners(self.people, self.middle, count, truth.calendar, self.rng))
        self._record("migration", self.people[rows], origin=self.people.leaf[rows], destination=len(self.codes))
        rates = truth.mortality(self.year)
        rates[:, 0] *= 1 - NEONATAL_SHARE
        dead = np.setdiff1d(self._draw(truth.mortality_differential[:, None, None], rates), rows)
        self._record("deaths", self.people[dead], area_code=self.people.leaf[dead])
        self.people = self.people.without(np.append(rows, dead))

    def _immigrate(self) -> None:
        """Arrivals settle in their province in proportion to its leaves' first sizes."""
        arrivals = self.truth.arrivals[self.month]
        province, sex, foreign = np.unravel_index(np.repeat(np.arange(arrivals.size), arrivals.ravel()), arrivals.shape)
        edges = np.append(0, self.territory.size.cumsum())
        borders = edges[:: len(self.codes) // len(arrivals)]
        leaf = np.searchsorted(edges, self.rng.integers(borders[province], borders[province + 1]), side="right") - 1
        weight = self.truth.calendar * np.exp(-self.truth.mortality(self.year)[0].cumsum())
        age = self.rng.choice(AGES, len(leaf), p=weight / weight.sum())
        newcomers = People.of(leaf, sex, foreign, birth_days(age, self.middle, self.rng))
        self._record("migration", newcomers, origin=len(self.codes), destination=newcomers.leaf)
        self.people += newcomers
