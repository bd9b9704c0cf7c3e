"""The guards of the regressions, and differentials that converge."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from worlds import TREE, column, move, towns, write

from poboa.extensions.fits.migration import fit_migration, is_explosive
from poboa.method.levels import read_levels
from poboa.numerics.long_tables import long_table
from poboa.settings import Resolved

YEARS = range(2000, 2012)


def test_an_explosive_regression_is_caught_and_reported():
    areas = pd.DataFrame(TREE[:3], columns=["area_code", "name", "level", "parent_code"])
    levels = read_levels(areas.assign(depth=[0, 1, 1], is_part_of_country=False))
    rng = np.random.default_rng(0)
    arrivals, intensity = rng.uniform(100, 200, (2, 2, len(YEARS))), np.ones((2, 2, len(YEARS)))
    for year in range(1, len(YEARS)):
        intensity[..., year] = np.array([[1.2], [0.5]]) * intensity[..., year - 1] + 0.001 * arrivals[..., year]
    entries, exits = rng.uniform(100, 200, 144), np.full(144, 10.0)
    for month in range(24, 144):
        exits[month] = (
            1.02 * exits[month - 12 : month].sum()
            + 0.001 * entries[month - 23 : month + 1].sum()
            - exits[month - 11 : month].sum()
        )

    def plain(axes, **columns):
        return pa.Table.from_pylist(long_table(axes, **columns).to_pylist())

    axes = {"area_code": ["A", "B"], "sex": ["M", "F"], "year": YEARS}
    exits[:24] = 10
    months = np.array([entries, exits]).reshape(2, -1, 12)[:, 1:]
    parts = fit_migration(
        levels,
        plain(axes, intensity=intensity, is_observed=True),
        plain({"direction": ["in"], "nationality": ["foreign"], **axes}, moves=arrivals).to_pandas(),
        plain({"direction": ["in", "out"], "year": YEARS[1:], "month": range(1, 13)}, moves=months),
        Resolved(
            base_year=2012, is_as_of=False, region="R", internal_model="regression", emigration_model="regression"
        ),
    )
    found = parts["findings"].to_pandas().query("finding == 'regression_explosive'").set_index("area_code")["given"]
    assert found.to_dict() == pytest.approx({"A": 1.2, "R": 1.02})
    used = parts["parameters"].to_pandas().query("parameter == 'is_used'").groupby("area_code")["value"].max()
    assert used.to_dict() == {"A": 0, "B": 1, "R": 0}


def test_emigration_differentials_move_halfway_to_one(tmp_path, build):
    moves = [move("A", "abroad", 2019, 40), move("B", "abroad", 2019, 120)]
    folder = write(tmp_path, migration=moves, **towns())
    rates = """select sum(emigration) / sum(population_start + population_end) from projection_components
        where year = 2022 and age_from = 30 and level != 'town' group by area_code order by area_code"""
    held, converged = (column(build(folder, emigration_convergence=share), rates) for share in (0, 0.5))
    assert converged[:2] / converged[2] == pytest.approx((held[:2] / held[2] + 1) / 2, rel=0.02)


def test_a_lag_of_one_or_more_is_explosive():
    assert is_explosive(np.array([0.99, 1, -1.2, np.nan])).tolist() == [False, True, True, False]
