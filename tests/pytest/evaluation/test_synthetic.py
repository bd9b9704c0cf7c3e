"""The synthetic generator: exact accounts, known rates, and a folder that keeps the input contract."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose, assert_array_equal

from poboa.cli import main
from poboa.errors import PoboaError
from poboa.method.fertility import fit_log_trend
from poboa.method.migration import fit_exit_regression, fit_intensity_regression
from poboa.method.mortality import fit_mortality_slopes
from poboa.synthetic import Scenario, simulate

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def small():
    return simulate(Scenario(people=5000, years=3, census_year=2011))


@pytest.fixture(scope="module")
def large():
    return simulate(Scenario(areas=(2, 3), people=500_000))


def read(folder, name):
    return pd.read_csv(folder / f"{name}.csv")


def tally(world, rows, place="area_code", age="age_from"):
    """Counts [year, leaf, sex, age]; by cohort, the last axis is the age on the next 1 January."""
    codes = pd.Index(world.territory.leaf_codes)
    rows = rows[(rows["count"] > 0) & rows[place].isin(codes)]
    last = (rows["year"] - rows["birth_year"]).clip(upper=100) if age == "cohort" else rows[age]
    cells = (rows["year"] - world.scenario.first_year, codes.get_indexer(rows[place]), rows["sex"] == "F", last)
    counts = np.zeros(world.july.shape, dtype=int)
    np.add.at(counts, tuple(np.asarray(axis, dtype=int) for axis in cells), rows["count"].to_numpy())
    return counts


def change(world, births, deaths, moves, months=range(1, 13)):
    births, deaths, moves = (rows[rows["month"].isin(months)] for rows in (births, deaths, moves))
    gained = tally(world, births.assign(age_from=0)) + tally(world, moves, "destination", "cohort")
    return gained - tally(world, deaths, age="cohort") - tally(world, moves, "origin", "cohort")


def aged(stock):
    return np.concatenate([0 * stock[..., :1], stock[..., :99], stock[..., 99:].sum(-1, keepdims=True)], axis=-1)


def exposure(world):
    return (world.january[:-1] + 2 * world.july + world.january[1:]) / 4


@pytest.mark.parametrize(
    "scenario",
    [
        Scenario(people=20_000, years=3),
        Scenario(people=3000, years=2, regressions=True),
        Scenario(areas=(), people=500, years=2),
        Scenario(areas=(1, 2), people=2, years=2),
        Scenario(areas=(3, 1, 1, 1), people=300, years=1),
    ],
)
def test_written_events_lead_from_each_january_to_the_next(scenario, tmp_path):
    world = simulate(scenario)
    world.write(tmp_path)
    stocks = read(tmp_path, "population")["count"].to_numpy().reshape(world.january.shape)
    events = [read(tmp_path, name) for name in ("births", "deaths", "migration")]
    assert stocks[0].sum() == scenario.people
    assert_array_equal(aged(stocks[:-1]) + change(world, *events), stocks[1:])


def test_july_and_the_census_agree_with_the_monthly_events(small):
    events = small.births, small.deaths, small.migration
    assert_array_equal((small.january[:-1] + change(small, *events, range(1, 7))).sum(-1), small.july.sum(-1))
    census = small.census.assign(year=2011, birth_year=small.census["birth_year"].fillna(1900))
    carried = tally(small, census, age="cohort") + change(small, *events, [11, 12])
    assert_array_equal(carried[1], small.january[2])
    closed = census[census["age_from"] < 100]
    assert set(2011 - closed["birth_year"] - closed["age_from"]) == {0, 1}


def test_sizes_are_uneven_and_some_are_tiny(small):
    sizes = small.january[0].sum(axis=(1, 2))
    assert 0 < sizes.min() < 30 and sizes.max() > 500


def test_events_follow_the_true_rates(large):
    truth, years, lived = large.truth, large.scenario.event_years, exposure(large)
    mortality = np.array([truth.mortality(year) for year in years])[:, None]
    fertility = np.array([truth.fertility(year) for year in years])[:, None]
    moves = large.migration[(large.migration["origin"] != "abroad") & (large.migration["destination"] != "abroad")]
    moving = truth.within_intensity[:, None, None] * truth.calendar
    moving = moving + truth.between_intensity[..., None] * truth.between_calendar
    pairs = [
        (tally(large, large.deaths).sum(2), (lived * mortality).sum(2) * truth.mortality_differential[:, None]),
        (tally(large, large.births).sum(2), lived[:, :, 1] * fertility * truth.fertility_differential[:, None]),
        (tally(large, moves, "origin").sum(2), (lived * moving).sum(2)),
    ]
    for observed, expected in pairs:
        for others in [(0, 1), (0, 2), (1, 2)]:
            mean = expected.sum(others)
            assert (np.abs(observed.sum(others) - mean) <= 4.5 * np.sqrt(mean) + 3).all()


def test_the_fits_recover_the_true_trends(large):
    truth, years, lived = large.truth, np.array(large.scenario.event_years), exposure(large).sum(axis=1)
    rates = tally(large, large.births).sum(axis=(1, 2))[:, 15:50] / lived[:, 1, 15:50]
    a, b = fit_log_trend(rates.T, years, truth.fertility_origin, True)
    assert a.sum() == pytest.approx(truth.fertility_a.sum(), abs=0.06)
    assert_allclose([b[:15].sum(), b[15:].sum()], np.add.reduceat(truth.fertility_b, [0, 30]), atol=0.025)

    m = tally(large, large.deaths).sum(axis=1)[..., :100] / lived[..., :100]
    beta = fit_mortality_slopes((m / (1 + m / 2)).swapaxes(0, 1), years, True)
    assert beta[:, 60:90].mean() == pytest.approx(truth.mortality_beta[60:90].mean(), abs=0.005)


def test_the_regressions_are_recovered_from_the_written_counts(tmp_path):
    world = simulate(Scenario(areas=(2, 2), people=150_000, years=14, regressions=True))
    moves = read(world.write(tmp_path), "migration")
    arrivals = moves.query("origin == 'abroad' and nationality == 'foreign'")
    exits = moves.query("destination == 'abroad' and nationality == 'foreign'")
    monthly = [rows.groupby(["year", "month"])["count"].sum().to_numpy() for rows in (exits, arrivals)]
    assert_allclose(fit_exit_regression(*monthly), world.truth.exit_coefficients, rtol=0.05)

    def by_province(counts):
        return np.moveaxis(counts.reshape(len(counts), 2, 2, 2, 101).sum(axis=2), 0, -2)

    leaving = moves[(moves["destination"] != "abroad") & (moves["origin"].str[:3] != moves["destination"].str[:3])]
    lived = by_province((world.january[:-1] + world.january[1:]) / 2)
    intensity = (by_province(tally(world, leaving, "origin"))[..., :90] / lived[..., :90]).sum(axis=-1)
    immigrants = by_province(tally(world, arrivals, "destination")).sum(axis=-1)
    fitted, true = fit_intensity_regression(intensity, immigrants), world.truth.intensity_coefficients
    assert_allclose(fitted[..., :2], true[..., :2], atol=0.08)
    assert_allclose(fitted[..., 2], true[..., 2], rtol=0.1)
    assert_allclose(fitted[..., 3], true[..., 3], rtol=0.3)


def test_every_area_year_and_kind_has_a_row_and_no_key_repeats(small, tmp_path):
    small.write(tmp_path)
    births, deaths, moves = (read(tmp_path, name) for name in ("births", "deaths", "migration"))
    kinds = [(births, "area_code"), (deaths, "area_code")]
    for end, other in [("origin", "destination"), ("destination", "origin")]:
        rows = moves[moves[end] != "abroad"]
        kinds += [(rows[rows[other] == "abroad"], end), (rows[rows[other] != "abroad"], end)]
    for rows, place in kinds:
        assert (rows["count"] == 0).any()
        assert rows.groupby([place, "year"]).ngroups == 24 * 3
        assert not rows.drop(columns="count").duplicated().any()
    assert (moves["origin"] != moves["destination"]).all()


def test_the_folder_says_that_it_is_synthetic(small, tmp_path):
    dataset = yaml.safe_load((small.write(tmp_path) / "dataset.yml").read_text())
    assert dataset["synthetic"] is True and "Synthetic" in dataset["name"]
    assert dataset["settings"] == {"grouped_levels": ["district", "municipality"]}
    assert read(tmp_path, "areas").groupby("level", sort=False).size().tolist() == [1, 2, 6, 24]


def test_options_choose_the_rows(small, tmp_path):
    def dates(folder):
        return set(read(folder, "population").groupby(["date", "source"]).groups)

    census = ("2011-11-01", "census")
    assert dates(small.write(tmp_path / "a", stocks="none")) == {census}
    folder = small.write(tmp_path / "b", stocks="first", source="register", july=True, months=False)
    julys = {(f"{year}-07-01", "estimate") for year in (2010, 2011, 2012)}
    assert dates(folder) == {("2010-01-01", "register"), census, *julys}
    deaths = read(folder, "deaths")
    assert "month" not in deaths and not deaths.drop(columns="count").duplicated().any()
    assert_array_equal(tally(small, deaths), tally(small, small.deaths))


def test_parquet_holds_the_same_rows_as_csv(small, tmp_path):
    small.write(tmp_path / "csv")
    small.write(tmp_path / "parquet", file_format="parquet")
    for name in ("areas", "population", "births", "deaths", "migration"):
        parquet = pd.read_parquet(tmp_path / "parquet" / f"{name}.parquet")
        pd.testing.assert_frame_equal(parquet.astype(object), read(tmp_path / "csv", name).astype(object))


def test_the_seed_decides_the_files(tmp_path, capsys):
    def files(name, seed):
        assert main(["synthesize", str(tmp_path / name), "--seed", seed, "--people", "900", "--years", "1"]) == 0
        return {path.name: path.read_bytes() for path in (tmp_path / name).glob("*.csv")}

    assert files("a", "1") == files("b", "1") != files("c", "2")
    assert "SYNTHETIC" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--areas 2,x", "whole numbers"),
        ("--areas 2,0", "at least one sub-area"),
        ("--people 5", "24 areas"),
        ("--years 0", "years"),
        ("--seed -1", "seed"),
        ("--first-year 12", "first_year"),
        ("--census-year 2020", "2010-2019"),
        ("--areas 1,4 --regressions", "two areas"),
        ("--stocks none", "no population"),
    ],
)
def test_a_bad_request_names_its_cause_and_writes_nothing(arguments, cause, tmp_path, capsys):
    assert main(["synthesize", str(tmp_path), *arguments.split()]) == 1
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_real_data_is_never_overwritten(small, tmp_path):
    (tmp_path / "births.csv.gz").touch()
    with pytest.raises(PoboaError, match="already exists"):
        small.write(tmp_path)
    with pytest.raises(PoboaError, match="source must be"):
        small.write(tmp_path / "new", source="survey")


def test_the_generator_uses_no_kernel():
    code = "import sys, poboa.synthetic; print('poboa.method' in sys.modules or 'poboa.numerics' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
