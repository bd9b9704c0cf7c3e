"""From simulated people, written as the four kinds of record, through `poboa import` and a build, to the truth."""

import numpy as np
import pandas as pd
import pytest
from worlds import column, lowest_estimates, one

from poboa.cli import main
from poboa.evaluation.synthetic.records import RecordWriter
from poboa.synthetic import Scenario, simulate

pytestmark = pytest.mark.slow

MASKED_UP_TO = 400


@pytest.fixture(scope="module")
def world():
    """Two provinces of two districts of two municipalities. Two have so few people that a year passes with no death."""
    return simulate(Scenario(seed=5, areas=(2, 2, 2), people=6000, years=2))


def imported(writer, tmp_path):
    folder = tmp_path / "folder"
    for table, files in writer.write(folder, tmp_path / "records").items():
        assert main(["import", *map(str, files), "--as", table, "--data", str(folder)]) == 0
    return folder


def estimates(session, where):
    query = f"select population from population_estimates where month(reference_date) = 1 and {where}"
    return column(session, query + " order by reference_date, area_code, sex desc, age")


def test_unmasked_records_give_every_municipality_exactly(world, tmp_path, build):
    session = build(imported(RecordWriter(world), tmp_path), method="refined", horizon=1)
    assert np.abs(lowest_estimates(session, world) - world.january).max() < 1e-6
    assert one(session, "select max(abs(adjustment)) from estimate_components") < 1e-6


def test_masked_records_give_the_provinces_exactly(world, tmp_path, build):
    is_named = world.january.sum(axis=(2, 3)) > MASKED_UP_TO
    assert is_named[0].reshape(2, 4).any(axis=1).all() and not is_named[0].reshape(2, 4).all(axis=1).any()
    folder = imported(RecordWriter(world, MASKED_UP_TO), tmp_path)
    session = build(folder, method="refined", horizon=1)
    provinces = world.january.reshape(3, 2, 4, 2, 101).sum(axis=2)
    assert np.abs(estimates(session, "level = 'province'") - provinces.ravel()).max() < 1e-6
    assert one(session, "select max(abs(adjustment)) from estimate_components where level = 'province'") < 1e-6
    register = pd.read_csv(folder / "population.csv", dtype={"area_code": str})
    named = register[register["area_code"].str.len() == 5]
    named = named.sort_values(["area_code", "sex", "age_from"], ascending=[True, False, True])
    assert named["count"].tolist() == world.january[0][is_named[0]].ravel().tolist()
