"""Life tables, Brass logits and the mortality trend."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from poboa.method.brass import brass_survivors, fit_brass
from poboa.method.life_table import (
    cohort_death_rates,
    death_rates,
    grouped_death_rates,
    life_table,
    scale_to_life_expectancy,
)
from poboa.method.trends import fit_mortality_trend
from poboa.numerics.arrays import ratio
from poboa.reconstruct.stable import with_open_group_continued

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


def test_the_factor_gives_the_life_expectancy_asked_for():
    targets = np.array([[40.0, 81.0, 95.0], [60.0, 70.0, 88.0]])
    mx = np.stack([MX, 2 * MX])[:, None]
    factor = scale_to_life_expectancy(mx, targets, AGES)
    assert_allclose(life_table(factor[..., None] * mx, AGES).ex[..., 0], targets, atol=1e-8)
    assert np.isnan(scale_to_life_expectancy(MX, [np.nan, -1, 1e12], AGES)).all()


@settings(deadline=None, max_examples=40)
@given(st.floats(-1, 1), st.floats(0.5, 1.5))
def test_brass_recovers_its_parameters_from_the_ages_in_use(alpha, beta):
    standard = life_table(MX, AGES).lx
    lx = brass_survivors(standard, alpha, beta)
    assert lx[0] == 1
    lx[:40] = 0.5
    assert_allclose(fit_brass(lx, standard, AGES >= 40), (alpha, beta), atol=1e-9)


def declining(years, beta=-0.02):
    return life_table(MX, AGES).qx[:-1] * np.exp(beta * (years - 2015))[:, None]


@pytest.mark.parametrize("years", [YEARS, YEARS[:2]])
@pytest.mark.parametrize("beta", [-0.02, -0.6])
def test_the_mortality_trend_is_recovered(years, beta):
    qx = np.stack([declining(years, beta), declining(years, beta) / 2])
    alpha, fitted = fit_mortality_trend(qx, years, True, years >= years[-1] - 2)
    assert_allclose(fitted, beta)
    assert_allclose(np.exp(alpha[:, None] + fitted[:, None] * years[:, None]), qx)


def test_cells_out_of_use_do_not_move_the_trend():
    qx, use = declining(YEARS), np.ones((10, 100), bool)
    qx[4] *= 1.3
    qx[:3, 0] *= 5
    use[4] = use[:3, 0] = False
    assert_allclose(fit_mortality_trend(qx, YEARS, use, YEARS >= 2017)[1], -0.02)


def test_the_level_is_least_squares_on_q_in_the_anchor_years():
    qx = declining(YEARS) * np.random.default_rng(1).uniform(0.7, 1.3, (10, 100))
    alpha, beta = fit_mortality_trend(qx, YEARS, True, YEARS >= 2017)
    fitted = np.exp(alpha + beta * YEARS[-3:, None])
    assert_allclose(((qx[-3:] - fitted) * fitted).sum(axis=0), 0, atol=1e-12)


def test_ages_without_deaths_still_get_a_trend():
    qx = declining(YEARS)
    qx[2, 0] = qx[:, 10] = 0
    alpha, beta = fit_mortality_trend(qx, YEARS, True, YEARS >= 2017)
    assert_allclose(beta, -0.02)
    assert_allclose(np.exp(alpha + beta * 2019), declining(YEARS)[-1], rtol=0.25)
    assert np.isnan(fit_mortality_trend(0 * qx, YEARS, True, YEARS >= 2017)).all()


@pytest.mark.parametrize("open_age", [85, 90])
def test_an_open_group_continues_the_ages_below_it(open_age):
    """The truth dies 40% faster than the model, which on its own puts far too many of the open group at 100+."""
    ages = np.arange(131)

    def stationary(level):
        alive = np.exp(-level * 2e-5 / 0.1 * np.expm1(0.1 * (ages + 0.5)))
        return np.tile(np.append(alive[:100], alive[100:].sum()), (1, 2, 1))

    model, true = stationary(1), stationary(1.4)
    stock = true.copy()
    stock[..., open_age:] = model[..., open_age:] * true[..., open_age:].sum() / model[..., open_age:].sum()
    assert stock[0, 0, 100] > 2 * true[0, 0, 100]
    found = with_open_group_continued(stock, model, open_age)
    assert found.sum() == pytest.approx(true.sum())
    assert found[..., :100] == pytest.approx(true[..., :100], rel=0.05)
    assert found[..., 100] == pytest.approx(true[..., 100], rel=0.1)
