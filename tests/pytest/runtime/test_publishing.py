"""What a good build publishes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from poboa.errors import PoboaError
from poboa.runtime import run_build

pytestmark = pytest.mark.xdist_group("toy")

OLD_DUCKDB = Path(sys.prefix) / "duckdb-1.4"
AWKWARD = """it's "{{ 1 + 1 }}" {% raw %} \\ Muñiz 🙂 '); drop table x; --"""


def files_under(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def test_only_main_and_stages_are_published(first_build):
    toy, _ = first_build
    tables = {name for (name,) in toy.query("select schema_name || '.' || table_name from duckdb_tables()")}
    assert tables == {
        *("main.areas", "main.area_groups", "main.build_info", "main.indicators"),
        *("stages.seen", "stages.settings", "stages.sums", "stages.years", "stages.build_models"),
    }
    working = toy.out / "work" / "working.duckdb"
    kept = toy.query("select table_name from information_schema.tables where table_schema = 'work' order by 1", working)
    assert kept == [("input_files",), ("passed_nodes",), ("stg_overrides",), ("terms",)]
    assert toy.query("select count(*), max(people) from work.terms, work.input_files", working) == [(10, 1000)]
    assert toy.query("select count(*) from information_schema.views where table_catalog = 'poboa'") == [(0,)]


def test_a_moved_folder_serves_a_partial_build_from_its_own_files(toy):
    status, output = toy.run("dbt", "run", "--select", "input_files", PEOPLE=7)
    assert status == 0, output
    toy.out = toy.out.rename(toy.out.with_name("moved [1]"))
    status, output = toy.run("dbt", "run", "--select", "seen")
    assert status == 0, output
    both = "select seen.people, input_files.people from stages.seen, work.input_files"
    assert toy.query(both, toy.out / "work" / "working.duckdb") == [(7, 7)]


def test_descriptions_are_stored_as_comments(first_build):
    toy, _ = first_build
    assert toy.query("select comment from duckdb_tables() where table_name = 'indicators'") == [
        ('Toyland\'s "figures"',)
    ]
    assert toy.query("select comment from duckdb_columns() where column_name = 'population'") == [
        ("It's the número of people",)
    ]


def test_dbt_build_ends_with_headlines_and_the_place_of_the_result(first_build):
    toy, output = first_build
    ending = output.split("PASS nobody_is_negative")[1]
    assert "1,000 (2000)" in ending and "1,010 (2010)" in ending and "SYNTHETIC" in ending
    assert "1.500 (1999)" in ending, "a rate is that of the last year before the base"
    assert f"The result is in {toy.published}\n" in ending


@pytest.mark.skipif(not OLD_DUCKDB.is_dir(), reason="`make test` installs DuckDB 1.4 for this test")
def test_duckdb_1_4_reads_every_table(first_build):
    toy, _ = first_build
    script = """
import duckdb, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
for schema, table in connection.execute("select schema_name, table_name from duckdb_tables()").fetchall():
    connection.execute(f"from {schema}.{table}").fetchall()
print(duckdb.__version__[:3], connection.execute("select max(population) from indicators").fetchall()[0][0])
"""
    command = [sys.executable, "-c", script, toy.published]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(OLD_DUCKDB)}, text=True)
    assert output.split() == ["1.4", "1010.0"]


def test_a_build_replaces_a_result_that_is_open(toy):
    with duckdb.connect(toy.published, read_only=True) as reader:
        status, output = toy.run("poboa", "build", PEOPLE=2000)
        assert status == 0, output
        assert reader.execute("select people from stages.seen").fetchall() == [(1000,)]
    assert toy.query("select people from stages.seen") == [(2000,)]


def test_poboa_build_keeps_text_as_text_and_writes_only_under_out(toy, tmp_path):
    home = tmp_path / "home"
    data = home / """Ana's "datos" {{ 2 }} de Muñiz"""
    data.mkdir(parents=True)
    toy.out = tmp_path / """a saída d'Ana "{{ 3 }}" #1 [x] 5%"""
    before = files_under(toy.project) | files_under(home)
    status, output = toy.run(
        *(
            "poboa",
            "build",
            "--data",
            data.name,
            "--out",
            toy.out,
            "--set",
            f"controls={AWKWARD}",
            "--set",
            "edition=007",
        ),
        cwd=home,
        HOME=home,
        TMPDIR=home,
        PYTHONDONTWRITEBYTECODE="",
        POBOA_OUT=home / "overridden",
        DBT_TARGET="another project's",
    )
    assert status == 0, output
    [(overrides, seen_data, cwd)] = toy.query("select overrides, data, cwd from stages.seen")
    assert json.loads(overrides) == {"controls": AWKWARD, "edition": "007"}
    assert (Path(seen_data), Path(cwd)) == (data, home)
    assert files_under(toy.project) | files_under(home) == before
    assert "/12 indicators" in output, "progress is shown"
    assert "1,010 (2010)" in output and output.rstrip().endswith(str(toy.published))


def test_vars_keep_their_types_and_their_text(toy):
    text = json.dumps(AWKWARD, ensure_ascii=False)
    given = f"{{controls: {text}, scenarios: [1, 2.5], year_start: 2020-01-01, single_ages: true, base_year: }}"
    toy.succeed("dbt", "build", "--vars", given, "--target-path", toy.out / "target")
    [(overrides,)] = toy.query("select overrides from stages.seen")
    assert json.loads(overrides) == {
        "controls": AWKWARD,
        "scenarios": [1, 2.5],
        "year_start": "2020-01-01",
        "single_ages": True,
        "base_year": None,
    }


def test_large_sums_are_those_of_one_thread_bit_for_bit(toy):
    status, output = toy.run("dbt", "build", TERMS=2_000_000)
    assert status == 0, output
    [(sql,)] = toy.query("select compiled_sql from stages.build_models where model_name = 'sums'")
    in_order = {"threads": 1, "read_ahead_depth": 0}
    with duckdb.connect(toy.out / "work" / "working.duckdb", read_only=True, config=in_order) as connection:
        assert toy.query("from stages.sums") == connection.execute(sql).fetchall()


def test_the_working_database_serves_dbt_test_and_docs(toy):
    status, output = toy.run("dbt", "test")
    assert status == 0 and "PASS nobody_is_negative" in output, output
    status, output = toy.run("dbt", "docs", "generate")
    assert status == 0, output
    catalog = json.loads((toy.project / "target" / "catalog.json").read_text())
    assert "population" in catalog["nodes"]["model.poboa.indicators"]["columns"]
    manifest = json.loads((toy.project / "target" / "manifest.json").read_text())
    assert manifest["nodes"]["model.poboa.indicators"]["description"] == 'Toyland\'s "figures"'


def test_run_build_returns_the_file_or_raises_the_cause(toy, monkeypatch):
    monkeypatch.setenv("POBOA_PROJECT", str(toy.project))
    monkeypatch.setenv("PEOPLE", "-50")
    working = run_build(None, toy.out, {"controls": Path("a.csv")}, select="+indicators", quiet=True)
    assert toy.query("select people, overrides from stages.seen", working) == [(-50, '{"controls": "a.csv"}')]
    assert toy.query("select people from stages.seen") == [(1000,)]
    with pytest.raises(PoboaError, match=r"(?s)the data test nobody_is_negative .* failed on 4 rows.*population -51"):
        run_build(None, toy.out, {}, quiet=True)
    monkeypatch.setenv("PEOPLE", "50")
    assert run_build(None, toy.out, {}, quiet=True) == toy.published
    assert toy.query("select people from stages.seen") == [(50,)]
