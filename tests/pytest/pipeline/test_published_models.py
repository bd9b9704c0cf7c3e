"""What the dbt project declares about the tables that analysts read."""

import re
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[3]


def test_every_table_of_main_is_public_with_a_contract_and_a_key_test(project):
    marts = [node for node in project.nodes.values() if node["resource_type"] == "model" and node["schema"] == "main"]
    assert len(marts) > 20
    for node in marts:
        assert node["config"]["contract"]["enforced"] and node["access"] == "public", node["name"]
        assert f"{node['name']}_key_is_unique" in project.tests


def test_the_reports_exposure_names_the_tables_that_it_reads():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "src" / "poboa" / "outputs" / "report").glob("*.py"))
    read = {"build_info", *re.findall(r"\b(?:main|stages)\.(\w+)", source)}
    [report] = yaml.safe_load((ROOT / "models" / "marts" / "_exposures.yml").read_text("utf-8"))["exposures"]
    assert set(report["depends_on"]) == {f"ref('{table}')" for table in read}
