"""Smoothers, and division by zero."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

from poboa.errors import PoboaError
from poboa.numerics.arrays import ratio
from poboa.numerics.smoothing import moving_average, smooth_4253h_twice

pytestmark = pytest.mark.filterwarnings("error")


def test_ratio_takes_the_default_only_where_the_divisor_is_zero():
    assert_array_equal(ratio([[1], [0]], [2, 0, np.nan], 7), [[0.5, 7, np.nan], [0, 7, np.nan]])
    assert ratio(1, 0) == 0


def test_the_window_shrinks_at_the_ends():
    assert_allclose(moving_average(np.array([9, 0, 0, 0, 1, 5])), [9, 3, 2, 1.2, 2, 5])
    assert_allclose(moving_average(np.eye(31)[15], passes=3), np.pad(np.poly1d(np.ones(5)) ** 3, 9) / 125)
    with pytest.raises(PoboaError, match="odd"):
        moving_average(np.ones(9), terms=4)


@pytest.mark.parametrize("smooth", [moving_average, smooth_4253h_twice])
@settings(deadline=None, max_examples=30)
@given(y=arrays(float, st.tuples(st.just(2), st.integers(1, 12)), elements=st.floats(-100, 100)))
def test_smoothers_are_symmetric_and_keep_straight_lines(smooth, y):
    assert_allclose(smooth(y[:, ::-1])[1, ::-1], smooth(y[1]), atol=1e-9)
    line = y[0, 0] + y[1, 0] * np.arange(y.shape[1])
    assert_allclose(smooth(line), line, atol=1e-9)


def test_4253h_ignores_an_outlier():
    assert_allclose(smooth_4253h_twice(1 + 50 * np.eye(15)[7]), 1)
