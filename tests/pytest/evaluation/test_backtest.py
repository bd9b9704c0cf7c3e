"""Backtests, the simple methods, and the intervals that come of them."""

import subprocess
from dataclasses import astuple

import duckdb
import numpy as np
import pandas as pd
import pytest
from steady_world import TOWNS, SteadyWorld, rows_of
from worlds import column, one, towns, write

from poboa.cli import main
from poboa.errors import PoboaError
from poboa.evaluation.backtest import intervals, scoring
from poboa.evaluation.backtest.launches import Launch
from poboa.evaluation.backtest.outcomes import MODELS, Truth
from poboa.evaluation.backtest.simple import hamilton_perry, simple_forecasts
from poboa.runtime.replay import Project
from poboa.synthetic import Scenario, simulate

pytestmark = pytest.mark.slow

COMARCAS = 2
BEST_SIMPLE = {(2012, 5): 2.10, (2012, 10): 4.64, (2015, 5): 1.75, (2018, 5): 2.00}


@pytest.fixture
def backtest(project, monkeypatch, capsys):
    """The command, spared its own compilation of the project. The tutorial's test runs it whole."""
    monkeypatch.setattr(Project, "compile", lambda scratch: project)

    def run(*arguments):
        status, printed = main(["backtest", *map(str, arguments)]), capsys.readouterr()
        return subprocess.CompletedProcess(arguments, status, printed.out, printed.err)

    return run


def test_a_backtest_scores_every_method_and_calibrates_a_build(tmp_path, build, backtest):
    world = simulate(Scenario(seed=2, areas=(2, 4), people=8000, years=9))
    data, out = world.write(tmp_path / "data", months=False), tmp_path / "out"
    done = backtest("--data", data, "--out", out, "--launches", "2014,2015", "--set", "grouped_levels=district")
    assert done.returncode == 0, done.stderr
    assert "synthetic" in done.stdout
    assert "Not scored: linear_10" in done.stdout
    assert {file.name for file in out.iterdir()} == {"backtest.duckdb", "backtest.html", "interval_calibration.csv"}
    with duckdb.connect(out / "backtest.duckdb", read_only=True) as result:
        methods = {"official", "refined", "no_change", "linear_5", "hamilton_perry"}
        assert set(column(result, "select method from backtest_summary where kind = 'projection'")) == methods
        rows = (
            "from backtest_errors where age_group = 'total' "
            "and level = 'district' and launch_year = 2015 and horizon = 4"
        )
        true, launch = (world.january[index].sum(axis=(1, 2)) for index in (-1, 5))
        outright = f"{rows} and frame = 'outright' and method = 'no_change' order by area_code"
        assert column(result, f"select actual {outright}") == pytest.approx(true)
        mape = (
            rows.replace("errors", "summary")
            + " and frame = 'outright' and method = 'no_change' and size_class = 'all'"
        )
        assert one(result, f"select mape {mape}") == pytest.approx(100 * np.abs(launch / true - 1).mean())
        scaled = f"select sum(forecast) {rows} and frame = 'given_parent' group by kind, method"
        assert column(result, scaled) == pytest.approx(true.sum())
        # With the stocks withheld, exact events still give `refined` the truth, and `official` only nearly.
        estimated = (
            f"select sum(absolute_error) {rows} and frame = 'outright' "
            "and kind = 'estimate' group by method order by method"
        )
        official, refined = column(result, estimated)
        assert refined < 1e-6 < official
        assert set(column(result, "select launch_year from interval_coverage")) == {2014, 2015}

    file = out / "interval_calibration.csv"
    session = build(data, interval_calibration=file, horizon=3)
    parameters = (
        pd.read_csv(file).query("method == 'official' and age_group == 'total'")[list(intervals.PARAMETERS)].iloc[0]
    )
    where = f"area_code = '{world.territory.leaf_codes[0]}' and age_group = 'total' and year = 2022"
    width, basis = one(session, f"select ln(upper / population), basis from projection_intervals where {where}")
    case = session.sql(f"""
        select 3 as horizon, {true[0]} as size, population as forecast, area_volatility.*
        from projection_intervals join area_volatility using (area_code) where {where}""").df()
    assert (width, basis) == (pytest.approx(intervals.Width(*parameters).of(case)[0]), "own")
    file.write_text(file.read_text().replace("official,total,", "official,total,-"))
    with pytest.raises(PoboaError, match="not positive"):
        build(data, interval_calibration=file)


def test_a_folder_without_history_cannot_be_backtested(tmp_path, backtest):
    done = backtest("--data", write(tmp_path, **towns(stock_years=[2020])), "--out", tmp_path / "out")
    assert done.returncode == 1
    assert "at least two Januaries" in done.stderr
    assert "Traceback" not in done.stderr


def test_hamilton_perry_continues_a_stable_population():
    earlier = np.tile(1000 * 0.9 ** np.arange(18), (3, 2, 1))
    forecast = hamilton_perry(earlier, 1.1 * earlier, 11)
    assert forecast[5] == pytest.approx(1.1**2 * earlier)
    assert forecast[10] == pytest.approx(1.1**3 * earlier)


def test_the_calibration_recovers_known_widths():
    random, true, cases = (
        np.random.default_rng(0),
        intervals.Width(0.004, 0.008, 0.8, 0.5, 1.2, 0.9, 0.8, 0.7, 1.0),
        20_000,
    )
    measures = ("own_volatility", "top_volatility", "own_divergence", "level_divergence")
    errors = pd.DataFrame(
        {
            "horizon": random.integers(1, 11, cases),
            "size": 10 ** random.uniform(2, 6, cases),
            "forecast": 10 ** random.uniform(2, 6, cases),
            # Each is absent from most cases, or the terms would hide one another.
            **{name: random.exponential(0.02, cases) * (random.random(cases) < 0.2) for name in measures},
        }
    )
    errors["error"] = np.abs(random.normal(0, true.of(errors) / 1.2816))
    fitted = intervals.fit(errors)
    assert astuple(fitted) == pytest.approx(astuple(true), rel=0.15)
    assert intervals.tail_ratio(errors, fitted) == pytest.approx(1.96 / 1.2816, rel=0.03)


@pytest.mark.parametrize(("day", "month", "launch"), [("06-30", 7, 2014), ("12-31", 13, 2014)])
def test_stocks_of_any_day_and_without_sex_are_scored_by_age(tmp_path, project, day, month, launch):
    world = SteadyWorld.simulate(3)
    population = [
        row
        for town in TOWNS
        for year in range(2008, 2019)
        for row in rows_of(world.stock(town, year, month), list(range(90)), False, area_code=town, date=f"{year}-{day}")
    ]
    data, years = write(tmp_path, population=population), range(launch, launch + 6)
    with project.run(data, {}, MODELS) as session:
        truth = Truth.read(session)
    forecasts = {
        "official": Launch("projection", "official", years).run(project, data, {}, truth).stocks[-1],
        "hamilton_perry": simple_forecasts(truth.stocks[-1], years)["hamilton_perry"],
    }
    for method, forecast in forecasts.items():
        rows = scoring.errors("projection", method, truth.levels[-1], forecast, truth.stocks[-1]).to_pandas()
        assert "age_sex" not in set(rows["age_group"])
        rows = rows.query("frame == 'outright' and age_group == 'age' and horizon == 5").sort_values("area_code")
        assert list(rows["actual"]) == pytest.approx([world.stock(town, 2018, month).sum() for town in TOWNS], abs=1)
        assert 0 < (rows["absolute_error"] / rows["actual"]).mean() < 0.03


@pytest.fixture(scope="module")
def whole(shared, project):
    with project.run(shared / "data" / "spain", {}, MODELS) as session:
        return Truth.read(session)


@pytest.mark.external
@pytest.mark.xdist_group("spain's backtests")
@pytest.mark.parametrize("launch", [2012, 2015, 2018])
def test_refined_is_a_quarter_below_the_best_simple_method(shared, project, whole, launch):
    data, years = shared / "data" / "spain", range(launch, launch + (11 if launch == 2012 else 6))
    levels, truth = whole.levels, whole.stocks[COMARCAS]

    def mape(forecast):
        rows = scoring.errors("projection", "any", levels[COMARCAS], forecast, truth).to_pandas()
        rows = rows.query("frame == 'given_parent' and age_group == 'total'")
        return (100 * rows["absolute_error"] / rows["actual"]).groupby(rows["horizon"]).mean()

    simple = [mape(each) for name, each in simple_forecasts(truth, years).items() if name != "hamilton_perry"]
    refined = mape(Launch("projection", "refined", years).run(project, data, {}, whole).stocks[COMARCAS])
    for horizon in years[5::5]:
        best = BEST_SIMPLE[launch, horizon - launch]
        assert min(each[horizon - launch] for each in simple) == pytest.approx(best, abs=0.005)
        assert refined[horizon - launch] < 0.75 * best
