"""A simulated country loses rows at random, and its estimates must stay near the truth in every age group."""

from datetime import date, timedelta
from functools import partial

import numpy as np
import pytest
from steady_world import FIRST_YEAR, LEVELS, TOWNS, YEARS, SteadyWorld, rows_of
from worlds import TREE, column, findings, write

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


def estimates(project, folder, **settings):
    """A replay as far as the estimates, which must meet their rows and add up."""
    tests = ["given_stocks_are_met", "population_estimates_children_sum_to_parent"]
    session = project.run(
        folder, settings, ["estimate_components", *(each for test in tests for each in project.parents[test])]
    )
    assert project.failures(session, tests) == {}
    assert "warning" not in set(findings(session, "rows_scaled")["severity"])
    return session


def in_scored_groups(session, code, year):
    where = f"area_code = '{code}' and reference_date = '{year}-01-01'"
    by_age = column(
        session, f"select sum(population) from population_estimates where {where} group by age order by age"
    )
    return np.add.reduceat(by_age, SCORED_GROUPS)


# Today's areas as (code, parent, the world's towns in it); those of them that were otherwise before; and the links.
B_C_D = [("B", "R", "A2"), ("C", "R", "B2 A1"), ("D", "R", "B1")]
BOUNDARY_CHANGES = {
    "shared out": ([("B", "R", "A1 B1"), ("C", "R", "B2 A2")], {"B": "A1", "C": "B2", "X": "B1 A2"}, ["XB", "XC"]),
    "transfer": (B_C_D, {"B": "A2 A1", "C": "B2"}, ["BB", "BC"]),
    "transfer between provinces": (
        [("P", "R", "A2 B1"), ("Q", "R", "B2 A1"), ("B", "P", "A2"), ("C", "Q", "B2 A1"), ("D", "P", "B1")],
        {"B": "A2 A1", "C": "B2", "P": "A2 A1 B1", "Q": "B2"},
        ["BB", "BC"],
    ),
    "new parent": (
        [("P", "R", "A1 A2"), ("Q", "R", "B1 B2"), *((town, "PQ"[town > "B"], town) for town in TOWNS)],
        {"P": "A1 A2 B1", "Q": "B2"},
        ["PP", "PQ"],
    ),
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", BOUNDARY_CHANGES)
def test_the_past_is_on_todays_boundaries(tmp_path, project, kind, seed):
    world, random = SteadyWorld.simulate(seed), np.random.default_rng([seed, len(kind)])
    (tree, formerly, links), changed = BOUNDARY_CHANGES[kind], FIRST_YEAR + random.integers(4, 9)
    today = {code: towns for code, _, towns in tree}
    starts, step = pick(random, SINGLE, FIVE), pick(random, 1, 4, YEARS)

    def rows(counts, years, age_groups, when):
        return [
            row
            for year in years
            for code, towns in (today | formerly if year < changed else today).items()
            for row in rows_of(
                sum(counts(town, year) for town in towns.split()), *age_groups, area_code=code, **when(year)
            )
        ]

    def share(old, new):
        had, has = formerly[old].split(), today[new].split()
        return np.divide(*(sum(world.stock(town, changed).sum() for town in each) for each in ({*had} & {*has}, had)))

    januaries, years = range(FIRST_YEAR, LAST_YEAR + 1, step), range(FIRST_YEAR, LAST_YEAR)
    tables = {
        "area_changes": [
            {
                "old_code": old,
                "new_code": new,
                "date": f"{changed}-01-01",
                "share": share(old, new) if seed % 2 else None,
            }
            for old, new in links
        ],
        "population": [
            row
            for age_groups in ((starts, True), ([], False))
            for row in rows(world.stock, januaries, age_groups, lambda year: {"date": f"{year}-01-01"})
        ],
        **{
            name: rows(partial(world.yearly, name), years, ([], False), lambda year: {"year": year})
            for name in ("births", "deaths")
        },
    }
    areas = [("R", "R", "country", None), *((code, code, f"in {parent == 'R'}", parent) for code, parent, _ in tree)]
    session = estimates(project, write(tmp_path, areas, **tables))
    for year in (FIRST_YEAR, changed - 1):
        for code, towns in today.items():
            found = in_scored_groups(session, code, year)
            true = np.add.reduceat(sum(world.stock(town, year) for town in towns.split()).sum(axis=0), SCORED_GROUPS)
            assert found.sum() == pytest.approx(true.sum(), rel=0.025)
            assert found == pytest.approx(true, rel=0.15)


def censuses(world, starts, size=1.0, codes=TOWNS, years=(FIRST_YEAR, LAST_YEAR)):
    return [
        row
        for code in codes
        for year in years
        for row in rows_of(size * world.stock(code, year), starts, True, area_code=code, date=f"{year}-01-01")
    ]


def deaths_by_age(session, starts):
    query = "select sum(deaths_at_age) from account_cells where area_code = 'R' and age >= 0 group by age order by age"
    return np.add.reduceat(column(session, query), starts)


@pytest.mark.parametrize(("seed", "limit", "has_totals"), [(0, 5, True), (1, 10, False), (2, 3, True)])
def test_suppressed_deaths_are_put_at_their_own_ages(tmp_path, project, seed, limit, has_totals):
    world, random = SteadyWorld.simulate(seed), np.random.default_rng(seed)
    size, starts = pick(random, 0.2, 0.5), pick(random, FIVE, SINGLE)
    years, rows = range(FIRST_YEAR, LAST_YEAR), []
    deaths = {
        (year, town): random.poisson(size * world.yearly("deaths", town, year)) for year in years for town in TOWNS
    }
    for (year, town), counts in deaths.items():
        by_age = rows_of(counts, starts, True, area_code=town, year=year)
        rows += [row | {"count": f"<{limit}"} if 0 < row["count"] < limit else row for row in by_age]
        rows += rows_of(counts, [], False, area_code=town, year=year) * has_totals
    session = estimates(project, write(tmp_path, population=censuses(world, FIVE, size), deaths=rows))
    broad = [0, 40, 65, 80]
    true = np.add.reduceat(sum(deaths.values()).sum(axis=0), broad)
    assert deaths_by_age(session, broad) == pytest.approx(true, rel=0.07 if has_totals else 0.12)
    assert set(findings(session, "rows_derived")["area_code"]) == set(TOWNS)


@pytest.mark.parametrize(("seed", "base"), [(0, 5), (1, 10), (2, 3)])
def test_rows_rounded_for_privacy_draw_no_warning(tmp_path, project, seed, base):
    world, random = SteadyWorld.simulate(seed), np.random.default_rng(seed)
    codes, size = ["R", "A", "B", *TOWNS], pick(random, 0.03, 0.1)
    rows = censuses(world, pick(random, FIVE, SINGLE), size, codes) + censuses(world, [], size, codes)
    rounded = [row | {"count": base * np.floor(row["count"] / base + random.random())} for row in rows]
    session = estimates(project, write(tmp_path, population=rounded))
    true = size * world.stock("B2", LAST_YEAR).sum()
    assert in_scored_groups(session, "B2", LAST_YEAR).sum() == pytest.approx(true, abs=3 * base)


@pytest.mark.parametrize("seed", range(1, 5))
def test_total_deaths_get_their_ages_at_any_level_of_mortality(tmp_path, project, seed):
    random = np.random.default_rng(seed)
    world = SteadyWorld.simulate(seed, hardship=random.uniform(0.3, 1.5, 2))
    years, starts = pick(random, (2008, 2018), (2012, 2017), (2015,)), pick(random, FIVE, TEN, list(range(0, 70, 5)))
    tables = {
        name: [
            row
            for year in range(2008, 2018)
            for row in rows_of(world.yearly(name, "R", year), [], False, area_code="R", year=year)
        ]
        for name in ("births", "deaths")
    }
    session = estimates(project, write(tmp_path, TREE[:1], population=censuses(world, starts, 1, "R", years), **tables))
    broad = [0, 5, 50, 70]
    true = np.add.reduceat(sum(world.yearly("deaths", "R", year) for year in range(2008, 2018)).sum(axis=0), broad)
    assert deaths_by_age(session, broad) == pytest.approx(true, rel=0.25)
    assert len(findings(session, "model_life_table")) == 1


def event_totals(world, names=("births", "deaths"), codes=TOWNS):
    return {
        name: [
            row
            for year in range(FIRST_YEAR, LAST_YEAR)
            for code in codes
            for row in rows_of(world.yearly(name, code, year), [], False, area_code=code, year=year)
        ]
        for name in names
    }


@pytest.mark.parametrize(("seed", "starts"), [(0, SINGLE), (1, FIVE)])
def test_a_large_cohort_grows_older_while_students_stay_young(tmp_path, project, seed, starts):
    world = SteadyWorld.simulate(seed, boom=0.6)
    session = estimates(project, write(tmp_path, population=censuses(world, starts), **event_totals(world)))
    assert np.abs(errors_by_age_group(session, world)).max() < 0.12
    assert findings(session, "peaks_assumed").empty


def test_with_one_census_students_are_assumed_to_stay_young(tmp_path, project):
    world = SteadyWorld.simulate(2)
    population = censuses(world, SINGLE, years=[FIRST_YEAR]) + censuses(world, [], years=[LAST_YEAR])
    population += censuses(world, FIVE, codes="R", years=[LAST_YEAR])  # The top alone would take its peak for a cohort.
    session = estimates(project, write(tmp_path, population=population, **event_totals(world)))
    assert np.abs(errors_by_age_group(session, world)[-1, TOWNS.index("A1")]).max() < 0.12
    assert set(findings(session, "peaks_assumed")["area_code"]) >= set(TOWNS)


@pytest.mark.parametrize(("seed", "share", "step"), [(0, 0.15, 5), (1, 0.5, 5), (2, 0.3, 10)])
def test_heaped_ages_make_no_migration(tmp_path, project, seed, share, step):
    world, ages = SteadyWorld.simulate(seed), np.arange(101)
    stated = np.eye(101)[np.where(ages < 18, ages, (ages + step // 2) // step * step)]
    heaping = share * stated + (1 - share) * np.eye(101)
    population = [
        row
        for town in TOWNS
        for year in (FIRST_YEAR, LAST_YEAR)
        for row in rows_of(world.stock(town, year) @ heaping, SINGLE, True, area_code=town, date=f"{year}-01-01")
    ]
    session = estimates(project, write(tmp_path, population=population, **event_totals(world)))
    found = column(
        session,
        f"""select sum(population) from population_estimates
        where area_code = 'R' and reference_date = '{LAST_YEAR - 1}-01-01' group by age order by age""",
    )
    assert found[28:80] == pytest.approx(world.stock("R", LAST_YEAR - 1).sum(axis=0)[28:80], rel=0.06)
    assert set(findings(session, "ages_heaped")["area_code"]) == set(TOWNS)


@pytest.mark.parametrize(
    ("seed", "starts", "most"),
    [(0, [0, 15, 65], 0.06), (1, [0, 20, 40, 60], 0.05), (2, [*range(20), *range(20, 90, 10)], 0.02)],
)
def test_towns_in_broad_or_mixed_age_groups_get_their_own_ages(tmp_path, project, seed, starts, most):
    world, years = SteadyWorld.simulate(seed), range(FIRST_YEAR, LAST_YEAR + 1, 3)
    population = censuses(world, starts, years=years) + censuses(world, FIVE, codes="R", years=years)
    session = estimates(project, write(tmp_path, population=population, **event_totals(world)))
    assert np.abs(errors_by_age_group(session, world)).mean() < most


@pytest.mark.parametrize(("seed", "starts", "counted"), [(0, [], 0.5), (1, FIVE, 0.0), (2, SINGLE, 1.5)])
def test_a_census_revises_the_years_since_the_last(tmp_path, project, seed, starts, counted):
    world = SteadyWorld.simulate(seed)
    net = [
        row
        for year in range(FIRST_YEAR, LAST_YEAR)
        for town in TOWNS
        for row in rows_of(counted * world.yearly("net", town, year), starts, True, area_code=town, year=year)
    ]
    folder = write(
        tmp_path,
        population=censuses(world, pick(np.random.default_rng(seed), FIVE, SINGLE)),
        net_migration=net,
        **event_totals(world),
    )
    session = estimates(project, folder, revise_intercensal=True)
    errors = np.abs(errors_by_age_group(session, world))
    assert errors.mean() < 0.01
    assert errors.max() < 0.1
    assert len(findings(session, "gap_spread").query("area_code == 'A2'")) == YEARS
