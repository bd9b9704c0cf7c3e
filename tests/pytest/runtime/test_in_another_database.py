"""The real project under a plain DuckDB profile: by itself, deferring to production, and as a package."""

import shutil
from pathlib import Path

import duckdb
import pytest
import yaml

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("plain profiles")]

INPUT = Path(__file__).parents[2] / "format_1" / "input"
PROJECTED = "select year, round(sum(population), 6) from {}.population_projection group by all order by all"


def profiles(**outputs):
    plain = {name: {"type": "duckdb", "threads": 2, **entries} for name, entries in outputs.items()}
    return yaml.safe_dump({"poboa": {"target": next(iter(outputs)), "outputs": plain}})


def test_a_plain_profile_builds_into_its_file_and_slim_ci_defers_to_it(checkout, tmp_path):
    production, ci = tmp_path / "production.duckdb", tmp_path / "ci.duckdb"
    attach = [{"path": str(production), "read_only": True}]
    project = (checkout.project / "dbt_project.yml").read_text()
    checkout.write(
        {
            "profiles.yml": profiles(production={"path": str(production)}, ci={"path": str(ci), "attach": attach}),
            "dbt_project.yml": project + "vars: {horizon: 3, our_own: 1}",
        }
    )
    where = ("--project-dir", "poboa", "--profiles-dir", "poboa")
    checkout.succeed("dbt", "build", *where, cwd=tmp_path, POBOA_DATA=INPUT)
    assert not checkout.out.exists() and not list(tmp_path.rglob("poboa.duckdb"))
    assert "unit_test.poboa." not in (checkout.project / "target" / "run_results.json").read_text()
    projected = checkout.query(PROJECTED.format("main"), production)
    assert [year for year, _ in projected] == [2025, 2026, 2027, 2028]

    shutil.copytree(checkout.project / "target", tmp_path / "state")
    with (checkout.project / "python_models/projection/projection.py").open("a") as model:
        model.write("# A change.\n")
    slim = ("--target", "ci", "--select", "state:modified+", "--defer", "--state", tmp_path / "state")
    checkout.succeed("dbt", "build", *slim, POBOA_DATA=INPUT)
    assert checkout.query(PROJECTED.format("main"), ci) == projected
    assert checkout.query("from information_schema.tables where table_name in ('accounts', 'settings')", ci) == []


HOST = {
    "packages.yml": "packages: [{local: ../poboa}]",
    "dbt_project.yml": """
name: office
profile: poboa
flags: {send_anonymous_usage_stats: false, require_ref_searches_node_package_before_root: true}
vars: {method: our own, poboa: {method: official, horizon: 2}}
""",
    "models/settings.sql": "select '{{ var('method') }}' as method",
    "models/outlook.sql": "select max(year) as year from {{ ref('poboa', 'indicators') }}",
    "models/registered.sql": "select count(*) as n from {{ source('poboa', 'areas') }}",
}


def test_a_package_reads_its_input_from_the_hosts_database_and_keeps_to_its_own_schemas(checkout, build, tmp_path):
    warehouse = tmp_path / "warehouse.duckdb"
    with duckdb.connect(warehouse) as connection:
        for file in INPUT.glob("*.csv"):
            connection.read_csv(str(file), all_varchar=True).create(file.stem)
        areas = connection.sql("from areas").fetchall()
    shutil.copy(INPUT / "dataset.yml", tmp_path)
    checkout.write({"profiles.yml": profiles(own={"path": str(warehouse)})})
    status, output = checkout.run("dbt", "build", "--select", "+areas", POBOA_DATA=warehouse)
    assert status == 1 and "where this target builds its results" in output, "by itself it would replace `areas`"

    checkout.project = tmp_path / "office"
    checkout.write(HOST | {"profiles.yml": profiles(own={"path": str(warehouse)})})
    checkout.succeed("dbt", "deps")
    checkout.succeed("dbt", "build", POBOA_DATA=warehouse)
    assert checkout.query("from areas", warehouse) == areas
    assert checkout.query("from settings, outlook, registered", warehouse) == [("our own", 2027, len(areas))]
    from_folder = build(INPUT, horizon=2).sql(PROJECTED.format("main")).fetchall()
    assert checkout.query(PROJECTED.format("main_poboa"), warehouse) == from_folder
    assert not checkout.out.exists()
