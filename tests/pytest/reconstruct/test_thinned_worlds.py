"""A simulated country loses rows at random, and its estimates must stay near the truth in every age group."""

from datetime import date, timedelta

import numpy as np
import pytest
from steady_world import FIRST_YEAR, LEVELS, TOWNS, YEARS, SteadyWorld, rows_of
from worlds import column, write

pytestmark = pytest.mark.slow

SINGLE, FIVE, TEN = list(range(101)), list(range(0, 90, 5)), list(range(0, 90, 10))
SCORED_GROUPS = [0, 5, 15, 20, 25, 35, 50, 65, 80]
LAST_YEAR = FIRST_YEAR + YEARS
SEEDS = range(16)


def pick(random, *options):
    return options[random.integers(len(options))]


def stock_rows(world, random, code, year, month, starts, by_sex):
    day = date(year, month, 1) - timedelta(days=int(month in (1, 7) and random.random() < 0.3))
    return rows_of(world.stock(code, year, month), starts, by_sex, area_code=code, date=str(day))


def thinned_stocks(world, random):
    """Every town has two censuses with ages, not always on the same days. All else is left to chance."""
    rows, month, is_staggered = [], pick(random, 1, 1, 7, 11), random.random() < 0.3
    census_years = [FIRST_YEAR + random.integers(3), LAST_YEAR - 1 - random.integers(3)]
    details = [(pick(random, SINGLE, FIVE), random.random() < 0.8), (pick(random, SINGLE, FIVE, FIVE), True)]
    taken = set()
    for number, town in enumerate(TOWNS):
        for year, detail in zip(census_years, details, strict=True):
            year += is_staggered * (number % 2) * (1 if year < FIRST_YEAR + 5 else -1)
            rows += stock_rows(world, random, town, year, month, *detail)
            taken.add(year)
    for codes in LEVELS:
        chance, detail = pick(random, 0, 0.4, 1), pick(random, ([], False), ([], True), (TEN, True))
        for year in (
            year for year in range(FIRST_YEAR, LAST_YEAR + 1) if year not in taken and random.random() < chance
        ):
            rows += [
                row
                for code in codes
                if random.random() < 0.9
                for row in stock_rows(world, random, code, year, 1, *detail)
            ]
    return rows


def thinned_events(world, random, name, age_groups, codes=None, subject=lambda code: {"area_code": code}):
    """The whole table may be missing, or be for one level and some of the years."""
    codes = pick(random, [], *LEVELS, TOWNS) if codes is None else codes
    chance, starts, by_sex = pick(random, 0.5, 1, 1), pick(random, [], *age_groups), random.random() < 0.5
    return [
        row
        for year in range(FIRST_YEAR, LAST_YEAR)
        if random.random() < chance
        for code in codes
        for row in rows_of(world.yearly(name, code, year), starts, by_sex, year=year, **subject(code))
    ]


def thinned(world, random):
    tables = {
        "population": thinned_stocks(world, random),
        "births": thinned_events(world, random, "births", [list(range(0, 50, 5))]),
        "deaths": thinned_events(world, random, "deaths", [FIVE, SINGLE]),
    }
    moves = pick(random, "none", "net", "gross")
    if moves == "net":
        tables["net_migration"] = thinned_events(world, random, "net", [FIVE])
    if moves == "gross":
        tables["migration"] = [
            *thinned_events(
                world, random, "arrivals", [FIVE], TOWNS, lambda code: {"origin": "anywhere", "destination": code}
            ),
            *thinned_events(
                world, random, "departures", [FIVE], TOWNS, lambda code: {"origin": code, "destination": "anywhere"}
            ),
        ]
    return {name: rows for name, rows in tables.items() if rows}


def errors_by_age_group(session, world):
    """[January, town, age group]: estimates over the truth, less 1."""
    years = column(
        session,
        "select distinct year(reference_date) from population_estimates "
        "where level = 'town' and month(reference_date) = 1 order by 1",
    )
    estimates = column(
        session,
        """select sum(population) from population_estimates where level = 'town' and month(reference_date) = 1
        group by reference_date, area_code, age order by reference_date, area_code, age""",
    ).reshape(len(years), len(TOWNS), -1)
    truth = np.array([[world.stock(town, year).sum(axis=0) for town in TOWNS] for year in years])
    return np.add.reduceat(estimates, SCORED_GROUPS, axis=-1) / np.add.reduceat(truth, SCORED_GROUPS, axis=-1) - 1


@pytest.mark.parametrize("seed", SEEDS)
def test_estimates_from_thinned_rows_are_near_the_truth_at_every_age(tmp_path, build, seed):
    world = SteadyWorld.simulate(seed)
    session = build(write(tmp_path, **thinned(world, np.random.default_rng(seed))))
    errors = np.abs(errors_by_age_group(session, world))
    assert errors.mean() < 0.02
    assert errors.max() < 0.2
