"""A tiny dbt project with the real configuration and runtime macros, so that failures can be staged in seconds."""

import os
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pytest

ROOT = Path(__file__).parents[3]
REAL_FILES = (
    "dbt_project.yml",
    "profiles.yml",
    "models/staging/stg_overrides.sql",
    "python_models/staging/_staging.yml",
)

# Environment variables choose what `input_files` does, which spares dbt a new parse for each case.
SOURCE = """
import json, os, pathlib, resource, time

import pandas as pd

from poboa.errors import PoboaError
from poboa.inputs.staging.dbt_vars import overrides_of
from poboa.runtime.environment import data_folder


def model(dbt, session):
    dbt.config(materialized="parts")
    overrides = overrides_of(dbt.ref("stg_overrides"))
    overrides = json.dumps(overrides, default=str)
    act = os.environ.get("ACT")
    if act == "refuse":
        raise PoboaError("births.csv, row 7: the count is -3")
    if act == "crash":
        raise KeyError("a bug")
    if act == "fill":  # From here on no file can grow past this size, as on a full disk.
        resource.setrlimit(resource.RLIMIT_FSIZE, (int(os.environ["ROOM"]),) * 2)
    if act == "wait":
        gate = pathlib.Path(os.environ["GATE"])
        gate.touch()
        while gate.exists():
            time.sleep(0.05)
    people = float(os.environ.get("PEOPLE", 1000))
    return pd.DataFrame(
        {"people": [people], "overrides": [overrides], "data": [str(data_folder())], "cwd": [os.getcwd()]}
    )
"""
TOY_FILES = {
    "python_models/staging/input_files.py": SOURCE,
    "models/rates/settings.sql": "select overrides from {{ ref('input_files') }}",
    "seeds/years.csv": "scenario,year\nobserved,1999\nobserved,2000\nobserved,2001\ncentral,2010\n",
    "models/rates/seen.sql": "select * from {{ ref('input_files') }}",
    "models/rates/sums.sql": "select i % 7 as k, sum(sin(i) * 1e9 / (i + 1)) as x from {{ ref('terms') }} group by 1",
    "models/staging/terms.sql": "select i from range({{ env_var('TERMS', 10) }}) as t (i)",
    "models/marts/areas.sql": "select 'T' as area_code, 'Toyland' as name, null::text as parent_code",
    "models/marts/area_groups.sql": "select 'G' as group_code, 'Coast' as name",
    "models/marts/build_info.sql": """
        from (values ('setting', 'base_year', '2000'), ('dataset', 'synthetic', 'true'), ('dataset', 'region', 'T'))
        as t (section, key, value)""",
    "models/marts/indicators.sql": """
        select scenario, 'T' as area_code, year, people + year - 2000 as population, 1.5 as total_fertility_rate,
            80.0 as life_expectancy_male, 85.0 as life_expectancy_female, 44.0 as mean_age
        from {{ ref('seen') }}, {{ ref('years') }}""",
    "models/marts/marts.yml": """
models:
  - name: indicators
    description: Toyland's "figures"
    columns: [{name: population, description: It's the número of people}]
""",
    "tests/data/nobody_is_negative.sql": """
        select * from {{ ref('indicators') }} where population < {{ env_var('LEAST', 0) }}""",
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def hear_interrupts():
    """A shell's background job ignores SIGINT, and so would every process that it starts."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@dataclass
class Toy:
    project: Path
    out: Path

    @property
    def published(self):
        return self.out / "poboa.duckdb"

    @property
    def working(self):
        return self.out / "work" / "working.duckdb"

    @property
    def people(self):
        return self.query("select people from stages.seen")[0][0]

    def write(self, files):
        write(self.project, files)

    def with_own_project(self, files):
        """Go on in a copy of the project, with these files added or replaced."""
        self.project = Path(
            shutil.copytree(self.project, self.out.parent / "own", ignore=shutil.ignore_patterns("target"))
        )
        write(self.project, files)

    def succeed(self, *arguments, **options):
        status, output = self.run(*arguments, **options)
        assert status == 0, output
        return output

    def start(self, command, *arguments, cwd=None, **variables):
        """Start `poboa` from a folder of the user's, or `dbt` at the project's root."""
        environment = {key: value for key, value in os.environ.items() if not key.startswith("POBOA_")}
        environment |= {"POBOA_PROJECT": str(self.project), "POBOA_OUT": str(self.out)}
        return subprocess.Popen(
            [Path(sys.executable).with_name(command), *map(str, arguments)],
            cwd=cwd or (self.project if command == "dbt" else self.out.parent),
            env=environment | {key: str(value) for key, value in variables.items()},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            preexec_fn=hear_interrupts,
        )

    def run(self, *arguments, **options):
        process = self.start(*arguments, **options)
        output = process.communicate()[0]
        return process.returncode, output

    def query(self, sql, file=None):
        with duckdb.connect(file or self.published, read_only=True) as connection:
            return connection.execute(sql).fetchall()


@pytest.fixture(scope="session")
def toy_project(tmp_path_factory):
    project = tmp_path_factory.mktemp("toy") / "the project's {root}"
    shutil.copytree(ROOT / "macros/runtime", project / "macros/runtime")
    write(project, TOY_FILES | {name: (ROOT / name).read_text() for name in REAL_FILES})
    return project


@pytest.fixture(scope="session")
def first_build(toy_project, tmp_path_factory):
    """A plain `dbt build` into a folder that did not exist, and what it printed. Not to be changed."""
    toy = Toy(toy_project, tmp_path_factory.mktemp("first") / "new" / "out")
    status, output = toy.run("dbt", "build")
    assert status == 0, output
    return toy, output


@pytest.fixture
def checkout(tmp_path):
    """The real project in place of the toy. It is a copy, so that a test may change it."""
    project = tmp_path / "poboa"
    for folder in ("macros", "models", "python_models", "seeds", "tests/data"):
        shutil.copytree(ROOT / folder, project / folder)
    for file in ROOT.glob("*.yml"):
        shutil.copy(file, project)
    return Toy(project, tmp_path / "out")


@pytest.fixture
def toy(first_build, tmp_path):
    """An output folder that already holds a result of 1,000 people."""
    built, _ = first_build
    return Toy(built.project, Path(shutil.copytree(built.out, tmp_path / "out")))
