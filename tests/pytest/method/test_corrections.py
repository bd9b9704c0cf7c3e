"""Where the official documents' formulas are not followed: each test writes out the printed one and shows it fail."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from poboa.method.fertility import (
    area_schedules,
    gompertz_shares,
    gompit,
    grouped_fertility_rates,
    log_trend,
    median_and_range,
    relational_gompertz,
)
from poboa.method.life_table import life_table
from poboa.method.mortality import (
    brass_survivors,
    cohort_death_rates,
    fit_brass,
    fit_mortality_slopes,
    grouped_death_rates,
)
from poboa.numerics.smoothing import moving_average, smooth_4253h_twice

AGES = np.arange(101)
GROUPS = np.array([0, 1, *range(5, 101, 5)])
TABLE = life_table(2e-4 + 1.5e-5 * np.exp(0.102 * AGES) + 0.003 * (AGES == 0), AGES)
FERTILITY = 0.09 * np.exp(-0.5 * ((np.arange(15, 50) - 31.5) / 5.5) ** 2)
MEDIAN, RANGE = median_and_range(FERTILITY)


def alpha_at(age, beta):
    share = np.interp(age, np.arange(16, 51), FERTILITY.cumsum() / FERTILITY.sum())
    return gompit(0.5) - beta * gompit(share)


def test_a_cohort_death_rate_counts_only_those_who_die():
    start, end = TABLE.Lx[:99], TABLE.Lx[1:100]
    printed = start / ((start + end) / 2)
    ours = cohort_death_rates(TABLE)[1:100]
    assert (start * (1 - printed / 2) / (1 + printed / 2) < end / 2).all()
    assert_allclose(start * (1 - ours / 2) / (1 + ours / 2), end)


def test_gompertz_alpha_follows_the_projected_median():
    printed = gompertz_shares(FERTILITY, alpha_at(MEDIAN, beta=1), 1)
    ours, _, _ = relational_gompertz(FERTILITY, MEDIAN + 1, RANGE)
    assert median_and_range(printed)[0] == pytest.approx(MEDIAN)
    assert median_and_range(ours)[0] == pytest.approx(MEDIAN + 1, abs=1e-6)


def test_4253h_keeps_the_peak_on_single_ages_but_not_on_seven_groups():
    groups = FERTILITY.reshape(7, 5).mean(axis=1)
    printed = smooth_4253h_twice(groups)
    [[total]], [[shares]], _, _ = area_schedules(FERTILITY[None], FERTILITY[None, None], 1.0, MEDIAN, RANGE)
    ours = grouped_fertility_rates(total * shares, GROUPS)
    assert printed.max() < 0.8 * groups.max()
    assert ours.max() == pytest.approx(groups.max(), rel=0.01)


def test_the_open_group_and_the_newborn_take_cohort_rates():
    def survival(m):
        return (1 - m / 2) / (1 + m / 2)

    def printed(q, n):
        return q / (n * (1 - q / 2))

    ours = grouped_death_rates(TABLE, GROUPS)
    oldest, newborn = TABLE.Tx[100] / TABLE.Tx[99], TABLE.Lx[0]
    heavier = life_table(2 * TABLE.mx, AGES)
    assert printed(heavier.qx[-1], 5) == printed(TABLE.qx[-1], 5)  # q is 1 whatever the mortality
    assert grouped_death_rates(heavier, GROUPS)[-1] > 1.8 * ours[-1]
    assert 1 - survival(printed(TABLE.qx[0], 1)) > 1.1 * (1 - newborn)
    assert_allclose(survival(ours[[0, -1]]), [newborn, oldest])
    assert_allclose(ours[1:-1], printed(1 - TABLE.lx[GROUPS[1:]] / TABLE.lx[GROUPS[:-1]], np.diff(GROUPS)))


def test_small_areas_leave_out_infinite_logits_and_report_useless_anchors():
    standard = TABLE.lx[40:96]
    lx = brass_survivors(standard, 0.1, 1.1)
    lx[:5], lx[-3:] = 1, 0
    with np.errstate(all="ignore"):
        x, y = 0.5 * np.log((1 - standard) / standard), 0.5 * np.log((1 - lx) / lx)
        printed_beta = np.cov(x, y)[0, 1] / np.var(x, ddof=1)
    assert np.isnan(printed_beta)
    assert_allclose(fit_brass(lx, standard), (0.1, 1.1))
    assert np.isnan(fit_brass(lx[:7], standard[:7])).all()

    a, b = 1.0, -0.37  # the fit has just crossed zero at the anchor, so a falling series would shoot up
    printed_path = (a + b * np.log(2012 - 1995)) * 0.05 / (a + b * np.log(2010 - 1995))
    assert printed_path > 1
    assert np.isnan(log_trend(a, b, 1995, 0.05, 2010, [2012])).all()


def test_infant_mortality_does_not_leak_into_childhood():
    years = np.arange(2010, 2020)
    qx = TABLE.qx[:100] * np.exp(np.outer(years - 2010, np.where(AGES[:100] == 0, -0.08, -0.01)))
    printed = moving_average(np.polyfit(years, np.log(moving_average(qx, passes=2)), 1)[0], passes=2)
    ours = fit_mortality_slopes(qx, years, True)
    assert (printed[1:5] < -0.02).all()
    assert_allclose(ours[:5], [-0.08, -0.01, -0.01, -0.01, -0.01])


def test_gompertz_beta_keeps_the_range_when_the_median_moves():
    printed_beta = RANGE / RANGE
    printed = gompertz_shares(FERTILITY, alpha_at(MEDIAN + 1, printed_beta), printed_beta)
    ours, _, _ = relational_gompertz(FERTILITY, MEDIAN + 1, RANGE)
    assert abs(median_and_range(printed)[1] - RANGE) > 0.3
    assert median_and_range(ours)[1] == pytest.approx(RANGE, abs=1e-6)


def test_exact_ages_stand_for_groups_not_class_marks():
    groups = FERTILITY.reshape(7, 5).mean(axis=1)
    printed_median = np.interp(0.5, groups.cumsum() / groups.sum(), np.arange(17.5, 50, 5))
    assert printed_median < MEDIAN - 2
    assert median_and_range(np.repeat(groups, 5))[0] == pytest.approx(MEDIAN, abs=0.1)

    starts = np.arange(40, 96, 5)  # an area with its parent's mortality must have alpha 0 and beta 1
    printed_alpha, _ = fit_brass(TABLE.lx[starts], np.interp(starts + 2.5, AGES, TABLE.lx))
    grouped = life_table(np.add.reduceat(TABLE.dx, GROUPS) / np.add.reduceat(TABLE.Lx, GROUPS), GROUPS)
    assert printed_alpha < -0.1
    assert_allclose(fit_brass(grouped.lx, TABLE.lx[GROUPS], np.isin(GROUPS, starts)), (0, 1), atol=0.005)
