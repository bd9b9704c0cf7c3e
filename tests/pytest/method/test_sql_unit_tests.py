"""The dbt unit tests, which are in the YAML beside each model. Their inputs are SQL, so they need no build."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[3]


@pytest.mark.slow
def test_every_unit_test_runs_and_passes(tmp_path):
    files = [yaml.safe_load(file.read_text(encoding="utf-8")) for file in (ROOT / "models").rglob("*.yml")]
    written = [test["name"] for file in files for test in file.get("unit_tests", [])]
    assert len(written) >= 24

    command = [Path(sys.executable).with_name("dbt"), "test", "--select", "test_type:unit", "--write-json"]
    done = subprocess.run(
        [*command, f"--target-path={tmp_path}", f"--log-path={tmp_path}"],
        cwd=ROOT,
        env=os.environ | {"POBOA_OUT": str(tmp_path / "out")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    results = json.loads((tmp_path / "run_results.json").read_text(encoding="utf-8"))["results"]
    statuses = {
        each["unique_id"].split(".")[-1]: each["status"] for each in results if "unit_test" in each["unique_id"]
    }
    assert statuses == dict.fromkeys(written, "pass")
