import os
from pathlib import Path

import pytest
from filelock import FileLock
from threadpoolctl import threadpool_limits

from poboa.errors import PoboaError
from poboa.runtime import run_build
from poboa.runtime.replay import Project

ROOT = Path(__file__).parents[2]
SLOW_FIXTURES = {"galicia", "spain", "first_build", "browser"}  # each starts dbt or Chromium


def pytest_make_parametrize_id(val, argname):
    """Bytes are left out of tests' names: packed files hold a timestamp, and every worker must see the same names."""
    return argname if isinstance(val, bytes) else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES & set(item.fixturenames) or {"shared", "project"} <= set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session", autouse=True)
def one_thread_for_matrices():
    """Most of the tests' time goes to replays, and each core already has a worker."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for the commands that tests start
    threadpool_limits(1)


@pytest.fixture(scope="session")
def shared():
    """The reference folder that tests marked `external` read in place."""
    folder = Path(os.environ.get("POBOA_SHARED", ROOT.parent / "shared"))
    if not (folder / "oracles").is_dir():
        pytest.skip(f"no reference folder at {folder}: set POBOA_SHARED")
    return folder.resolve()


def of_all_workers(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


def finished_build(name, data, tmp_path_factory):
    """Build once in a test run, whichever worker comes first, unless POBOA_TEST_BUILDS has that build ready."""
    ready = os.environ.get("POBOA_TEST_BUILDS")
    if ready and (Path(ready) / name / "poboa.duckdb").is_file():
        return (Path(ready) / name).resolve()
    out = of_all_workers(tmp_path_factory) / name
    failure = out.with_suffix(".failed")
    with FileLock(out.with_suffix(".lock")):
        if not (out / "poboa.duckdb").is_file() and not failure.is_file():
            try:
                run_build(data, out, {}, quiet=True)
            except PoboaError as error:
                failure.write_text(str(error), encoding="utf-8")
    if failure.is_file():
        pytest.fail(f"the {name} build failed: {failure.read_text(encoding='utf-8')}", pytrace=False)
    return out


@pytest.fixture(scope="session")
def galicia(tmp_path_factory):
    """The output folder of the default build. Shared by all tests: open it read-only."""
    return finished_build("galicia", ROOT / "data" / "galicia", tmp_path_factory)


@pytest.fixture(scope="session")
def spain(shared, tmp_path_factory):
    """The output folder of the Spain build, for tests marked `external`."""
    return finished_build("spain", shared / "data" / "spain", tmp_path_factory)


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    """The compiled project, to replay on small folders without starting dbt each time."""
    compiled = of_all_workers(tmp_path_factory) / "compiled"
    with FileLock(compiled.with_suffix(".lock")):
        if not compiled.is_dir():
            Project.compile(tmp_path_factory.mktemp("compiling")).scratch.rename(compiled)
    return Project(compiled / "manifest.json")


@pytest.fixture(scope="session")
def build(project):
    """Replay every model on a folder, insist that every data test passes, and return the connection."""

    def run(folder, **settings):
        session = project.run(folder, settings)
        assert project.failures(session) == {}
        return session

    return run
