"""What a dbt team does with a project, each through the real `dbt` command, on the toy project."""

import json
import subprocess
import sys

import pytest
import yaml

pytestmark = pytest.mark.xdist_group("toy workflows")


def with_targets(toy, **targets):
    """Each target is the shipped one with some entries changed."""
    profiles = yaml.safe_load((toy.project / "profiles.yml").read_text())
    outputs = profiles["poboa"]["outputs"]
    outputs |= {name: outputs["local"] | changes for name, changes in targets.items()}
    toy.with_own_project({"profiles.yml": yaml.safe_dump(profiles)})


def test_a_target_writes_only_where_its_own_settings_say(toy, tmp_path):
    beside, own = toy.out / "work" / "dev.duckdb", tmp_path / "trial" / "work" / "working.duckdb"
    with_targets(toy, dev={"path": str(beside)}, trial={"path": str(own)}, mine={"schema": "mine"})
    production = toy.published.read_bytes(), toy.working.read_bytes()
    assert "publishes nothing" in toy.succeed("dbt", "build", "--target", "dev", PEOPLE=2)
    toy.succeed("dbt", "build", "--target", "trial", PEOPLE=3)
    assert (toy.published.read_bytes(), toy.working.read_bytes()) == production
    assert toy.query("select people from stages.seen", beside) == [(2,)]
    assert toy.query("select people from stages.seen", tmp_path / "trial" / "poboa.duckdb") == [(3,)]

    toy.succeed("dbt", "build", "--target", "mine", PEOPLE=4)
    assert toy.published.read_bytes() == production[0]
    both = "select mine.people, ours.people from mine_stages.seen as mine, stages.seen as ours"
    assert toy.query(both, toy.working) == [(4, 1000)]


def test_an_orchestrator_parses_and_then_selects_everything_from_another_folder(toy, tmp_path):
    target = tmp_path / "artifacts"
    where = ("--project-dir", toy.project, "--profiles-dir", toy.project, "--target-path", target)
    toy.succeed("dbt", "parse", *where)
    assert "model.poboa.indicators" in json.loads((target / "manifest.json").read_text())["nodes"]
    toy.succeed("dbt", "build", "--select", "fqn:*", *where, cwd=tmp_path, POBOA_OUT="out", PEOPLE=2000)
    assert toy.people == 2000
    results = json.loads((target / "run_results.json").read_text())["results"]
    assert {result["status"] for result in results} == {"success", "pass"}


def test_separate_commands_publish_when_the_last_has_passed(toy):
    toy.succeed("dbt", "seed")
    assert "nobody_is_negative" in toy.succeed("dbt", "run", "--vars", "horizon: 3", PEOPLE=2000)
    assert toy.people == 1000
    toy.succeed("dbt", "test")
    assert toy.people == 2000


def test_retry_finishes_the_job_with_the_first_commands_settings(toy):
    toy.with_own_project({})
    assert toy.run("dbt", "build", "--vars", "horizon: 3", ACT="refuse")[0] == 1
    assert toy.run("dbt", "retry", PEOPLE=2000, LEAST=5000)[0] == 1
    assert toy.people == 1000
    assert "input_files" not in toy.succeed("dbt", "retry"), "what has passed is not run again"
    assert toy.query("select people, overrides from stages.seen") == [(2000, '{"horizon": 3}')]
    assert toy.query("from stages.build_models where language = 'sql' and compiled_sql is null") == []


def test_a_table_built_on_an_earlier_parent_holds_the_result_back(toy):
    assert toy.run("dbt", "build", PEOPLE=2000, LEAST=5000)[0] == 1
    output = toy.succeed("dbt", "build", "--select", "input_files", "settings", "nobody_is_negative", PEOPLE=3000)
    assert "(indicators, seen)" in output and toy.people == 1000
    toy.succeed("dbt", "build", "--select", "seen+")
    assert toy.people == 3000


TEAM = {
    "models/marts/doubled.sql": "{{ config(materialized='view') }} select 2 * people as people from {{ ref('seen') }}",
    "models/marts/retired.sql": "select 1 as gone",
    "models/team/runs.sql": "{{ config(materialized='incremental', schema='team') }} from {{ ref('seen') }}",
    "snapshots/history.sql": """
        {% snapshot history %}
        {{ config(unique_key='id', strategy='check', check_cols=['people'], schema='archive') }}
        select 1 as id, people from {{ ref('seen') }}
        {% endsnapshot %}""",
    "python_models/marts/indexed.py": """
def model(dbt, session):
    dbt.config(schema='main', indexes=[{'columns': ['people']}])
    return dbt.ref('seen').select('people')""",
}


def test_a_teams_own_models_keep_their_history_and_are_published(toy):
    toy.with_own_project(TEAM)
    toy.succeed("dbt", "build")
    assert toy.query("from retired") == [(1,)]
    (toy.project / "models/marts/retired.sql").unlink()
    toy.succeed("poboa", "build", PEOPLE=2000)
    assert toy.query("select people from team.runs order by 1") == [(1000,), (2000,)]
    assert toy.query("select people, dbt_valid_to is null from archive.history order by 1") == [(1000, 0), (2000, 1)]
    assert toy.query("select people from doubled") == [(4000,)]
    assert toy.query("select table_name from duckdb_indexes()") == [("indexed",)]
    assert toy.query("from duckdb_tables() where table_name = 'retired'") == []
    assert toy.query("from retired", toy.working) == [(1,)], "it is not ours to delete"


def test_vars_come_from_the_project_and_the_command_line_and_others_are_left_alone(toy):
    project = (toy.project / "dbt_project.yml").read_text()
    own = """
vars:
  horizon: 3
  method: official
  anchor_years: 2
  region: north
  colour: red
  poboa: {method: refined, base_year: "{{ env_var('YEAR') }}"}
"""
    toy.with_own_project({"dbt_project.yml": project + own})
    toy.succeed("dbt", "build", "--vars", "{anchor_years: 4, token: hush, poboa: {brass_years: 5}}", YEAR=2020)
    [(overrides,)] = toy.query("select overrides from stages.seen")
    expected = {"horizon": 3, "method": "refined", "base_year": "2020", "anchor_years": 4, "brass_years": 5}
    assert json.loads(overrides) == expected
    assert toy.query("from stages.build_models where compiled_sql like '%hush%'") == []

    toy.write({"dbt_project.yml": project + "vars: {horizn: 3}"})
    status, output = toy.run("dbt", "build", "--vars", "methdo: refined")
    assert status == 1 and "Traceback" not in output, output
    assert "Did you mean 'horizon'?" in output and "Did you mean 'method'?" in output


HOST = """
import subprocess, sys, tempfile
import threadpoolctl, numpy
from dbt.cli.main import dbtRunner

def state():
    return tempfile.gettempdir(), threadpoolctl.threadpool_info()[0]["num_threads"]

before = state()
for command in (["build"], ["compile"], ["build"]):
    assert dbtRunner().invoke(command).success
    subprocess.run([sys.executable, "-c", "import duckdb, sys; duckdb.connect(sys.argv[1])", sys.argv[1]], check=True)
assert state() == before
"""


def test_dbt_runner_leaves_its_host_as_it_was(toy, monkeypatch):
    for name, value in {"POBOA_OUT": toy.out, "PEOPLE": 2000, "OPENBLAS_NUM_THREADS": 2}.items():
        monkeypatch.setenv(name, str(value))
    done = subprocess.run([sys.executable, "-c", HOST, toy.working], cwd=toy.project, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert toy.people == 2000
