"""Backtests, the simple methods, and the intervals that come of them."""

import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pytest
from worlds import column, one

from poboa.backtest import intervals, scoring
from poboa.backtest.launches import Launch
from poboa.backtest.simple import hamilton_perry, simple_forecasts
from poboa.backtest.truth import read_truth
from poboa.errors import PoboaError
from poboa.geography.levels import read_levels
from poboa.synthetic import Scenario, simulate

COMARCAS = 2
BEST_SIMPLE = {(2012, 5): 2.10, (2012, 10): 4.64, (2015, 5): 1.75, (2018, 5): 2.00}


def backtest(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "poboa", "backtest", *map(str, arguments)], capture_output=True, text=True
    )


def test_a_backtest_scores_every_method_and_calibrates_a_build(tmp_path, build):
    world = simulate(Scenario(seed=2, areas=(2, 4), people=8000, years=9))
    data, out = world.write(tmp_path / "data", months=False), tmp_path / "out"
    done = backtest("--data", data, "--out", out, "--launches", "2014,2015")
    assert done.returncode == 0, done.stderr
    assert "synthetic" in done.stdout
    assert {file.name for file in out.iterdir()} == {"backtest.duckdb", "interval_calibration.csv"}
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
    assert (width, basis) == (pytest.approx(intervals.half_width(parameters.to_numpy(), 3, true[0])), "own")
    file.write_text(file.read_text().replace("official,total,", "official,total,-"))
    with pytest.raises(PoboaError, match="not positive"):
        build(data, interval_calibration=file)


def test_a_folder_without_history_cannot_be_backtested(tmp_path):
    done = backtest("--out", tmp_path)
    assert done.returncode == 1
    assert "at least two Januaries" in done.stderr
    assert "Traceback" not in done.stderr


def test_hamilton_perry_continues_a_stable_population():
    earlier = np.tile(1000 * 0.9 ** np.arange(18), (3, 2, 1))
    forecast = hamilton_perry(earlier, 1.1 * earlier, 11)
    assert forecast[5] == pytest.approx(1.1**2 * earlier)
    assert forecast[10] == pytest.approx(1.1**3 * earlier)


def test_the_calibration_recovers_known_widths():
    rng, true = np.random.default_rng(0), np.array([0.004, 0.008, 0.8, 0.5])
    errors = pd.DataFrame({"horizon": rng.integers(1, 11, 20_000), "size": 10 ** rng.uniform(2, 6, 20_000)})
    widths = intervals.half_width(true, errors["horizon"], errors["size"])
    errors["error"] = np.abs(rng.normal(0, widths / 1.2816))
    assert intervals.fit(errors) == pytest.approx(true, rel=0.1)


@pytest.mark.external
@pytest.mark.parametrize("launch", [2012, 2015, 2018])
def test_refined_is_a_quarter_below_the_best_simple_method(shared, project, launch):
    data, years = shared / "data" / "spain", range(launch, launch + (11 if launch == 2012 else 6))
    with project.run(data, {}, ["stg_population"]) as session:
        levels = read_levels(session.table("stg_areas").df(), session.table("stg_area_groups").df())
        truth = read_truth(session.table("stg_population").df(), levels)[COMARCAS]

    def mape(forecast):
        rows = scoring.errors("projection", "any", levels[COMARCAS], forecast, truth).to_pandas()
        rows = rows.query("frame == 'given_parent' and age_group == 'total'")
        return (100 * rows["absolute_error"] / rows["actual"]).groupby(rows["horizon"]).mean()

    simple = [mape(each) for name, each in simple_forecasts(truth, years).items() if name != "hamilton_perry"]
    refined = mape(Launch("projection", "refined", years).run(project, data, {}, levels)[COMARCAS])
    for horizon in years[5::5]:
        best = BEST_SIMPLE[launch, horizon - launch]
        assert min(each[horizon - launch] for each in simple) == pytest.approx(best, abs=0.005)
        assert refined[horizon - launch] < 0.75 * best
