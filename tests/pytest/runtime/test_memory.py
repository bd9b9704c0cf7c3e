"""DuckDB may spill only in a large build, or where the user sets a limit."""

import duckdb
import pytest

from poboa.runtime.engine import room_for_python, set_memory_limit


@pytest.mark.parametrize(
    ("areas", "chosen", "limit"),
    [(1000, "", None), (1001, "", "3.0 GiB"), (1001, "none", None), (5, "1GiB", "1.0 GiB")],
)
def test_the_limit_follows_the_size_unless_it_is_chosen(tmp_path, monkeypatch, areas, chosen, limit):
    monkeypatch.setenv("POBOA_MEMORY", chosen)
    with duckdb.connect(tmp_path / "w.duckdb", config={"temp_directory": ""}) as connection:
        settings = "select current_setting('memory_limit'), current_setting('temp_directory')"
        before = connection.sql(settings).fetchall()[0]
        set_memory_limit(connection)
        connection.execute(f"create table stg_areas as from range({areas})")
        set_memory_limit(connection)
        assert connection.sql(settings).fetchall()[0] == ((limit, str(tmp_path / "w.duckdb.tmp")) if limit else before)


@pytest.mark.parametrize(("chosen", "during", "after"), [("", "762.9 MiB", "3.0 GiB"), ("3GiB", "3.0 GiB", "3.0 GiB")])
def test_only_our_own_limit_makes_room_for_python_and_it_returns_after_a_failure(
    tmp_path, monkeypatch, chosen, during, after
):
    monkeypatch.setenv("POBOA_MEMORY", chosen)
    with duckdb.connect(tmp_path / "w.duckdb", config={"temp_directory": ""}) as connection:
        connection.execute("create table stg_areas as from range(1001)")
        limit = connection.sql("select current_setting('memory_limit')")
        set_memory_limit(connection)
        with pytest.raises(KeyError), room_for_python(connection):
            set_memory_limit(connection)  # as when another model starts meanwhile
            assert limit.fetchall() == [(during,)]
            raise KeyError
        assert limit.fetchall() == [(after,)]
