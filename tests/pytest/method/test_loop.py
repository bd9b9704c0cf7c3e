"""The yearly loop with no dbt and no extension, beside the 2012 text's formulas written out; then its four hooks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from poboa.method.levels import read_levels
from poboa.method.loop import Extension, project_level
from poboa.method.step import Targets
from poboa.method.year import Hypotheses
from poboa.numerics.raking import Boxes

GROUPS = np.array([0, 1, *range(5, 101, 5)])
BOYS = 0.515639997
TREE = {"area_code": ["P", "A", "B"], "parent_code": [None, "P", "P"], "level": ["province", "comarca", "comarca"]}
PROVINCE, COMARCAS = read_levels(pd.DataFrame(TREE).assign(depth=[0, 1, 1], is_part_of_country=False))


def hypotheses_of(level, starts, population, seed):
    """Two years of random rates. The only moves are with abroad, which is the first channel."""
    rng, cohorts = np.random.default_rng(seed), (len(level), 2, len(starts) + 1)
    abroad = (np.arange(len(level.channels)) == 0)[:, None, None, None]
    ageing = np.where(np.diff([-1, *starts, 101]) == 1, 1, rng.uniform(0.15, 0.25, cohorts))
    ageing[..., -1] = 0
    mortality = rng.uniform(0.001, 0.1, (2, *cohorts))
    return Hypotheses(
        level=level,
        starts=starts,
        population=population,
        fertility=rng.uniform(0, 0.08, (2, len(level), len(starts))) * ((starts >= 15) & (starts < 50)),
        male_birth_share=BOYS,
        mortality=mortality,
        period_mortality=mortality[..., 1:],
        departures=rng.uniform(0.01, 0.05, cohorts) * abroad,
        arrivals=rng.uniform(1, 20, cohorts) * abroad,
        routes={},
        ageing=ageing,
        leaving_shares=None,
        inside_ratio=None,
    )


@pytest.fixture
def grouped():
    return hypotheses_of(PROVINCE, GROUPS, np.random.default_rng(0).uniform(500, 1000, (1, 2, 22)), seed=1)


def test_the_loop_gives_the_comarcas_formulas_year_after_year(grouped):
    P = grouped.population[0]
    for t, year in enumerate(project_level(grouped)):
        following = np.zeros((2, 22))
        for s, r in enumerate((BOYS, 1 - BOYS)):
            m, e, IM = grouped.mortality[t, 0, s], grouped.departures[0, 0, s], grouped.arrivals[0, 0, s]
            start = [r * sum(P[1] * grouped.fertility[t, 0]), *P[s]]
            left = [((1 - 0.5 * (m[x] + e[x])) * start[x] + IM[x]) / (1 + 0.5 * (m[x] + e[x])) for x in range(23)]
            R = grouped.ageing[0, s]
            following[s] = [left[x] * R[x] + left[x + 1] * (1 - R[x + 1]) for x in range(22)]
        assert year.population[0] == pytest.approx(following, abs=1e-5)
        P = following


def test_comarcas_in_groups_sum_to_their_province_in_single_ages():
    people = np.random.default_rng(0).uniform(100, 200, (2, 2, 101))
    province = project_level(hypotheses_of(PROVINCE, np.arange(101), people.sum(axis=0, keepdims=True), seed=1))
    own = hypotheses_of(COMARCAS, GROUPS, np.add.reduceat(people, GROUPS, axis=-1), seed=2)
    for year, above in zip(project_level(own, province), province, strict=True):
        wanted = np.add.reduceat(above.population[0], GROUPS, axis=-1)
        assert year.population.sum(axis=0) == pytest.approx(wanted, abs=1e-4)
        factors = year.step.deaths / year.step.exposure / own.mortality[year.january.index]
        assert factors[0] == pytest.approx(factors[1])
        assert np.abs(factors - 1).max() > 0.1


def total_of(count):
    return [Boxes(PROVINCE.areas, np.array([0]), np.full((1, 1, 1), count))]


class NoArrivals(Extension):
    def rates(self, january, rates):
        return replace(rates, arrivals=0 * rates.arrivals)


class FixedDeaths(Extension):
    def targets(self, january, rates):
        return Targets(deaths=total_of(900.0))


class FixedBirths(Extension):
    def revised_rates(self, january, rates, step, death_rates):
        factor = 300 / step.births.sum()
        return rates if abs(factor - 1) < 1e-9 else replace(rates, fertility=rates.fertility * factor)


class FixedTotal(Extension):
    def stock_targets(self, january, population):
        return total_of(40_000.0)


def test_extensions_act_together_and_leave_the_hypotheses_alone(grouped):
    alone = project_level(grouped)[-1].population
    for year in project_level(grouped, None, [NoArrivals(), FixedDeaths(), FixedBirths(), FixedTotal()]):
        found = [each.sum() for each in (year.step.arrivals, year.step.deaths, year.step.births, year.population)]
        assert found == pytest.approx([0, 900, 300, 40_000])
    assert (project_level(grouped)[-1].population == alone).all()
