"""Life tables, Brass logits and the mortality trend."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from poboa.method.life_table import death_rates, life_table
from poboa.method.mortality import (
    brass_life_table,
    brass_survivors,
    cohort_death_rates,
    fit_brass,
    fit_mortality_level,
    fit_mortality_slopes,
    grouped_death_rates,
    mean_survivors,
    trend_life_table,
)
from poboa.numerics.arrays import ratio

pytestmark = pytest.mark.filterwarnings("error")

AGES = np.arange(101)
GROUPS = np.array([0, 1, *range(5, 101, 5)])
MX = 2e-4 + 1.5e-5 * np.exp(0.102 * AGES) + 0.003 * (AGES == 0)
YEARS = np.arange(2010, 2020)


@settings(deadline=None, max_examples=60)
@given(st.sampled_from([AGES, GROUPS]), st.data())
def test_any_rates_give_a_table_that_balances(ages, data):
    mx = data.draw(arrays(float, (2, len(ages)), elements=st.just(0.0) | st.floats(1e-12, 20)))
    mx[:, -1] += 0.1
    table = life_table(mx, ages)
    assert all(np.isfinite(column).all() and (column >= 0).all() for column in table)
    assert (table.qx <= 1).all()
    assert_allclose(table.dx.sum(axis=-1), 1)
    assert_allclose(table.Lx * mx, table.dx, atol=1e-12)


@pytest.mark.parametrize("level", [0.5, 1, 3, 10])
def test_groups_give_the_life_expectancy_of_single_ages(level):
    single = life_table(level * MX, AGES)
    mx = ratio(np.add.reduceat(single.dx, GROUPS), np.add.reduceat(single.Lx, GROUPS), default=2)
    grouped = life_table(mx, GROUPS)
    assert grouped.ex[0] == pytest.approx(single.ex[0], abs=0.02)


def test_an_open_group_without_deaths_has_no_life_expectancy():
    assert np.isnan(life_table(np.zeros(101), AGES).ex).all()


@settings(deadline=None, max_examples=60)
@given(arrays(float, 6, elements=st.floats(0, 1.9)), st.sampled_from([None, 0.3, np.nan]))
def test_death_rates_invert_the_table(mx, a):
    ax = None if a is None else np.full(6, a)
    qx = life_table(mx, AGES[:6], ax).qx[:-1]
    assert_allclose(death_rates(qx, None if ax is None else ax[:-1]), mx[:-1], rtol=1e-12, atol=1e-300)


def test_cohort_rates_keep_the_stationary_population():
    table = life_table(MX, AGES)
    m = cohort_death_rates(table)
    survivors = np.append(1, table.Lx) * (1 - m / 2) / (1 + m / 2)
    assert_allclose([*survivors[:100], survivors[100:].sum()], table.Lx)
    assert m[-1] == m[-2]


def test_rates_stay_finite_when_nobody_survives():
    table = life_table(np.where(AGES >= 90, 5.0, MX), AGES)
    assert_allclose(cohort_death_rates(table)[92:], 2)
    assert_allclose(grouped_death_rates(table, GROUPS)[-3:], [0.4, 0.4, 2])


@settings(deadline=None, max_examples=40)
@given(st.floats(-1, 1), st.floats(0.5, 1.5))
def test_brass_recovers_its_parameters_from_the_ages_in_use(alpha, beta):
    standard = life_table(MX, AGES).lx
    lx = brass_survivors(standard, alpha, beta)
    assert lx[0] == 1
    lx[:40] = 0.5
    assert_allclose(fit_brass(lx, standard, AGES >= 40), (alpha, beta), atol=1e-9)


def test_the_survivors_are_the_mean_of_the_windows_life_tables():
    rates = np.array([1.0, 2.0, 9.0])[:, None] * MX
    mean = mean_survivors(rates[None, None], np.array([[True, True, False]]))
    assert_allclose(mean[0, 0], (life_table(MX, AGES).lx + life_table(2 * MX, AGES).lx) / 2)


def test_an_areas_table_has_the_odds_of_dying_that_alpha_gives():
    """With beta 1, the odds of having died by any age are exp(2 alpha) times the parent's."""
    parent = life_table(MX, AGES)
    table = brass_life_table(parent.lx, parent.mx, np.log(3) / 2, 1.0, np.full(101, np.nan))
    assert_allclose(1 / table.lx - 1, 3 * (1 / parent.lx - 1))
    assert table.mx[100] / MX[100] == pytest.approx(table.mx[95:100].sum() / MX[95:100].sum())


def declining(years, beta=-0.02):
    return life_table(MX, AGES).qx[:-1] * np.exp(beta * (years - 2015))[:, None]


@pytest.mark.parametrize("years", [YEARS, YEARS[:2]])
@pytest.mark.parametrize("beta", [-0.02, -0.6])
def test_the_mortality_trend_is_recovered(years, beta):
    qx = np.stack([declining(years, beta), declining(years, beta) / 2])
    fitted = fit_mortality_slopes(qx, years, True)
    level = fit_mortality_level(qx[:, -3:], years[-3:] - 2015, fitted)
    assert_allclose(fitted, beta)
    table = trend_life_table(level, fitted, 7, np.array([0.5, 0.4]), np.full(101, np.nan))
    assert_allclose(table.qx[:, :-1], declining(np.array([2022]), beta) * [[1], [0.5]])
    assert_allclose(table.mx[:, -1], np.array([0.5, 0.4]) * np.exp(7 * beta))


def test_cells_out_of_use_do_not_move_the_trend():
    qx, use = declining(YEARS), np.ones((10, 100), bool)
    qx[4] *= 1.3
    qx[:3, 0] *= 5
    use[4] = use[:3, 0] = False
    assert_allclose(fit_mortality_slopes(qx, YEARS, use), -0.02)


def test_the_level_is_least_squares_on_q_in_the_anchor_years():
    qx = declining(YEARS) * np.random.default_rng(1).uniform(0.7, 1.3, (10, 100))
    beta, t = fit_mortality_slopes(qx, YEARS, True), YEARS[-3:] - 2018
    fitted = fit_mortality_level(qx[-3:], t, beta) * np.exp(beta * t[:, None])
    assert_allclose(((qx[-3:] - fitted) * fitted).sum(axis=0), 0, atol=1e-12)


def test_ages_without_deaths_still_get_a_trend():
    qx = declining(YEARS)
    qx[2, 0] = qx[:, 10] = 0
    assert_allclose(fit_mortality_slopes(qx, YEARS, True), -0.02)
    assert np.isnan(fit_mortality_slopes(0 * qx, YEARS, True)).all()
