"""The relational Gompertz model and the log trend."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from poboa.method.fertility import fit_log_trend, log_trend, median_and_range, relational_gompertz

pytestmark = pytest.mark.filterwarnings("error")

AGES = np.arange(15, 50)
RATES = 0.09 * np.exp(-0.5 * ((AGES - 31.5) / 5.5) ** 2)
YEARS = np.arange(2002, 2012)


def test_an_even_schedule_has_the_obvious_quartiles():
    assert_allclose(median_and_range(1.0 * ((AGES >= 20) & (AGES < 30))), (25, 5))
    assert np.isnan(median_and_range(0 * RATES)).all()


@settings(deadline=None, max_examples=60)
@given(st.floats(24, 37), st.floats(3, 12), st.integers(15, 19), st.integers(44, 49))
def test_a_schedule_has_the_median_and_range_asked_for(median, iqr, youngest, oldest):
    standard = RATES * ((youngest <= AGES) & (oldest >= AGES))
    shares, _, _ = relational_gompertz(standard, median, iqr)
    assert_allclose(median_and_range(shares), (median, iqr), atol=1e-6, rtol=0)
    assert (shares[standard == 0] == 0).all()


def test_its_own_targets_give_the_standard_back():
    standards = np.stack([RATES, RATES**2])
    median, iqr = median_and_range(standards)
    shares, alpha, beta = relational_gompertz(standards[:, None], median[:, None] + [0, 1, 2], iqr[:, None])
    assert_allclose(shares[:, 0], standards / standards.sum(axis=-1, keepdims=True), atol=1e-9)
    assert_allclose([alpha[:, 0], beta[:, 0]], [[0, 0], [1, 1]], atol=1e-8)


@settings(deadline=None, max_examples=60)
@given(arrays(float, 35, elements=st.integers(0, 3)).filter(np.any), st.floats(0, 70), st.floats(-5, 60))
def test_any_target_on_any_standard_gives_a_schedule(standard, median, iqr):
    shares, alpha, beta = relational_gompertz(standard, median, iqr)
    assert np.isfinite([alpha, beta]).all() and (shares >= 0).all()
    assert shares.sum() == pytest.approx(1)


def test_an_impossible_range_keeps_the_median():
    median, iqr = median_and_range(relational_gompertz(RATES, 30.5, [-1, 50])[0])
    assert_allclose(median, 30.5)
    assert iqr[0] < 1 and iqr[1] > 30


def test_unknown_inputs_give_unknown_shares():
    shares, _, _ = relational_gompertz(np.stack([0 * RATES, RATES, RATES]), [30, np.nan, 30], [7, 7, np.nan])
    assert np.isnan(shares).all()


def test_the_log_trend_is_recovered_from_the_points_in_use():
    y = np.tile(1.2 + 0.1 * np.log(YEARS - 1995), (3, 1))
    y[:, 0], y[1, 4], y[2, 2:] = 99, np.nan, np.nan
    a, b = fit_log_trend(y, YEARS, 1995, YEARS > 2002)
    assert_allclose([a, b], [[1.2, 1.2, np.nan], [0.1, 0.1, np.nan]])


def test_the_path_passes_through_its_anchor():
    path = log_trend(np.array([1.0, 2.0]), 0.5, 1995, 3.0, np.array([2010, 2020]), [2010, 2020])
    assert_allclose(path.diagonal(), 3)
    assert path[0, 1] == pytest.approx(3 * (1 + 0.5 * np.log(25)) / (1 + 0.5 * np.log(15)))
