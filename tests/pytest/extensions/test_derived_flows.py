"""A stationary world stays stationary in single ages. Its town U has students, who come at 18 and leave at 22."""

from pathlib import Path

import pandas as pd
import pytest
from worlds import column, move, write

CAMPUS = Path(__file__).parents[2] / "cases" / "builds" / "campus_single_ages"
AGES = "case when age_from < 15 then 0 when age_from < 25 then 15 when age_from < 40 then 25 else 40 end"


def campus():
    names = ("population", "births", "deaths")
    areas = [("R", "R", "region", None), ("A", "A", "town", "R"), ("U", "U", "town", "R")]
    return {"areas": areas} | {name: pd.read_csv(CAMPUS / f"{name}.csv") for name in names}


def in_two_provinces():
    """Each province has a copy of both towns."""
    tables, areas = campus(), [("R", "R", "region", None)]
    for name in "12":
        areas += [(name, name, "province", "R"), *((town + name, town, "town", name) for town in "AU")]
    copies = {
        name: pd.concat([rows.assign(area_code=rows["area_code"] + each) for each in "12"])
        for name, rows in tables.items()
        if name != "areas"
    }
    return {"areas": areas} | copies


def with_total_moves():
    """The students, and a few others, are counted without their ages."""
    ends = [(pair, count) for town, count in (("U", 2300), ("A", 900)) for pair in ((town, "abroad"), ("abroad", town))]
    ends += [(("A", "U"), 300), (("U", "A"), 300)]
    return campus() | {"migration": [move(*pair, year, count) for pair, count in ends for year in range(2020, 2024)]}


@pytest.mark.parametrize(
    ("tables", "settings"),
    [
        (campus, {"method": "refined"}),
        (in_two_provinces, {}),
        (with_total_moves, {}),
    ],
    ids=["refined", "three_levels", "total_moves"],
)
def test_a_stationary_campus_town_keeps_its_ages(tmp_path, project, tables, settings):
    session = project.run(write(tmp_path, **tables()), {"horizon": 15, **settings}, ["population_projection"])
    first, last = (
        column(
            session,
            f"""select sum(population) from population_projection where level = 'town' and year = {year}
            group by area_code, {AGES} order by area_code, {AGES}""",
        )
        for year in (2024, 2039)
    )
    assert last == pytest.approx(first, rel=0.03)
