"""Stock rows of several sources, levels and age groups disagree at random. The build goes on, and every row that no
other outranks is met: `given_stocks_are_met` is among the data tests."""

import numpy as np
import pytest
from steady_world import LEVELS, TOWNS, SteadyWorld, rows_of
from worlds import write

pytestmark = pytest.mark.slow

SCHEMES = [[], list(range(101)), list(range(0, 90, 5)), list(range(0, 101, 5)), list(range(0, 90, 10)), [0, 16, 65]]
SOURCES = ["census", "estimate", "estimate", "register"]


def conflicting_stocks(world, random):
    rows = {}
    for number in range(random.integers(4, 9)):
        year, month = 2012 + random.integers(2), 1 if number == 0 or random.random() < 0.8 else 7
        codes = TOWNS if number == 0 else LEVELS[random.integers(3)]
        codes = codes if number == 0 or random.random() < 0.5 else codes[: random.integers(1, len(codes) + 1)]
        starts, source = SCHEMES[random.integers(len(SCHEMES))], SOURCES[random.integers(len(SOURCES))]
        by_sex = random.random() < 0.7
        for code in codes:
            counts = world.stock(code, year, month) * random.normal(1, 0.01, (2, 1)) * random.normal(1, 0.02, (2, 101))
            key = (code, year, month, source, by_sex, bool(starts))
            rows[key] = rows_of(counts, starts, by_sex, area_code=code, date=f"{year}-{month:02}-01", source=source)
    return [row for own in rows.values() for row in own]


@pytest.mark.parametrize("seed", [0, 1, 2, 30, 46, 84, 85, 92])
def test_rows_that_disagree_give_way_only_to_better_ones(tmp_path, project, seed):
    population = conflicting_stocks(SteadyWorld.simulate(0), np.random.default_rng(seed))
    tests = ["given_stocks_are_met", "population_estimates_children_sum_to_parent"]
    session = project.run(
        write(tmp_path, population=population), {}, [*{each for test in tests for each in project.parents[test]}]
    )
    assert project.failures(session, tests) == {}
