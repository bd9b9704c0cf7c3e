"""The package declares all that it needs. The tutorial's tests run it from a wheel."""

import os

import pytest
from installing import ROOT, install, run

pytestmark = pytest.mark.slow


@pytest.mark.skipif(not os.environ.get("CI"), reason="downloads every dependency: set CI=true to run it")
def test_a_git_url_brings_all_that_the_commands_need(tmp_path):
    poboa = install(tmp_path, "--constraint", ROOT / "requirements.txt", f"git+{ROOT.as_uri()}")
    run(poboa, "init", "mine", cwd=tmp_path)
    assert "SYNTHETIC" in run(poboa, "build", "--data", "mine", cwd=tmp_path)
    run(poboa, "report", cwd=tmp_path)
    run(poboa, "export", "--table", "published_indicators", cwd=tmp_path)
    assert (tmp_path / "output" / "report" / "index.html").is_file()
    assert (tmp_path / "output" / "exports" / "published_indicators.xlsx").is_file()
