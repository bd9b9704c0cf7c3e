"""The small invented inputs of tests/cases/builds, each of a kind that users bring. Each passes every data test."""

from pathlib import Path

import pytest
import yaml
from worlds import one

FOLDER = Path(__file__).parents[2] / "cases" / "builds"
CASES = {case["case"]: case for case in yaml.safe_load((FOLDER / "cases.yml").read_text(encoding="utf-8"))}


@pytest.mark.parametrize("name", CASES)
def test_a_case_has_its_right_answer(build, name):
    session = build(FOLDER / name, **CASES[name].get("set", {}))
    for check in CASES[name]["checks"]:
        assert one(session, check["ask"]) == pytest.approx(check["right"], abs=check["within"]), check["ask"]
