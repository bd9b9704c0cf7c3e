"""The tutorial's commands, run as a reader would run them, print what it shows. Its backtest's page is then read."""

import os
import re
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from report_pages import PHONE, go

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("tutorial")]

TUTORIAL = (Path(__file__).parents[3] / "docs" / "tutorial.md").read_text(encoding="utf-8")
STEPS = re.findall(r"```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?", TUTORIAL, re.DOTALL)


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The reader's folder, and what each step printed."""
    folder, printed = tmp_path_factory.mktemp("tutorial"), []
    variables = {name: value for name, value in os.environ.items() if not name.startswith("POBOA_")}
    variables |= {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}", "PYTHONUTF8": "1"}
    for commands, _ in STEPS:
        done = subprocess.run(
            ["bash", "-ec", commands], cwd=folder, env=variables, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        printed.append(done.stdout)
    return folder, printed


def test_each_step_prints_what_the_tutorial_shows(followed):
    assert sum(bool(shown) for _, shown in STEPS) >= 6
    for (_, shown), printed in zip(STEPS, followed[1], strict=True):
        assert [line for line in shown.splitlines() if line not in printed] == [], printed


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
