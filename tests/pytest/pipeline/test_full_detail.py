"""Synthetic worlds at full detail, whose true stocks and rates are known."""

import numpy as np
import pandas as pd
import pytest
from worlds import column, findings, indicator, lowest_estimates, one

from poboa.method.fertility import median_and_range
from poboa.synthetic import Scenario, simulate

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("full_detail")]


@pytest.fixture(scope="module")
def world():
    return simulate(Scenario(seed=3, areas=(2, 2, 2), people=20_000, years=5, census_year=2010))


def parameter(session, model, name, order):
    where = f"model = '{model}' and parameter = '{name}'"
    return column(session, f"select value from fitted_parameters where {where} order by {order}")


def test_refined_estimates_equal_the_true_population(tmp_path, build, world):
    session = build(world.write(tmp_path, stocks="first", source="census"), method="refined")
    assert np.abs(lowest_estimates(session, world) - world.january).max() < 1e-6
    assert one(session, "select max(abs(adjustment)) from estimate_components") < 1e-6
    assert findings(session, "rows_scaled").empty


def test_a_november_census_leads_to_the_true_january(tmp_path, build, world):
    session = build(world.write(tmp_path, stocks="none"))
    estimates = lowest_estimates(session, world)
    assert np.abs(estimates[0] - world.january[1]).max() < 1e-6
    assert one(session, "select count(*) from population_estimates where basis = 'observed'") == 0
    # The official formula is no balance, so later years are near the truth but not on it.
    assert 0 < np.abs(estimates[-1] - world.january[-1]).sum() / world.january[-1].sum() < 0.01
    assert one(session, "select sum(abs(adjustment)) from estimate_components") > 1


def test_raking_changes_nothing_at_full_detail(tmp_path, build, world):
    session = build(world.write(tmp_path, july=True))
    assert np.abs(lowest_estimates(session, world) - world.january).max() < 1e-6
    assert np.abs(lowest_estimates(session, world, month=7) - world.july).max() < 1e-6
    assert one(session, "select count(*) from population_estimates where basis = 'derived'") == 0
    assert one(session, "select max(abs(adjustment)) from estimate_components") < 1e-6


def test_deleting_everything_after_the_launch_changes_nothing(tmp_path, build, world):
    whole, cut = world.write(tmp_path / "whole", july=True), world.write(tmp_path / "cut", july=True)
    for name in ("population", "births", "deaths", "migration"):
        table = pd.read_csv(cut / f"{name}.csv", dtype=str)
        kept = table["date"] <= "2013-01-01" if name == "population" else table["year"] < "2013"
        assert 0 < kept.sum() < len(table)
        table[kept].to_csv(cut / f"{name}.csv", index=False)
    (whole / "schedules.csv").write_text("schedule,year,sex,age_from,age_to,rate\nmortality,2013,,0,,0.05\n")
    for method in ("official", "refined"):
        sessions = [build(folder, base_year=2013, horizon=3, method=method) for folder in (whole, cut)]
        for table in ("population_estimates", "projection_components", "indicators", "fitted_parameters"):
            pd.testing.assert_frame_equal(
                *(each.sql(f"from {table} order by all").df() for each in sessions), check_exact=True
            )


def test_the_fits_recover_the_known_rates(tmp_path, build):
    world = simulate(Scenario(seed=5, areas=(3,), people=900_000, years=10))
    session = build(world.write(tmp_path, months=False, file_format="parquet"), horizon=10)
    truth, codes = world.truth, world.territory.leaf_codes
    sizes = world.january[-1].sum(axis=(1, 2))
    for code, differential, mortality, size in zip(
        codes, truth.fertility_differential, truth.mortality_differential, sizes, strict=True
    ):
        if size < 100_000:
            continue
        rates = column(
            session, f"select rate from fertility_rates where area_code = '{code}' and year = 2025 order by age_from"
        )
        true_rates = truth.fertility(2025)[15:50] * differential
        assert rates.sum() == pytest.approx(true_rates.sum(), rel=0.04)
        assert np.array(median_and_range(rates)) == pytest.approx(np.array(median_and_range(true_rates)), abs=0.4)
        deaths = column(
            session,
            f"select mx from life_tables where area_code = '{code}' and year = 2025 order by sex desc, age_from",
        )
        assert (deaths.reshape(2, -1) / (truth.mortality(2025) * mortality))[:, 60:90].mean() == pytest.approx(
            1, abs=0.05
        )
    beta = parameter(session, "mortality_trend", "beta", "sex, age").reshape(2, -1)
    assert beta[:, 55:90].mean() == pytest.approx(truth.mortality_beta[55:90].mean(), abs=0.004)
    # The slopes are within their Poisson errors of the true ones, and are clearly not zero.
    slopes, scale = (
        parameter(session, "fertility_rate", "b", "age"),
        np.average(truth.fertility_differential, weights=sizes),
    )
    women, times = world.january[:, :, 1, 15:50].sum(axis=1).mean(axis=0), np.log(np.arange(3, 13))
    errors = np.sqrt(truth.fertility(2015)[15:50] / women / (len(times) * times.var()))
    assert (
        (((slopes - scale * truth.fertility_b[15:50]) / errors) ** 2).mean()
        < 1.6
        < 2.2
        < ((slopes / errors) ** 2).mean()
    )
    calendar = column(
        session,
        "select avg(calendar_share) from migration_calendars where channel = 'within' and direction = 'out' "
        f"and area_code = '{codes[sizes.argmax()]}' group by age order by age",
    )
    assert np.corrcoef(calendar, truth.between_calendar)[0, 1] > 0.97
    # The SQL summary of a schedule is the kernel's.
    rates = column(
        session,
        f"select rate from observed_fertility_rates where area_code = '{codes[0]}' and year = 2015 order by age",
    )
    summary = one(
        session,
        (
            "select median_age, interquartile_range from observed_fertility "
            f"where area_code = '{codes[0]}' and year = 2015"
        ),
    )
    assert summary == pytest.approx(tuple(map(float, median_and_range(rates))))


def test_a_whole_build_uses_both_regressions_and_recovers_them(tmp_path, build):
    world = simulate(Scenario(areas=(2, 2), people=150_000, years=14, regressions=True))
    folder = world.write(tmp_path, file_format="parquet")
    (folder / "assumptions.csv").write_text(
        "scenario,measure,year,nationality,kind,link,value\nboom,immigration,2024,foreign,ratio,step,1.5\n"
    )
    session = build(folder, internal_model="regression", emigration_model="regression", horizon=6)
    assert one(session, "select count(*) from input_findings where finding like 'regression%'") == 0
    true, order = world.truth.intensity_coefficients.reshape(-1, 4), "area_code, sex desc"
    fitted = np.stack(
        [
            parameter(session, "internal_intensity", term, order)
            for term in ("constant", "lag", "arrivals", "lagged_arrivals")
        ],
        axis=1,
    )
    assert fitted[:, 1] == pytest.approx(true[:, 1], abs=0.1)
    assert fitted[:, 2] == pytest.approx(true[:, 2], rel=0.15)
    constant, lag, entries = world.truth.exit_coefficients
    assert parameter(session, "foreign_exits", "lag", "value") == pytest.approx([lag], abs=0.02)
    assert parameter(session, "foreign_exits", "entries", "value") == pytest.approx([entries], rel=0.1)

    # Both are used: with constant arrivals, each settles where its own equation does.
    root = one(session, "select area_code from areas where parent_code is null")
    moves = (
        "select {} from migration_by_nationality where scenario = '{}' "
        "and area_code = '{}' and year = 2029 and nationality = 'foreign'"
    )
    internal = {}
    for scenario in ("central", "boom"):
        arrivals, exits = one(session, moves.format("immigration, emigration", scenario, root))
        assert exits == pytest.approx((constant + entries * 2 * arrivals) / (1 - lag), rel=0.05)
        internal[scenario] = one(
            session,
            (
                "select sum(internal_out) / sum(population_start) from projection_components "
                f"where scenario = '{scenario}' and year = 2029 and level = 'province'"
            ),
        )
    assert internal["boom"] > 1.1 * internal["central"]
    assert indicator(session, "population", root, "boom")[-1] > indicator(session, "population", root)[-1]
