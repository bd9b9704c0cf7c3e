"""Links to targets, and the two migration regressions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from poboa.errors import PoboaError
from poboa.method.migration import (
    fit_exit_regression,
    fit_intensity_regression,
    link,
    project_exits,
    project_intensity,
)

pytestmark = pytest.mark.filterwarnings("error")

INTENSITY = np.array([0.3, 0.6, 2e-6, -1e-6])
EXITS = (200.0, 0.8, 0.02)


@pytest.mark.parametrize(
    ("kind", "halfway"),
    [("linear", 15), ("step", 20), ("parabola", 17.5), ("parabola_from_level", 12.5), ("cubic", 15)],
)
def test_a_link_joins_its_ends_and_holds_them(kind, halfway):
    assert_allclose(link(kind, 2000, 10, 2004, 20, [1999, 2000, 2002, 2004, 2009]), [10, 10, halfway, 20, 20])


def test_a_cubic_leaves_with_its_slope_and_arrives_level():
    path = link("cubic", 0, 10, 4, 20, [0, 1e-6, 4 - 1e-6, 4], start_slope=-3)
    assert_allclose(np.diff(path)[::2] / 1e-6, [-3, 0], atol=1e-4)


def test_a_bad_link_is_named():
    with pytest.raises(PoboaError, match="spline"):
        link("spline", 0, 1, 2, 3, [1])
    with pytest.raises(PoboaError, match="cannot end"):
        link("linear", 2, 1, 0, 3, [1])


def intensity_series():
    arrivals = np.random.default_rng(0).uniform(2e4, 2e5, (3, 20))
    intensity = np.ones((3, 20))
    for t in range(1, 20):
        intensity[:, t] = 0.3 + 0.6 * intensity[:, t - 1] + 2e-6 * arrivals[:, t] - 1e-6 * arrivals[:, t - 1]
    return intensity, arrivals


def test_the_intensity_regression_is_recovered_and_continued():
    intensity, arrivals = intensity_series()
    intensity[1, 5] = np.nan
    b = fit_intensity_regression(intensity[:, :14], arrivals[:, :14])
    assert_allclose(b, np.tile(INTENSITY, (3, 1)))
    assert_allclose(project_intensity(b, intensity[:, 13], arrivals[:, 13], arrivals[:, 14:]), intensity[:, 14:])


def test_short_or_singular_series_have_no_coefficients():
    intensity, arrivals = intensity_series()
    assert_allclose(fit_intensity_regression(intensity[0, :7], arrivals[0, :7]), INTENSITY)
    intensity[0, 6:], arrivals[1], arrivals[2] = np.nan, 0.1, 100 * np.arange(20)
    assert np.isnan(fit_intensity_regression(intensity, arrivals)).all()
    assert np.isnan(fit_intensity_regression(intensity[:, :1], arrivals[:, :1])).all()
    assert np.isnan(fit_exit_regression(np.arange(10.0), np.arange(10.0))).all()


def exit_series(months, noise=0.0):
    rng = np.random.default_rng(0)
    entries, exits = rng.uniform(0, 2000, months), np.full(months, 250.0)
    for m in range(24, months):
        total = 200 + 0.8 * exits[m - 12 : m].sum() + 0.02 * entries[m - 23 : m + 1].sum()
        exits[m] = total - exits[m - 11 : m].sum()
    exits[:12] = np.nan  # the equation holds from month 24
    return exits + rng.normal(0, noise, months), entries


def test_the_exit_regression_is_recovered_and_continued():
    exits, entries = exit_series(96)
    b = fit_exit_regression(exits[:72], entries[:72])
    assert_allclose(b, EXITS)
    moving_year = project_exits(b, exits[:72], entries[:72], entries[72:])
    assert_allclose(moving_year[[11, 23]], [exits[72:84].sum(), exits[84:].sum()])


def test_the_instrument_removes_the_bias_of_least_squares():
    exits, entries = exit_series(20_000, noise=60)
    s, e = np.convolve(exits, np.ones(12))[23:20_000], np.convolve(entries, np.ones(24))[23:20_000]
    ordinary = np.linalg.lstsq(np.column_stack([np.ones(len(s) - 1), s[:-1], e[1:]]), s[1:])[0]
    assert abs(ordinary[1] - 0.8) > 0.05
    assert fit_exit_regression(exits, entries)[1] == pytest.approx(0.8, abs=0.02)
