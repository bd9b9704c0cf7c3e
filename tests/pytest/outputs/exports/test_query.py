import io

import pytest

from poboa.cli import main


@pytest.fixture
def query(small_result, capfd, monkeypatch):
    monkeypatch.chdir(small_result)

    def run(*arguments):
        status = main(["query", "--out", ".", *arguments])
        return status, *capfd.readouterr()

    return run


def test_a_table_shows_every_row_and_says_that_the_data_is_synthetic(query):
    status, table, note = query("select population from published_projection where scenario = 'central'")
    assert status == 0 and "synthetic" in note
    assert sum(line.strip("│ ").isdigit() for line in table.splitlines()) == 150


def test_csv_from_standard_input_finds_the_stages_and_holds_no_formula(query, monkeypatch):
    sql = (
        "select distinct name, net_migration, rate, null as gap from published_indicators, rates where area_code = 'G'"
    )
    monkeypatch.setattr("sys.stdin", io.StringIO(sql))
    assert query("-", "--format", "csv")[:2] == (0, "name,net_migration,rate,gap\n'@coast,-2,0.25,\n")


@pytest.mark.parametrize(
    ("sql", "part"),
    [
        ("show tables", "published_estimates"),
        ("describe published_estimates;", "reference_date"),
        ("pivot published_indicators on year using sum(population) group by level", "2002"),
    ],
)
def test_other_ways_of_reading(query, sql, part):
    status, table, error = query(sql)
    assert status == 0 and part in table, error


@pytest.mark.parametrize(
    "sql",
    [
        "delete from published_estimates",
        "create table mine as select 1; select 1",
        "copy (select 1) to 'poboa.duckdb' (format csv)",
        "copy (select 1) to 'new.csv'; select 1",
        "copy (pivot published_indicators on year using count(*)) to 'new.csv'",
        "attach 'new.duckdb' (read_write)",
        "",
    ],
)
def test_nothing_can_be_written(query, small_result, sql):
    before = {file: file.stat().st_mtime_ns for file in small_result.iterdir()}
    status, _, error = query(sql)
    assert status == 1 and "read-only" in error
    assert {file: file.stat().st_mtime_ns for file in small_result.iterdir()} == before


def test_a_mistaken_query_is_a_message(query):
    status, _, error = query("select populaton from published_estimates")
    assert status == 1 and "populaton" in error and '"population"' in error
