"""The tutorial's commands, run from an installed wheel, print what it shows. Its backtest's page is then read."""

import os
import re
from pathlib import Path

import duckdb
import pytest
from installing import install_wheel, run
from report_pages import PHONE, go

from poboa.runtime.quoting import literal

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tutorial")]

TUTORIAL = (Path(__file__).parents[4] / "docs" / "tutorial.md").read_text(encoding="utf-8")
STEPS = re.findall(r"```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?", TUTORIAL, re.DOTALL)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The command of a wheel, the folder of its packages, and the files in that."""
    poboa, packages = install_wheel(tmp_path_factory.mktemp("wheel"))
    return poboa, packages, set(packages.rglob("*"))


@pytest.fixture(scope="module")
def followed(installed, tmp_path_factory):
    """The reader's folder, and what each step printed."""
    folder, path = tmp_path_factory.mktemp("tutorial"), f"{installed[0].parent}{os.pathsep}{os.environ['PATH']}"
    return folder, [run("bash", "-ec", commands, cwd=folder, PATH=path, PYTHONUTF8="1") for commands, _ in STEPS]


def test_each_step_prints_what_the_tutorial_shows(followed):
    assert sum(bool(shown) for _, shown in STEPS) >= 6
    for (_, shown), printed in zip(STEPS, followed[1], strict=True):
        assert [line for line in shown.splitlines() if line not in printed] == [], printed


def test_a_wheel_builds_the_checkouts_tables_bit_for_bit(installed, followed, galicia):
    (poboa, packages, files), (folder, _) = installed, followed
    assert set(packages.rglob("*")) == files
    assert "population.csv" in run(poboa, "lineage", "population_estimates.population", cwd=folder)
    with duckdb.connect() as connection:
        for name, out in (("one", folder / "output"), ("other", galicia)):
            connection.execute(f"attach {literal(str(out / 'poboa.duckdb'))} as {name} (read_only)")
        tables = connection.sql("select distinct schema_name || '.' || table_name from duckdb_tables()").fetchall()
        assert len(tables) > 50
        for (table,) in tables:
            rows = f"select list(hash(t) order by rowid) from {{}}.{table} as t"
            is_same = f"select ({rows.format('one')}) is not distinct from ({rows.format('other')})"
            assert connection.sql(is_same).fetchall() == [(True,)], table


def test_the_backtests_page_shows_its_errors_and_a_map(followed, visit):
    out = followed[0] / "output"
    page = visit(out / "backtest.html", "level=concello&launch=2018&horizon=5&method=official")
    with duckdb.connect(out / "backtest.duckdb", read_only=True) as result:
        [(mape,)] = result.sql(
            "select mape from backtest_summary where level = 'concello' and method = 'official' and frame = 'outright' "
            "and launch_year = 2018 and horizon = 5 and age_group = 'total' and size_class = 'all'"
        ).fetchall()
    row = page.locator("#panel tr", has_text="Official").inner_text()
    assert float(re.search(r"([\d.]+)%", row)[1]) == pytest.approx(mape, abs=0.006)
    assert page.locator("#map .areas path").count() == 313
    assert page.locator("#panel svg[role=img]").count() == 2


@pytest.mark.parametrize("language", ["en", "es", "gl"])
def test_the_backtests_page_fits_a_phone_at_every_level(followed, visit, language):
    page = visit(followed[0] / "output" / "backtest.html", **PHONE)
    for level in ("concello", "comarca", "province", "region"):
        go(page, f"lang={language}&level={level}&frame=given_parent")
        markup = page.inner_html("main")
        assert not [word for word in ("undefined", "NaN", "null", "[object") if word in markup], level
        assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], level
