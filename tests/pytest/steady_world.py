"""A synthetic country with steady rates, followed month by month. It has no chance in it, and no code of poboa's.

People are kept by month of age. Two provinces have two towns each: a university town, a suburb, a shrinking rural
town and an ordinary one.
"""

from dataclasses import dataclass

import numpy as np
from worlds import TREE

TOWNS = ["A1", "A2", "B1", "B2"]
MEMBERS = {"R": TOWNS, "A": TOWNS[:2], "B": TOWNS[2:], **{town: [town] for town in TOWNS}}
LEVELS = [[code for code, _, level, _ in TREE if level == name] for name in ("country", "province", "town")]
FIRST_YEAR, YEARS, WARM_UP = 2008, 12, 60
AGE = (np.arange(111 * 12) + 0.5) / 12


def bell(centre, width):
    curve = np.exp(-0.5 * ((AGE - centre) / width) ** 2)
    return curve / curve.sum() * 12


def by_year_of_age(months):
    years = months.reshape(*months.shape[:-1], -1, 12).sum(axis=-1)
    return np.concatenate([years[..., :100], years[..., 100:].sum(axis=-1, keepdims=True)], axis=-1)


@dataclass
class SteadyWorld:
    """Arrays are [month from the first 1 January, town, sex, age]. Births are by the child's sex and mother's age."""

    stocks: np.ndarray
    events: dict

    @classmethod
    def simulate(cls, seed, change_year=None, births=1.0, deaths=1.0, arrivals=1.0):
        """From `change_year` on, the rates of births and deaths and the arrivals are multiplied by these factors."""
        random = np.random.default_rng(seed)
        sizes = random.uniform(0.6, 1.6, 4) * [500, 200, 150, 300]
        frailty = random.uniform(0.9, 1.15, (4, 1, 1)) * np.array([[1.45], [0.85]]) * random.uniform(0.9, 1.3)
        mortality = frailty * (0.0002 + 1.3e-5 * np.exp(0.104 * AGE) + 0.03 * np.exp(-9 * AGE))
        fertility = random.uniform(1.3, 2.0, (4, 1, 1)) * np.array([[0.512], [0.488]]) * bell(31, 5.3)
        movers = bell(27, 6) + 0.25 * bell(2, 6) + 0.2 * bell(45, 15)
        leaving = np.array(
            [0.5 * movers + 0.45 * bell(23, 1.2), 0.5 * movers, 0.7 * movers + 0.25 * bell(19, 1), 0.5 * movers]
        )
        coming = (
            np.array([0.55 * movers + 0.7 * bell(19, 1), 0.9 * movers, 0.45 * movers, 0.55 * movers]) * sizes[:, None]
        )
        people = np.exp(-np.cumsum(mortality, axis=-1) / 12) * sizes[:, None, None] / 12
        stocks, events = [], {name: [] for name in ("births", "deaths", "arrivals", "departures")}
        for month in range(-12 * WARM_UP, 12 * YEARS + 1):
            if change_year and month == 12 * (change_year - FIRST_YEAR):
                fertility, mortality, coming = fertility * births, mortality * deaths, coming * arrivals
            # Past booms and busts of births leave large and small cohorts.
            wave = 1 + 0.15 * np.sin(month / 12 / 4.5 + seed) * (month < -60)
            born = wave * fertility * people[:, 1:] / 12
            dead, gone = people * -np.expm1(-mortality / 12), people * leaving[:, None] / 12
            came = np.broadcast_to(coming[:, None] / 144, people.shape)
            if month >= 0:
                stocks.append(by_year_of_age(people))
                for name, counts in zip(events, (born, dead, came, gone), strict=True):
                    events[name].append(by_year_of_age(counts))
            people = np.concatenate(
                [born.sum(axis=-1, keepdims=True), (people - dead - gone + came)[..., :-1]], axis=-1
            )
        return cls(np.array(stocks), {name: np.array(counts) for name, counts in events.items()})

    def stock(self, code, year, month=1):
        """[sex, age]"""
        return self.stocks[12 * (year - FIRST_YEAR) + month - 1, self._towns(code)].sum(axis=0)

    def yearly(self, name, code, year, first_month=1):
        """[sex, age]"""
        if name == "net":
            return self.yearly("arrivals", code, year, first_month) - self.yearly("departures", code, year, first_month)
        first = 12 * (year - FIRST_YEAR) + first_month - 1
        return self.events[name][first : first + 12, self._towns(code)].sum(axis=(0, 1))

    @staticmethod
    def _towns(code):
        return [TOWNS.index(town) for town in MEMBERS[code]]


def rows_of(counts, starts, by_sex, **columns):
    """[sex, age] as rows in the age groups that begin at `starts`; with no `starts`, for all ages."""
    ages = (
        [(None, None)] if not starts else list(zip(starts, [*(start - 1 for start in starts[1:]), None], strict=True))
    )
    groups = np.add.reduceat(counts, starts or [0], axis=-1)
    sexes = zip("MF", groups, strict=True) if by_sex else [(None, groups.sum(axis=0))]
    return [
        {**columns, "sex": sex, "age_from": first, "age_to": last, "count": round(count, 2)}
        for sex, own in sexes
        for (first, last), count in zip(ages, own, strict=True)
    ]
