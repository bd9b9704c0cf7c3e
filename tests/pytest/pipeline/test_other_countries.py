"""Real data of five other countries, whole and with rows withheld."""

import shutil

import pandas as pd
import pytest
from worlds import column, one

from poboa.evaluation.backtest.launches import Launch, launch_spans
from poboa.evaluation.backtest.outcomes import Truth
from poboa.evaluation.backtest.scoring import errors

pytestmark = pytest.mark.external


@pytest.fixture
def world(shared):
    return shared / "data" / "world"


@pytest.mark.parametrize("country", ["australia", "england", "new_zealand", "norway", "sweden"])
def test_a_country_builds_and_backtests_as_it_is(world, project, build, country):
    with build(world / country, horizon=2) as session:
        truth = Truth.read(session)
        if country != "australia":  # It gives no ages at all.
            assert one(session, "select count(*) from warnings where warning = 'very_old'") == 0
    launch = Launch("projection", "refined", launch_spans(truth, [], 4)[-1])
    forecast = launch.run(project, world / country, {}, truth).stocks[-1]
    rows = errors("projection", "refined", truth.levels[-1], forecast, truth.stocks[-1]).to_pandas()
    totals = rows.query("age_group == 'total' and frame == 'outright' and actual > 0")
    by_horizon = (totals["absolute_error"] / totals["actual"]).groupby(totals["horizon"]).median()
    assert by_horizon[0] < 1e-6
    assert by_horizon[4] < 0.04


def test_swedens_young_adults_are_found_between_stocks_five_years_apart(world, project, tmp_path):
    """Straight lines along cohorts are 1.32% out."""
    folder = shutil.copytree(world / "sweden", tmp_path / "sweden", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    true = pd.read_csv(folder / "population.csv.gz", dtype={"area_code": str}).convert_dtypes()
    true["year"] = true["date"].str[:4].astype(int)
    true[true["year"].isin([2001, 2006, 2011, 2016])].drop(columns="year").to_csv(
        folder / "population.csv.gz", index=False
    )
    session = project.run(folder, {}, ["population_estimates"])
    session.register("truth", true)
    error = """
        select sum(abs(population - count)) / sum(count)
        from truth join population_estimates using (area_code, sex)
        where reference_date = date::date and age = age_from and age between 15 and 34 and year % 5 != 1"""
    assert one(session, error) <= 0.01


def test_oxfords_students_do_not_age_in_place(world, project):
    session = project.run(world / "england", {"horizon": 5}, ["population_projection"])
    where = "area_code = 'E07000178' and age_from between 20 and 24"
    path = column(
        session, f"select sum(population) from population_projection where {where} group by year order by year"
    )
    assert path == pytest.approx(path[0], rel=0.15)


def test_dunedins_students_leave(world, project):
    session = project.run(world / "new_zealand", {"base_year": 2006, "horizon": 5}, ["population_projection"])
    where = "name like 'Dunedin%' and age_from between 25 and 29 and year = 2011"
    query = f"select sum(population) from population_projection join stg_areas using (area_code) where {where}"
    assert one(session, query) == pytest.approx(7180, rel=0.2)
