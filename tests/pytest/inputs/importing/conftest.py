"""A folder with only its areas, and a way to import synthetic figures into it."""

import pytest
from import_folders import Importer


@pytest.fixture
def importer(tmp_path, capsys):
    return Importer(tmp_path, capsys)
