"""Work shared between two cores gives what one core gives."""

import numpy as np
import pytest

from poboa.numerics import two_cores
from poboa.synthetic import Scenario, simulate


def test_a_failure_and_numpys_settings_cross_the_threads():
    with np.errstate(divide="raise"), pytest.raises(FloatingPointError):
        two_cores.side_by_side(np.log, [np.ones(1), np.zeros(1)], two_cores.WORTH_A_THREAD)


def test_the_accounts_are_the_same_bit_for_bit(project, tmp_path, monkeypatch):
    folder = simulate(Scenario(areas=(2, 3), people=6000, years=4)).write(tmp_path, file_format="parquet")
    checksums = []
    for size in (0, 10**12):
        monkeypatch.setattr(two_cores, "WORTH_A_THREAD", size)
        with project.run(folder, {}, ["accounts"]) as session:
            checksums += session.sql("select count(*), sum(hash(rows)) from accounts as rows").fetchall()
    assert checksums[0] == checksums[1] and checksums[0][0] > 1000
