"""What users stored with format 1 still opens, and every table and column that they could query is still there."""

import lzma
from pathlib import Path

import duckdb
import numpy as np
import pytest
from worlds import one

import poboa
from poboa.cli import main

STORED = Path(__file__).parents[2] / "format_1"
COLUMNS = "select schema_name, table_name, column_name from duckdb_columns() where not internal"


@pytest.fixture(scope="module", params=["poboa", "poboa_8685378"])
def out(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("format_1")
    (folder / "poboa.duckdb").write_bytes(lzma.decompress((STORED / f"{request.param}.duckdb.xz").read_bytes()))
    return folder


def read(out, query):
    with duckdb.connect(out / "poboa.duckdb", read_only=True) as result:
        return result.sql(query).df()


def test_run_scenario_repeats_the_stored_projection_and_meets_a_target(out):
    keys = ["area_code", "year", "sex", "age_from"]
    stored = read(out, "from population_projection where scenario = 'central'").set_index(keys)["population"]
    again = poboa.run_scenario(out).set_index(keys)["population"]
    assert np.abs(again - stored).max(skipna=False) < 0.01
    rows = [{"measure": "immigration", "year": 2025, "value": 1000, "kind": "difference", "link": "step"}]
    gain = (poboa.run_scenario(out, rows).set_index(keys)["population"] - stored).groupby(keys[:2]).sum()
    assert gain.xs(2026, level="year").max() == pytest.approx(1000, rel=0.05)


def test_the_commands_read_it(out, capsys):
    assert main(["query", "--out", str(out), "select count(*) as n from published_indicators"]) == 0
    assert str(len(read(out, "from published_indicators"))) in capsys.readouterr().out
    assert main(["report", "--out", str(out)]) == 0
    assert '"bounds":' in (out / "report" / "index.html").read_text(encoding="utf-8")
    for file_format in ("csv", "parquet", "xlsx", "px", "jsonstat"):
        assert main(["export", "--out", str(out), "--format", file_format]) == 0
    assert main(["lineage", "--out", str(out), "indicators.population"]) == 0


def test_no_published_column_has_gone(out, galicia):
    stored, now = (set(read(each, COLUMNS).itertuples(index=False)) for each in (out, galicia))
    assert sorted(stored - now) == []


def test_its_input_and_its_calibration_build(build):
    session = build(STORED / "input", horizon=3, interval_calibration=STORED / "interval_calibration.csv")
    where = "age_group = 'total' and year = 2028 and level = (select level from areas where parent_code is null)"
    width, basis = one(session, f"select ln(upper / population), basis from projection_intervals where {where}")
    size = one(session, "select max(population) from indicators where year = 2025")
    assert (width, basis) == (
        pytest.approx(3**0.96493 * np.hypot(0.00911, 0.00473 * (size / 1e4) ** -0.5), rel=1e-4),
        "own",
    )
