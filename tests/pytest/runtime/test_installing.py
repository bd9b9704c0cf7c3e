"""An installed package runs the default job outside the checkout, and gives the checkout's tables bit for bit."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import duckdb
import pytest

from poboa.runtime.quoting import literal

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[3]


def run(*command, cwd):
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("POBOA_", "PYTHONPATH"))}
    process = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def install(folder, *arguments):
    """A new environment with the package in it. Returns its `poboa` command."""
    venv.create(folder / "env", symlinks=True)
    scripts = folder / "env" / "bin"
    run(sys.executable, "-m", "pip", "--python", scripts / "python", "install", "--quiet", *arguments, cwd=folder)
    return scripts / "poboa"


def differing_tables(one, other):
    with duckdb.connect() as connection:
        for name, out in (("one", one), ("other", other)):
            connection.execute(f"attach {literal(str(out / 'poboa.duckdb'))} as {name} (read_only)")
        tables = connection.execute("select distinct schema_name || '.' || table_name from duckdb_tables()").fetchall()
        return [
            table
            for (table,) in tables
            if not connection.execute(
                f"select (select list(hash(t) order by rowid) from one.{table} as t) "
                f"is not distinct from (select list(hash(t) order by rowid) from other.{table} as t)"
            ).fetchall()[0][0]
        ]


def test_a_wheel_builds_the_same_tables_as_the_checkout(galicia, tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT, cwd=tmp_path)
    poboa = install(tmp_path, "--no-deps", "--no-index", *tmp_path.glob("*.whl"))
    # The dependencies are borrowed from this environment, which spares the network. Its own poboa is not.
    [packages] = (tmp_path / "env").glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    installed = set(packages.rglob("*"))

    assert "2,714,741" in run(poboa, "build", cwd=tmp_path)
    assert set(packages.rglob("*")) == installed
    assert differing_tables(tmp_path / "output", galicia) == []
    assert "population.csv" in run(poboa, "lineage", "population_estimates.population", cwd=tmp_path)


@pytest.mark.skipif(not os.environ.get("CI"), reason="downloads every dependency: set CI=true to run it")
def test_a_git_url_brings_all_that_the_commands_need(tmp_path):
    poboa = install(tmp_path, "--constraint", ROOT / "requirements.txt", f"git+{ROOT.as_uri()}")
    assert "2,714,741" in run(poboa, "build", cwd=tmp_path)
    run(poboa, "report", cwd=tmp_path)
    run(poboa, "export", "--table", "published_indicators", cwd=tmp_path)
    assert (tmp_path / "output" / "report" / "index.html").is_file()
    assert (tmp_path / "output" / "exports" / "published_indicators.xlsx").is_file()
