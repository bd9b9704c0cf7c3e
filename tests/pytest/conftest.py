import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def shared():
    """The reference folder that tests marked `external` read in place."""
    folder = Path(os.environ.get("POBOA_SHARED", ROOT.parent / "shared"))
    if not (folder / "oracles").is_dir():
        pytest.skip(f"no reference folder at {folder}: set POBOA_SHARED")
    return folder.resolve()
