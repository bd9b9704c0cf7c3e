"""What `poboa export` writes imports back to the same numbers."""

import duckdb
import pandas as pd
import pytest

from poboa.inputs import read_folder
from poboa.outputs.exports import workbook
from poboa.outputs.exports.files import WRITERS, export

AREAS = 'Z,Isle,region,|007,=Cove,town,Z|08,"Ría; ""d\'Ares""",town,Z|S-9,Isle,town,Z'
RESULT = """
create table build_info as from (values
    ('dataset', 'name', 'Isle'), ('dataset', 'synthetic', 'true'), ('dataset', 'credits', 'Fonte: IGE, www.ige.gal'),
    ('setting', 'edition', 'current'), ('setting', 'method', 'official'), ('setting', 'base_year', '2001')
) as t (section, key, value);
create temporary table cells as from (values
    ('Z', 'Isle', 'region', 6), ('007', '=Cove', 'town', 1), ('08', 'Ría; "d''Ares"', 'town', 2),
    ('S-9', 'Isle', 'town', 3), ('G', 'Coast', 'district', 3)
) as t (area_code, name, level, weight),
    (values ('M', 0), ('F', 7)) as s (sex, extra), (values (0, 0), (1, 84), (85, null)) as a (age_from, age_to);
create table published_estimates as
select area_code, name, level, reference_date, sex, age_from, age_to,
    weight * (1000 + age_from + extra + step) as population,
    if(step = 2 or (step = 1 and area_code = '08'), 'provisional', 'definitive') as status
from cells, (values (date '2000-01-01', 0), (date '2000-07-01', 1), (date '2001-01-01', 2)) as d (reference_date, step)
where step > 0 or level = 'region';
create table published_projection as
select scenario, area_code, name, level, year, sex, age_from, age_to, weight * (year + extra) * factor as population
from cells, range(2001, 2003) as y (year), (values ('central', 1), ('low', 0)) as s (scenario, factor);
"""
KEY = ["area_code", "sex", "age_from"]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    out = tmp_path_factory.mktemp("result")
    with duckdb.connect(out / "poboa.duckdb") as connection:
        connection.execute(RESULT)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workbook, "SHEET_ROWS", 24)  # So that the figures go on to a second sheet.
        list(export(out, out, list(WRITERS)))
    return out


def imported(importer, file, table):
    importer.areas(AREAS)
    importer.has(area_groups="group_code,name,kind,area_code|G,Coast,district,007|G,Coast,district,08")
    if table != "population":
        importer.has(population="area_code,date,count|08,2001-01-01,20000")
    importer.run(file.read_bytes(), table, file.name)
    return read_folder(importer.folder).tables[table]


def same(found, expected, columns):
    pd.testing.assert_frame_equal(
        *(
            each[columns].astype({"age_to": float}).sort_values(columns, ignore_index=True)
            for each in (found, expected)
        ),
        check_dtype=False,
    )
    return len(found)


@pytest.mark.parametrize("suffix", [suffix for suffix, _ in WRITERS.values()])
def test_estimates_come_back_with_their_status(importer, exported, suffix):
    found = imported(importer, exported / f"published_estimates{suffix}", "population")
    expected = pd.read_parquet(exported / "published_estimates.parquet").rename(columns={"population": "count"})
    expected["date"] = pd.to_datetime(expected["reference_date"])
    assert same(found, expected, [*KEY, "age_to", "date", "status", "count"]) == 66


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".px"])
def test_the_central_projection_comes_back_as_controls(importer, exported, suffix):
    found = imported(importer, exported / f"published_projection{suffix}", "controls")
    expected = pd.read_parquet(exported / "published_projection.parquet").rename(columns={"population": "count"})
    assert same(found, expected[expected["scenario"] == "central"], [*KEY, "age_to", "year", "count"]) == 60
