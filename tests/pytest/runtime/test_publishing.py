"""What a good build publishes."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest

from poboa.errors import PoboaError
from poboa.runtime import run_build
from poboa.runtime.publishing import Model, publish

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
        *("stages.seen", "stages.sums", "stages.years", "stages.build_models"),
    }
    working = toy.out / "work" / "working.duckdb"
    kept = toy.query("select table_name from information_schema.tables where table_schema = 'work' order by 1", working)
    assert kept == [("source",), ("stg_overrides",), ("terms",)]
    assert toy.query("select count(*), max(people) from work.terms, work.source", working) == [(10, 1000)]
    assert toy.query("select count(*) from information_schema.views where table_catalog = 'poboa'") == [(0,)]


def test_a_users_own_models_are_published_as_tables_with_what_they_ask_for(toy, tmp_path):
    toy.project = Path(shutil.copytree(toy.project, tmp_path / "own", ignore=shutil.ignore_patterns("target")))
    (toy.project / "models/marts/doubled.sql").write_text(
        "{{ config(materialized='view') }} select 2 * people as people from {{ ref('source') }}"
    )
    (toy.project / "models/marts/aside.sql").write_text("{{ config(schema='private') }} select 1 as secret")
    (toy.project / "python_models/marts/indexed.py").write_text(
        "def model(dbt, session):\n"
        "    dbt.config(schema='main', indexes=[{'columns': ['people']}])\n"
        "    return dbt.ref('seen').select('people')\n"
    )
    status, output = toy.run("dbt", "build")
    assert status == 0, output
    tables = {name for (name,) in toy.query("select table_name from duckdb_tables()")}
    assert {"doubled", "indexed"} <= tables and "aside" not in tables
    assert toy.query("select people from doubled") == [(2000,)]
    assert toy.query("select table_name from duckdb_indexes()") == [("indexed",)]


def test_a_working_file_that_cannot_be_read_as_a_file_is_copied_by_table(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(shutil, "copyfile", refuse)
    (tmp_path / "work" / "scratch").mkdir(parents=True)
    with duckdb.connect(tmp_path / "work" / "working.duckdb") as connection:
        connection.execute(
            "create schema work; create table work.bulky as select 1 as a; create table kept as select 2 as b"
        )
        publish(connection, tmp_path, [Model("kept", "main", "kept.sql", "sql", [], "", "", {})])
    with duckdb.connect(tmp_path / "poboa.duckdb", read_only=True) as result:
        assert result.sql("select table_name from duckdb_tables() order by 1").fetchall() == [
            ("build_models",),
            ("kept",),
        ]
        assert result.sql("from kept").fetchall() == [(2,)]


def test_a_moved_folder_serves_a_partial_build_from_its_own_files(toy):
    status, output = toy.run("dbt", "run", "--select", "source", PEOPLE=7)
    assert status == 0, output
    toy.out = toy.out.rename(toy.out.with_name("moved [1]"))
    status, output = toy.run("dbt", "run", "--select", "seen")
    assert status == 0, output
    both = "select seen.people, source.people from stages.seen, work.source"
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
    ending = output.split("Done. PASS")[1]
    assert "1,000 (2000)" in ending and "1,010 (2010)" in ending and "SYNTHETIC" in ending
    assert "1.500 (1999)" in ending, "a rate is that of the last year before the base"
    assert ending.rstrip().endswith(str(toy.published))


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
        *("poboa", "build", "--data", data.name, "--out", toy.out, "--set", f"name={AWKWARD}", "--set", "code=007"),
        cwd=home,
        HOME=home,
        TMPDIR=home,
        PYTHONDONTWRITEBYTECODE="",
        POBOA_OUT=home / "overridden",
        DBT_TARGET="another project's",
    )
    assert status == 0, output
    [(overrides, seen_data, cwd)] = toy.query("select overrides, data, cwd from stages.seen")
    assert json.loads(overrides) == {"name": AWKWARD, "code": "007"}
    assert (Path(seen_data), Path(cwd)) == (data, home)
    assert files_under(toy.project) | files_under(home) == before
    assert "/11 indicators" in output, "progress is shown"
    assert "1,010 (2010)" in output and output.rstrip().endswith(str(toy.published))


def test_vars_keep_their_types_and_their_text(toy):
    given = (
        f"{{name: {json.dumps(AWKWARD, ensure_ascii=False)}, years: [1, 2.5], when: 2020-01-01, held: true, no_one: }}"
    )
    status, output = toy.run("dbt", "build", "--vars", given, "--target-path", toy.out / "target")
    assert status == 0, output
    [(overrides,)] = toy.query("select overrides from stages.seen")
    assert json.loads(overrides) == {
        "name": AWKWARD,
        "years": [1, 2.5],
        "when": "2020-01-01",
        "held": True,
        "no_one": None,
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
    with pytest.raises(PoboaError, match=r"the data test nobody_is_negative .* failed on 4 rows"):
        run_build(None, toy.out, {}, quiet=True)
    monkeypatch.setenv("PEOPLE", "50")
    assert run_build(None, toy.out, {}, quiet=True) == toy.published
    assert toy.query("select people from stages.seen") == [(50,)]


def test_the_longest_chain_of_models_is_started_first(toy):
    """dbt's own order would take `sums` before `seen`, which lies deeper but has more waiting for it."""
    status, output = toy.run("dbt", "build", "--threads", "1")
    started = re.findall(r"START .*? (?:\w+\.)?(\w+) \.\.", output)
    assert status == 0 and started.index("seen") < started.index("sums"), output
