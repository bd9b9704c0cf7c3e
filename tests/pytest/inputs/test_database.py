"""A DuckDB database gives the same tables and the same messages as a folder."""

import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from poboa.cli import main
from poboa.inputs import InputError, read_folder

INPUT = Path(__file__).parents[2] / "format_1" / "input"


def database(folder, changes="", name="office.duckdb", source=INPUT):
    """With the types that DuckDB guesses: dates, integers and so on."""
    with duckdb.connect(folder / name) as connection:
        for file in source.glob("*.csv"):
            connection.read_csv(str(file)).create(file.stem)
        connection.execute(changes)
    return folder / name


def problems(data):
    with pytest.raises(InputError) as failure:
        read_folder(data)
    return [str(problem) for problem in failure.value.problems]


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ("create table invoices as select 1", "office.duckdb"),
        ("alter table births rename to raw; create view Births as from memory.main.raw", "memory.db"),
        ("alter table deaths alter count type decimal(12, 2)", """Ana's "data".v2"""),
    ],
)
def test_the_tables_are_those_of_the_folder(tmp_path, changes, name):
    shutil.copy(INPUT / "dataset.yml", tmp_path)
    read, expected = read_folder(database(tmp_path, changes, name)), read_folder(INPUT)
    assert read.description == expected.description
    assert set(read.hashes) == {name.removesuffix(".csv") for name in expected.hashes}
    for table, rows in expected.tables.items():
        pd.testing.assert_frame_equal(read.tables[table].drop(columns="file"), rows.drop(columns="file"))


def test_a_bad_row_has_the_same_message(tmp_path):
    folder = shutil.copytree(INPUT, tmp_path / "folder")
    births = pd.read_csv(folder / "births.csv", dtype=str)
    births.loc[3, "count"], births.loc[5, "area_code"] = "-3", "nowhere"
    births.to_csv(folder / "births.csv", index=False)
    expected = [problem.replace("births.csv", "births") for problem in problems(folder)]
    assert len(expected) == 2 and problems(database(tmp_path, source=folder)) == expected


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ("drop table population", "population: is missing"),
        ("alter table births rename to birhts", "birhts: looks meant for the table births"),
        ("alter table births rename to raw; create view births as from raw; drop table raw", "births: cannot be read"),
        ('create table net_migration (n int); create table "net migration" (n int)', "second table"),
    ],
)
def test_a_missing_or_broken_table_is_named(tmp_path, changes, cause):
    assert any(cause in problem for problem in problems(database(tmp_path, changes)))


def test_another_schema_can_be_named(tmp_path, monkeypatch, capsys):
    moves = (f"create table raw.{f.stem} as from {f.stem}; drop table {f.stem};" for f in INPUT.glob("*.csv"))
    file = database(tmp_path, "create schema raw;" + "".join(moves))
    assert "POBOA_DATA_SCHEMA" in problems(file)[0]
    monkeypatch.setenv("POBOA_DATA_SCHEMA", "raw")
    assert main(["check", "--data", str(file)]) == 0
    assert "No problems found" in capsys.readouterr().out


@pytest.mark.parametrize("kept", [0, 10, 5000])
def test_a_file_that_is_no_database_is_refused(tmp_path, kept):
    file = database(tmp_path)
    file.write_bytes(file.read_bytes()[:kept])
    assert "cannot be opened as a DuckDB database" in problems(file)[0]
    assert "the folder that holds the tables" in problems(INPUT / "areas.csv")[0]
