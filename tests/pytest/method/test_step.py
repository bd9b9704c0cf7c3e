"""The cohort step, against a plain reference, an outside answer and its own properties."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from poboa.method.ages import cohort_rates
from poboa.method.consistency import move_up
from poboa.method.destinations import Pairs, Pool
from poboa.method.step import Rates, Targets, cohort_step, next_population
from poboa.numerics.raking import Partition, parent_cells

BOYS = 0.515639997


def one_pool(areas):
    everyone = Partition(np.zeros(areas, dtype=int), 1)
    return Pool(everyone, everyone)


def random_case(seed, areas, size=1000.0, mobility=0.1, ages=101):
    rng = np.random.default_rng(seed)
    cohorts = (areas, 2, ages + 1)
    fertility = np.zeros((areas, 1, ages))
    fertile = slice(15, 50) if ages == 101 else slice(4, 11)
    fertility[..., fertile] = rng.uniform(0, 0.1, fertility[..., fertile].shape)
    shares = rng.uniform(0.1, 1, (areas, areas)) * (1 - np.eye(areas))
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-9)
    rates = Rates(
        fertility=(fertility * [[BOYS], [1 - BOYS]])[None],
        mortality=rng.uniform(0.001, 0.5, (1, *cohorts)),
        departures=rng.uniform(0, mobility, (2, *cohorts)) * np.array([1, areas > 1])[:, None, None, None],
        arrivals=rng.uniform(0, mobility * size / 3, (2, *cohorts)) * np.array([1, 0])[:, None, None, None],
    )
    population = rng.uniform(0, size, (areas, 2, ages)) * (rng.uniform(size=(areas, 2, ages)) > 0.2)
    attraction = rng.uniform(0.5, 2, cohorts)
    return population, rates, shares, attraction


def reference_step(population, rates, shares, attraction):
    """The method's formulas, cell by cell, with the flows as the direct solution of their linear system."""
    areas = len(population)
    end = np.zeros((areas, 2, 102))

    def solve(sex, cohort, start):
        destination = shares * attraction[:, sex, cohort]
        destination /= np.maximum(destination.sum(axis=1, keepdims=True), 1e-30)
        moving = rates.departures[1, :, sex, cohort]
        leaving = rates.mortality[0, :, sex, cohort] + rates.departures[0, :, sex, cohort] + moving
        change = np.diag(leaving) - (moving[:, None] * destination).T
        known = (np.eye(areas) - change / 2) @ start + rates.arrivals[0, :, sex, cohort]
        end[:, sex, cohort] = np.linalg.solve(np.eye(areas) + change / 2, known)

    for sex in range(2):
        for age in range(101):
            solve(sex, age + 1, population[:, sex, age])
    by_cohort = cohort_rates(rates.fertility[0].sum(axis=1))
    births = sum(by_cohort[:, age + 1] * (population[:, 1, age] + end[:, 1, age + 1]) / 2 for age in range(14, 50))
    for sex, share in enumerate((BOYS, 1 - BOYS)):
        solve(sex, 0, share * births)
    return end


def step_of(case, targets=None):
    population, rates, shares, attraction = case
    routes = {1: Pairs(one_pool(len(population)), sparse.csr_array(shares), attraction)}
    return cohort_step(population, rates, routes, targets or Targets())


@settings(deadline=None, max_examples=30, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 6), st.sampled_from([0, 0.01, 3, 1e4]), st.sampled_from([0, 0.05, 0.4]))
def test_the_iterated_flows_equal_the_direct_solution(seed, areas, size, mobility):
    """Also for a single area, empty cohorts, tiny or empty areas, and no migration."""
    case = random_case(seed, areas, size, mobility)
    step = step_of(case)
    assert step.end == pytest.approx(reference_step(*case), abs=1e-5)
    assert step.arrivals[1].sum(axis=0) == pytest.approx(step.departures[1].sum(axis=0), abs=1e-8)
    assert step.deaths == pytest.approx(case[1].mortality[0] * step.exposure, abs=1e-5)


@settings(deadline=None, max_examples=30, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 6), st.sampled_from([0.01, 3, 1e4]))
def test_factors_make_stocks_and_events_sum_to_the_parent(seed, areas, size):
    case = random_case(seed, areas, size)
    population, rates, _, _ = case
    own = random_case(seed + 1, 1, size * areas)[1]
    parent = cohort_step(population.sum(axis=0, keepdims=True), own, {}, Targets())
    parents = Partition(np.zeros(areas, dtype=int), 1)
    totals = (parent.births, parent.deaths, parent.departures[0], parent.arrivals[0])
    step = step_of(case, Targets(*([parent_cells(parents, each)] for each in totals)))
    for name in ("end", "births", "deaths"):
        assert getattr(step, name).sum(axis=0) == pytest.approx(getattr(parent, name)[0], abs=1e-5)
    assert step.end.min() >= 0
    factors = np.ma.masked_where(
        (step.exposure < 1e-6) | step.emptied.any(axis=0), step.rates.mortality[0] / rates.mortality[0]
    )
    assert (factors.max(axis=0) / factors.min(axis=0)).max() == pytest.approx(1, abs=1e-6)


def test_a_cohort_cannot_lose_more_than_it_has_and_its_siblings_make_up_for_it():
    population = np.array([0.01, 50.0])[:, None, None] * np.ones((2, 101))
    departures = np.array([1.0, 1e-12])[None, :, None, None] * np.ones((2, 102))
    rates = Rates(np.zeros((1, 2, 2, 101)), np.full((1, 2, 2, 102), 0.01), departures, np.zeros((1, 2, 2, 102)))
    wanted = np.full((1, 2, 102), 0.02) * (np.arange(102) > 0)
    step = cohort_step(
        population, rates, {}, Targets(departures=[parent_cells(Partition(np.zeros(2, dtype=int), 1), wanted)])
    )
    assert step.departures[0].sum(axis=0) == pytest.approx(wanted[0])
    assert step.end + step.deaths + step.departures[0] == pytest.approx(step.start, abs=1e-5)
    assert step.emptied[0, :, 1:].all()


@pytest.mark.external
def test_the_multiregional_probabilities_of_willekens_and_rogers(shared):
    table = pd.read_csv(shared / "oracles" / "multiregional_yugoslavia_1961.csv").query("age < 85")

    def by_region(values):
        return np.repeat(values.to_numpy().reshape(2, 1, -1), 2, axis=1)

    deaths, moves = (
        np.pad(by_region(5 * table[name] / table["population_1961"]), [(0, 0), (0, 0), (1, 0)])[None]
        for name in ("deaths", "out_migrants")
    )
    rates = Rates(np.zeros((1, 2, 2, 17)), deaths, moves, np.zeros_like(moves))
    route = Pairs(one_pool(2), sparse.csr_array(1 - np.eye(2)), np.ones(moves.shape[1:]))
    for origin in range(2):
        population = np.eye(2)[origin][:, None, None] * np.full((2, 17), 1e5)
        end = cohort_step(population, rates, {0: route}, Targets()).end[:, :, 1:] / 1e5
        assert end[origin] == pytest.approx(by_region(table["p_stay"])[origin], abs=1e-6)
        assert end[1 - origin] == pytest.approx(by_region(table["p_move"])[origin], abs=1e-6)


def test_groups_bear_children_from_the_women_of_1_january():
    case = random_case(1, 3, ages=22)
    births = (case[1].fertility[0] * case[0][:, 1, None]).sum(axis=-1)
    assert step_of(case).start[..., 0] == pytest.approx(births)


def test_the_factor_on_r_moves_as_many_as_in_the_parent_and_never_more_than_there_are():
    end, shares = np.array([10.0, 90.0])[:, None, None], np.array([0.8, 0.1])[:, None, None]
    parents = Partition(np.zeros(2, dtype=int), 1)
    assert move_up(end, shares, parents, np.array([[[8.5]]])).ravel() == pytest.approx([4, 4.5])
    assert move_up(end, shares, parents, np.array([[[34.0]]])).ravel() == pytest.approx([10, 24])


def test_correction_1_each_term_of_the_grouped_step_has_its_own_denominator():
    population, rate, share = np.full((1, 2, 22), 1000.0), 0.01, 0.2
    none = np.zeros((1, 1, 2, 23))
    end = cohort_step(population, Rates(np.zeros((1, 1, 2, 22)), none + rate, none, none), {}, Targets()).end
    ours = next_population(end, end * share)[0, 0, 10]
    kept = (1 - rate / 2) * 1000
    printed = (kept * share + kept * (1 - share)) / ((1 + rate / 2) + (1 + rate / 2))
    assert ours == pytest.approx(990.05, abs=0.01)
    assert printed == pytest.approx(ours / 2)
