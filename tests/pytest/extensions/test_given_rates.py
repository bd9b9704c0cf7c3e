"""Future rates in `schedules` are those years' rates, in any detail and at any level, or a finding says why not."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from worlds import TOWNS, column, events, indicator, move, one, towns, write

import poboa
from poboa.extensions.projection.all_scenarios import Projection
from poboa.method.life_table import life_table
from poboa.numerics.long_tables import stack

BASE, HORIZON = 2020, 6
YEARS = range(BASE, BASE + HORIZON)
COLUMNS = ["schedule", "area_code", "year", "sex", "age_from", "age_to", "rate", "ax"]
FERTILITY = dict(zip(range(15, 50, 5), [0.005, 0.03, 0.08, 0.12, 0.09, 0.03, 0.005], strict=True))  # a TFR of 1.8
ABRIDGED = np.array([0, 1, *range(5, 90, 5)])


def row(schedule, code, year, rate, first=None, last=None, sex=None, ax=None):
    return dict(zip(COLUMNS, [schedule, code, year, sex, first, last, rate, ax], strict=True))


def fertility(code, years, total=1.8):
    return [
        row("fertility", code, year, rate * total / 1.8, age, age + 4, "F")
        for year in years
        for age, rate in FERTILITY.items()
    ]


def gompertz(ages, level):
    return level * (2e-4 + 2e-5 * np.exp(0.1 * ages))


def abridged_rates(level):
    return gompertz(np.append((ABRIDGED[:-1] + ABRIDGED[1:]) / 2, 91), level)


def abridged_e0(level):
    return float(life_table(abridged_rates(level), ABRIDGED).e0)


def mortality(code, years, level=1.0, sex=None):
    groups = list(zip(abridged_rates(level), ABRIDGED, [*(ABRIDGED[1:] - 1), None], strict=True))
    return [row("mortality", code, year, *group, sex) for year in years for group in groups]


def world(folder, **more):
    moves = [
        move(*ends, 2019, size * factor)
        for code, size in TOWNS.items()
        for ends, factor in (((code, "abroad"), 1), (("abroad", code), 2), ((code, "A2" if code == "A1" else "A1"), 1))
    ]
    groups = [{"group_code": "G", "name": "G", "kind": "coast", "area_code": code} for code in ("A2", "B1")]
    return write(folder, settings={"horizon": HORIZON}, migration=moves, area_groups=groups, **towns(), **more)


class Run:
    """The projection alone, on a build's tables, with other rows of future rates."""

    def __init__(self, tables, rows):
        given = pa.Table.from_pandas(pd.DataFrame(rows, columns=COLUMNS).astype({"ax": float}))
        parts = list(Projection(lambda name: given if name == "future_schedules" else tables(name)).tables())
        self.cells, self.findings = (
            stack(table for name, table in parts if name == wanted).to_pandas() for wanted in ("cells", "findings")
        )
        self.cells["width"] = self.cells["age_to"] - self.cells["age_from"] + 1

    def of(self, code, where="age_from >= 0"):
        return self.cells.query(f"scenario == 'central' and area_code == '{code}' and {where}")

    def total_fertility(self, code, where="age_from >= 0"):
        cells = self.of(code, where)
        return (cells["fertility_rate"] * cells["width"]).groupby(cells["year"]).sum().to_numpy()

    def life_expectancy(self, code, sex):
        years = self.of(code, f"age_from >= 0 and sex == '{sex}'").groupby("year")
        return np.array([life_table(each["death_rate"], each["age_from"]).e0 for _, each in years])

    def crude_rate(self, code, *flows):
        sums = self.of(code, "age_from >= -1").groupby("year")[[*flows, "exposure"]].sum()
        return (sums[list(flows)].sum(axis=1) / sums["exposure"]).to_numpy()

    def warnings(self):
        raised = self.findings.query("severity == 'warning'")
        return set(zip(raised["finding"], raised["area_code"], strict=True))


@pytest.fixture(scope="module", params=[[], ["town"]], ids=["single_ages", "groups"])
def run(request, tmp_path_factory, project):
    folder = world(tmp_path_factory.mktemp("rates"))
    session = project.run(folder, {"grouped_levels": request.param}, ["projection"])
    return lambda rows: Run(lambda name: session.table(name).to_arrow_table(), rows)


@pytest.fixture(scope="module")
def fitted(run):
    return run([])


def test_sub_areas_keep_their_differentials_under_a_parents_rates(run, fitted):
    given = run(fertility("R", YEARS, 2.4) + mortality("R", YEARS, 0.7, "F"))
    assert given.total_fertility("R") == pytest.approx(2.4, rel=1e-4)
    assert given.life_expectancy("R", "F") == pytest.approx(abridged_e0(0.7), abs=0.05)
    assert given.life_expectancy("R", "M") == pytest.approx(fitted.life_expectancy("R", "M"))
    for town in TOWNS:
        usual = fitted.total_fertility(town) / fitted.total_fertility("R")
        assert given.total_fertility(town) / 2.4 == pytest.approx(usual, rel=0.02)
    assert given.warnings() == set()


def test_one_sub_areas_rates_leave_its_siblings_as_they_were(run, fitted):
    rows = fertility("A1", YEARS, 2.6) + mortality("A1", YEARS, 0.5, "M")
    given = run(rows + [row("emigration", "A1", year, 0.04) for year in YEARS])
    assert given.total_fertility("A1") == pytest.approx(2.6, rel=1e-3)
    assert given.life_expectancy("A1", "M") == pytest.approx(abridged_e0(0.5), abs=0.1)
    assert given.crude_rate("A1", "emigration") == pytest.approx(0.04, rel=0.01)
    for sibling in ("A2", "B1"):
        assert given.total_fertility(sibling) == pytest.approx(fitted.total_fertility(sibling), rel=0.02)
        assert given.life_expectancy(sibling, "M") == pytest.approx(fitted.life_expectancy(sibling, "M"), abs=0.3)
        assert given.crude_rate(sibling, "emigration") == pytest.approx(
            fitted.crude_rate(sibling, "emigration"), rel=0.03
        )
    assert given.warnings() == set()


def test_every_town_may_have_its_own_rates(run):
    totals = dict(zip(TOWNS, [1.1, 2.5, 1.6, 3.0], strict=True))
    given = run([each for code, total in totals.items() for each in fertility(code, YEARS, total)])
    for code, total in totals.items():
        assert given.total_fertility(code) == pytest.approx(total, rel=1e-3)


def test_siblings_give_way_where_the_parent_has_rates_too(run):
    given = run(fertility("A", YEARS, 1.8) + fertility("A1", YEARS, 1.6))
    assert given.total_fertility("A") == pytest.approx(1.8, rel=1e-3)
    assert given.total_fertility("A1") == pytest.approx(1.6, rel=1e-3)
    assert given.total_fertility("A2") == pytest.approx(1.8 + 0.2 * TOWNS["A1"] / TOWNS["A2"], rel=0.1)


def test_a_parents_rates_hold_over_those_of_all_its_sub_areas_with_a_warning(run):
    given = run(fertility("A", YEARS, 1.8) + fertility("A1", YEARS, 1.2) + fertility("A2", YEARS, 1.2))
    assert given.total_fertility("A") == pytest.approx(1.8, rel=1e-3)
    assert given.warnings() == {("rates_missed", "A1"), ("rates_missed", "A2")}


def test_a_groups_rates_are_those_of_its_members_together(run):
    given = run([row("emigration", "G", year, 0.05) for year in YEARS])
    sums = pd.concat([given.of(code, "age_from >= -1") for code in ("A2", "B1")]).groupby("year")
    assert (sums["emigration"].sum() / sums["exposure"].sum()).to_numpy() == pytest.approx(0.05, rel=0.01)


def test_rates_of_migration_are_of_every_kind_of_departure(run, fitted):
    given = run([row("migration", "A1", year, 0.06) for year in YEARS])
    assert given.crude_rate("A1", "emigration", "internal_out") == pytest.approx(0.06, rel=0.01)
    assert given.crude_rate("A1", "emigration")[0] == pytest.approx(0.03, rel=0.005)  # half, as in the past
    # Later the whole depends on the ages of those who stay, but each age keeps its own share.
    cells = (each.of("A1", "age_from < 85") for each in (given, fitted))
    given_share, fitted_share = (each.eval("emigration / (emigration + internal_out)").to_numpy() for each in cells)
    assert given_share == pytest.approx(fitted_share, rel=0.005)


def test_years_between_are_interpolated_and_a_year_beyond_the_horizon_counts(run, fitted):
    given = run(fertility(None, [2021], 2.0) + fertility("R", [2023], 1.0) + fertility("R", [2033, 2040], 2.0))
    launch = (fitted.total_fertility("R")[0] + 2.0) / 2  # halfway from 2019 to 2021
    assert given.total_fertility("R") == pytest.approx([launch, 2.0, 1.5, 1.0, 1.1, 1.2], rel=1e-4)
    assert list(given.findings.query("finding == 'rates_not_used'")["year"]) == [2040]


def test_ages_left_out_keep_their_fitted_rates(run, fitted):
    given, older = run([row("fertility", "R", year, 0.0, 15, 19) for year in YEARS]), "age_from >= 20"
    assert given.total_fertility("R", older) == pytest.approx(fitted.total_fertility("R", older))
    assert given.total_fertility("R") == pytest.approx(fitted.total_fertility("R", older), abs=1e-6)


def test_single_ages_are_met_and_those_past_100_make_the_open_group(run):
    ages = np.arange(111)
    rates = np.minimum(gompertz(ages, 1.0), 0.8) * (1 + 0.2 * (ages % 2))
    rows = [row("mortality", "R", BASE, rates[age], age, age if age < 110 else None, "F") for age in ages]
    found = run(rows).of("R", f"age_from >= 0 and sex == 'F' and year == {BASE}")["death_rate"].to_numpy()
    assert found[:100] == pytest.approx(rates[:100], rel=1e-4)
    assert 1 / found[100] == pytest.approx(life_table(rates, ages).ex[100], rel=0.01)


def test_births_to_the_youngest_and_oldest_mothers_count_in_the_tfr(run):
    outer = [row("fertility", "R", BASE, 0.002, 10, 14), row("fertility", "R", BASE, 0.004, 50)]
    assert run(fertility("R", [BASE]) + outer).total_fertility("R")[0] == pytest.approx(1.83, rel=1e-4)


def test_a_rate_for_all_ages_is_a_crude_rate(run):
    given = run([row("mortality", "R", year, 0.02) for year in YEARS])
    assert given.crude_rate("R", "deaths") == pytest.approx(0.02, rel=0.03)


@pytest.mark.parametrize(
    "rows",
    [
        [row("emigration", "R", 2019, 0.01)],
        [row("fertility", "R", BASE, 0.1, 20, 24, "M")],
        [row("emigration", "R", BASE, 0.01), row("migration", "R", BASE, 0.02)],
        [*fertility("R", [BASE]), row("fertility", "R", BASE, 0.2)],
    ],
    ids=["past_emigration", "fathers", "two_schedules", "overlap"],
)
def test_rows_that_cannot_count_draw_a_warning(run, rows):
    assert run(rows).warnings() == {("rates_not_used", "R")}


def past_mortality():
    return mortality(None, [2009], 1.3) + mortality(None, [2019], 1.0)


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    """Rates for the first years, a scenario with a target, and a control for one year."""
    return world(
        tmp_path_factory.mktemp("office"),
        schedules=past_mortality()
        + mortality("R", [2021], 0.6, "F")
        + fertility("R", YEARS)
        + fertility("B1", YEARS, 2),
        assumptions=[{"scenario": "more", "measure": "total_fertility_rate", "year": 2020, "value": 2.7}],
        controls=events({"R": 60}, [2025], measure="births"),
    )


@pytest.fixture(scope="module", params=["official", "refined"])
def session(request, office, build):
    return build(office, method=request.param)


def test_controls_come_first_then_targets_which_scale_the_given_shape(session):
    assert indicator(session, "total_fertility_rate", "R")[:-1] == pytest.approx(1.8, abs=1e-3)
    assert indicator(session, "total_fertility_rate", "B1")[:-1] == pytest.approx(2, abs=2e-3)
    by_group = """select sum(rate) / 5 from fertility_rates where scenario = 'more' and area_code = 'R' and year = 2022
        group by age_from // 5 order by age_from // 5"""
    assert column(session, by_group) == pytest.approx(1.5 * np.array([*FERTILITY.values()]), rel=1e-3)
    last = "area_code = 'R' and scenario = 'central' and year = 2025"
    assert one(session, f"select births from indicators where {last}") == pytest.approx(60, abs=0.01)
    assert set(column(session, "select year from warnings where warning = 'rates_missed'")) == {2025}


def test_the_past_and_its_trend_are_untouched_and_the_trend_goes_on_from_the_given_rates(session, tmp_path, project):
    method = one(session, "select method from settings")
    without = project.run(world(tmp_path, schedules=past_mortality()), {"method": method}, ["assumed_death_rates"])
    rates = """select period_rate from assumed_death_rates where area_code = 'R' and sex = 'F' and age_from = 70
        order by year"""
    fitted = column(without, rates)
    assert column(session, rates) == pytest.approx(fitted, rel=1e-9)
    published = column(
        session,
        """select mx from life_tables where scenario = 'central' and area_code = 'R' and sex = 'F' and age_from = 70
        order by year""",
    )
    assert fitted[-1] / fitted[1] < 0.95
    assert published[1:] / published[1] == pytest.approx(fitted[1:] / fitted[1], rel=1e-3)
    assert published[0] == pytest.approx(np.sqrt(fitted[0] * published[1]), rel=1e-3)
    wanted = abridged_e0(0.6)
    assert indicator(session, "life_expectancy_female", "R")[1] == pytest.approx(wanted, abs=0.05)


def test_run_scenario_repeats_the_build(session, tmp_path):
    session.execute(
        f"attach '{tmp_path / 'poboa.duckdb'}' as result; copy from database working to result; detach result"
    )
    keys = ["area_code", "year", "sex", "age_from"]
    again = poboa.run_scenario(tmp_path).set_index(keys)["population"]
    stored = session.sql("from population_projection where scenario = 'central' and area_code != 'G'").df()
    assert (again - stored.set_index(keys)["population"]).abs().max(skipna=False) < 1e-5


def test_a_build_as_of_a_base_year_sees_no_future_rates(office, project):
    assert (
        one(project.run(office, {"base_year": BASE}, ["future_schedules"]), "select count(*) from future_schedules")
        == 0
    )


def by_age(cohorts):
    """Counts by age at the year's end, by age at the event. Each cohort spends half the year at each of two ages."""
    ages = (cohorts + np.append(cohorts[1:], 0)) / 2
    ages[0] += cohorts[0] / 2
    return ages


@pytest.mark.external
def test_the_swiss_offices_projection_of_aargau_is_reproduced(shared, tmp_path, build):
    table = pd.read_csv(shared / "oracles" / "aargau_fso_2025.csv.gz")
    births = table["fertility_rate"] * (table["population_start"] + table["population_end"]) / 2
    arrivals = table["immigration_abroad"] + table["immigration_cantons"]
    leavers = table["emigration_abroad_rate"] * table["population_start"] + table["emigration_cantons"]
    at_risk = table["population_start"] + (arrivals - leavers) / 2
    counts = table.assign(
        births=births,
        arrivals=arrivals,
        leavers=leavers,
        deaths=table["death_probability"] * at_risk.where(table["age"] > 0, table["population_end"]),
        exposure=(table["population_start"] + table["population_end"]) / 2,
    )
    counts = counts.drop(columns="nationality").groupby(["year", "sex", "age"]).sum()
    schedules, controls = [], []
    for (year, sex), own in counts.groupby(["year", "sex"]):
        yearly = {name: by_age(own[name].to_numpy(float)) for name in ("births", "deaths", "leavers", "arrivals")}
        exposure = by_age(own["exposure"].to_numpy(float))
        for age in range(101):
            cell = {"area_code": "AG", "year": year, "sex": sex, "age_from": age, "age_to": age if age < 100 else None}
            rates = {"mortality": "deaths", "emigration": "leavers"} | ({"fertility": "births"} if sex == "F" else {})
            schedules += [
                cell | {"schedule": name, "rate": yearly[of][age] / exposure[age]} for name, of in rates.items()
            ]
            controls.append(cell | {"measure": "immigration", "count": yearly["arrivals"][age]})
    population = [
        {"area_code": "AG", "date": "2025-01-01", "sex": sex, "age_from": age - 1, "count": count}
        | {"age_to": age - 1 if age < 100 else None}
        for (sex, age), count in counts.loc[2025, "population_start"].items()
        if age
    ]
    areas, settings = [("AG", "Aargau", "canton", None)], {"horizon": 31}
    session = build(
        write(tmp_path, areas, settings=settings, population=population, schedules=schedules, controls=controls)
    )
    ours = column(session, "select population from population_projection where year = 2056 order by sex, age_from")
    theirs = counts.loc[2055, "population_end"].to_numpy()
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.001)
    assert np.abs(ours - theirs).sum() / theirs.sum() < 0.005
