"""DuckDB may spill only in a large build, or where the user sets a limit."""

import duckdb
import pytest

from poboa.runtime.memory import set_memory_limit


@pytest.mark.parametrize(
    ("areas", "chosen", "limit"),
    [(1000, "", None), (1001, "", "3.7 GiB"), (1001, "none", None), (5, "1GiB", "1.0 GiB")],
)
def test_the_limit_follows_the_size_unless_it_is_chosen(tmp_path, monkeypatch, areas, chosen, limit):
    monkeypatch.setenv("POBOA_MEMORY", chosen)
    with duckdb.connect(config={"temp_directory": ""}) as connection:
        settings = "select current_setting('memory_limit'), current_setting('temp_directory')"
        before = connection.sql(settings).fetchall()[0]
        set_memory_limit(connection, tmp_path)
        connection.execute(f"create table stg_areas as from range({areas})")
        set_memory_limit(connection, tmp_path)
        assert connection.sql(settings).fetchall()[0] == ((limit, str(tmp_path)) if limit else before)
