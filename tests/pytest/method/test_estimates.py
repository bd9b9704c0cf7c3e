"""The January and July formulas, and where they depart from the print."""

import numpy as np
import pytest

from poboa.method.estimates import january_formula, july_ages


def test_correction_6_the_january_formula_is_kept_and_is_a_balance_where_undefined():
    start, exits, arrivals = np.array([10.0, 0.0]), np.array([4.0, 1.0]), np.array([0.0, 3.0])
    assert january_formula(start, exits, arrivals) == pytest.approx([20 / 3, 2])
    with np.errstate(divide="ignore"):
        printed = (start - exits / 2 + arrivals) / (1 + exits / (2 * start))
    assert printed[1] != pytest.approx(2)


def test_correction_5_july_counts_each_event_once():
    start, deaths, arrivals = np.zeros((3, 102))
    start[41], deaths[41], arrivals[41] = 1000, 10, 30
    ages = july_ages(january_formula(start, deaths, arrivals))
    assert ages[40] == ages[41] == pytest.approx(510, abs=0.05)
    printed = 2 * (500 - 10 / 2 + 30) / (1 + 0.5 * 10 / 500)
    assert printed == pytest.approx(1039.6, abs=0.05)


def test_correction_5_the_open_group_loses_its_deaths_once():
    start, deaths = np.zeros((2, 102))
    start[-1], deaths[-1] = 1000, 100
    assert july_ages(january_formula(start, deaths, 0 * start))[-1] == pytest.approx(950 / 1.05)
    printed = (1000 - 100) / (1 + 100 / 1000)
    assert 1000 - printed > 1.8 * 100


def test_july_keeps_everyone_and_the_newborn_stay_at_age_0():
    cohorts = np.random.default_rng(0).uniform(0, 100, 102)
    ages = july_ages(cohorts)
    assert ages.sum() == pytest.approx(cohorts.sum())
    assert ages[0] == pytest.approx(cohorts[0] + cohorts[1] / 2)
