import os
import shutil

import pytest

from poboa.outputs.report.writing import write_report
from poboa.runtime.result import open_result

CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def go_without(reason):
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(f"CI must run the browser tests, but {reason}", pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        go_without("there is no chromium on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        go_without("the package playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture
def visit(browser):
    """Opens a report from disk, offline. The test fails if the page errs, or asks for anything but itself."""
    contexts, faults = [], []

    def open_page(file, options="", **device):
        contexts.append(browser.new_context(offline=True, **{"locale": "en-GB", **device}))
        page = contexts[-1].new_page()
        own = (file.as_uri(), "data:", "blob:")
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(f"{file.as_uri()}#{options}")
        assert not faults
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture(scope="session")
def report(galicia, tmp_path_factory):
    """The default build's report, in a folder of its own."""
    out = tmp_path_factory.mktemp("report")
    (out / "poboa.duckdb").symlink_to(galicia / "poboa.duckdb")
    return write_report(out)


@pytest.fixture(scope="module")
def database(galicia):
    with open_result(galicia) as connection:
        yield connection


@pytest.fixture(scope="module")
def years(database):
    """The base year and the last."""
    return database.execute("select min(year), max(year) from published_projection").fetchall()[0]
