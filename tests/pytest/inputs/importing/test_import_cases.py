"""The cases in tests/cases/imports give their right answers."""

import shlex
import shutil
from pathlib import Path

import duckdb
import pandas as pd
import pytest
import yaml

from poboa.cli import main

CASES = Path(__file__).parents[3] / "cases" / "imports"


@pytest.mark.parametrize(
    "case", yaml.safe_load((CASES / "cases.yml").read_bytes())["imports"], ids=lambda case: case["case"]
)
def test_a_case_is_right(case, tmp_path, monkeypatch):
    shutil.copytree(CASES / case["case"] / "folder", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(CASES / case["case"])
    words = shlex.split(case["args"])
    table = tmp_path / f"{words[words.index('--as') + 1]}.csv"
    assert main(["import", *words, "--data", str(tmp_path)]) == int(case.get("refused", False))
    assert table.exists() != case.get("refused", False)
    for check in case.get("checks", []):
        with duckdb.connect() as database:
            codes = dict.fromkeys(["area_code", "origin", "destination", "sex"], str)
            database.register("imported", pd.read_csv(table, dtype=codes))
            assert database.sql(check["ask"]).fetchall() == [(check["right"],)]
