"""The formulas against answers computed by others."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from poboa.method.fertility import gompertz_shares, gompit
from poboa.method.life_table import death_rates, life_table
from poboa.method.mortality import brass_survivors, fit_brass
from poboa.numerics.least_squares import fit_line
from poboa.numerics.smoothing import smooth_4253h_twice

pytestmark = pytest.mark.external


@pytest.fixture
def oracle(shared):
    def read(name, where=None):
        frame = pd.read_csv(shared / "oracles" / f"{name}.csv")
        return {column: values.to_numpy() for column, values in (frame.query(where) if where else frame).items()}

    return read


@pytest.mark.parametrize("direction", [1, -1])
def test_4253h_twice_matches_nag_from_either_end(oracle, direction):
    nag = oracle("smooth_4253h_twice_nag")
    smooth = smooth_4253h_twice(nag["value"][::direction])[::direction]
    assert_allclose(smooth[:37], nag["smooth"][:37], atol=0.051, rtol=0)


def test_gompertz_transform_matches_hunsinger(oracle):
    answer = oracle("gompertz_hunsinger")
    x, y = (gompit(answer[column].cumsum()[:-1]) for column in ("standard_share", "observed_share"))
    alpha, beta = fit_line(x, y)
    assert_allclose([-alpha, beta], [answer["alpha"][0], answer["beta"][0]], atol=1e-8, rtol=0)
    assert_allclose(gompertz_shares(answer["standard_share"], alpha, beta), answer["fitted_share"], atol=1e-8, rtol=0)


def test_brass_matches_rodriguez(oracle):
    answer = oracle("brass_logit_seychelles")
    alpha, beta = fit_brass(answer["observed_lx"], answer["standard_lx"])
    assert_allclose([alpha, beta], [answer["alpha"][0], answer["beta"][0]], atol=1e-6, rtol=0)
    assert_allclose(brass_survivors(answer["standard_lx"], alpha, beta), answer["fitted_lx"], atol=1e-6, rtol=0)


def test_abridged_table_matches_preston(oracle):
    answer = oracle("life_table_austria_1992")
    mx, ax = answer["deaths"] / answer["population"], np.append(answer["ax"][:-1], np.nan)
    table = life_table(mx, answer["age"], ax)
    assert_allclose(table.ex, answer["ex"], atol=1e-6, rtol=0)
    assert_allclose(table.qx, answer["qx"], atol=1e-8, rtol=0)
    assert_allclose(life_table(mx, answer["age"]).ex[0], answer["ex"][0], atol=0.05, rtol=0)


def test_old_ages_match_ine_which_closes_with_ax(oracle):
    answer = oracle("life_table_ine_2024_excerpt", "sex == 'female'")
    table = life_table(answer["mx_per_1000"] / 1000, answer["age"], answer["ax"])
    assert_allclose(table.ex, answer["ex"], atol=1e-6, rtol=0)


def test_young_ages_match_ine(oracle):
    answer = oracle("life_table_ine_2024_excerpt", "sex == 'both'")
    ax = np.append(answer["ax"][:-1], answer["ex"][-1])  # the rest of the table, as one open group
    table = life_table(answer["mx_per_1000"] / 1000, answer["age"], ax)
    assert_allclose(table.ex, answer["ex"], atol=1e-6, rtol=0)
    assert_allclose(death_rates(answer["qx_per_1000"] / 1000, answer["ax"]), table.mx, atol=2e-9, rtol=0)
