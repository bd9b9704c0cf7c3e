"""The parts of the least squares, on small arrays."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from poboa.findings import Findings
from poboa.numerics.raking import Boxes, Partition, bend, rake
from poboa.reconstruct.accounts.cohort_model import Errors, ExpectedEvents, ModelYear, run
from poboa.reconstruct.accounts.detail import TOTAL, CountedSums, Detail, Scheme
from poboa.reconstruct.accounts.error_model import FirstStock
from poboa.reconstruct.accounts.path import solve_path
from poboa.reconstruct.evidence.heaping import without_heaping
from poboa.reconstruct.evidence.tabulations import Tabulation
from poboa.reconstruct.intercensal import ErrorPart, LeastSquares

AGES = np.arange(101)
DYING = np.minimum(3e-5 * np.exp(0.097 * np.arange(-1, 101)), 0.5)
PYRAMID = np.tile(1000 * np.cumprod(1 - DYING[:-1]), (1, 2, 1))
FIVE, SINGLE = Scheme(tuple(range(0, 90, 5)), 2), Scheme(tuple(AGES.tolist()), 2)


def detail(*schemes):
    """Of one area, by year."""
    return Detail(
        tuple(each or TOTAL for each in schemes), np.array([[i if each else -1] for i, each in enumerate(schemes)])
    )


def stationary(years, **changes):
    """One area with 2,000 counted births a year, in which as many come as go."""

    def every_year(values):
        return np.array([values] * years)

    people = every_year(np.concatenate([[[[1000], [1000]]], PYRAMID], axis=-1))
    nothing, births = np.zeros((years, 1)), people[..., 0]
    expected = ExpectedEvents(
        births=births,
        fixed_births=births,
        births_per_woman=np.zeros((years, 1, 2, 101)),
        deaths=people * DYING,
        death_probability=np.broadcast_to(DYING, people.shape),
        borrowed_death_probability=np.broadcast_to(DYING, people.shape),
        death_detail=detail(*[None] * years),
        net_migration=0 * people,
        net_detail=detail(*[None] * years),
        people=people,
        turnover=0.05 * people,
        coverage_error=nothing,
        level_ages=people / people.sum(axis=-1, keepdims=True),
        level_deviation=nothing + 100,
        sex_deviation=nothing + 30,
        level_span=nothing.astype(int),
        are_births_free=nothing > 0,
        are_deaths_free=nothing > 0,
    )
    return replace(expected, **changes)


def years_of(expected):
    return [ModelYear(expected, index) for index in range(len(expected.births))]


def solved(expected, first, last, scheme):
    years, no = len(expected.births), np.array([False])
    targets = np.array([first, *[last] * years])
    prior = FirstStock(first, first, ~no, no, no)
    return solve_path(range(years), expected, prior, targets, detail(scheme, *[None] * (years - 1), scheme)).history


def test_a_gap_is_shared_in_proportion_to_variances():
    parts = [ErrorPart(name, np.array([[deviation]]), np.eye(1)) for name, deviation in (("a", 10.0), ("b", 20.0))]
    gap = np.array([[50.0]])
    solver = LeastSquares(parts, dict.fromkeys("ab", np.ones((1, 1, 1, 1))), np.zeros((1, 1, 1)), gap)
    found = solver.errors(solver.multipliers(gap))
    assert (found["a"].item(), found["b"].item()) == pytest.approx((10, 40), rel=1e-3)


def test_a_variance_grows_only_in_the_area_whose_gaps_show_it():
    part = ErrorPart("a", np.full((2, 40), 100.0), np.eye(40), largest_scale=1e4)
    gaps, identity = np.array([[100.0], [1000.0]]) * np.ones(40), np.tile(np.eye(40), (2, 1, 1))
    [scales] = LeastSquares([part], {"a": identity[None]}, 0 * identity, gaps).scales
    assert scales == pytest.approx([1, (2 + 40 * 100) / (2 + 40)], rel=1e-3)


def test_what_is_added_to_a_counted_box_goes_by_the_weights():
    sums = CountedSums(detail(Scheme((0, 2), 1)), 0, np.array([[[1.0, 1, 1], [1, 5, 3]]]))
    assert sums.shared_out(np.array([[[16.0, 0, 0], [0, 0, 4]]])).tolist() == [[[2, 2, 1], [2, 10, 3]]]


@pytest.mark.parametrize("counted", [None, TOTAL, FIVE])
def test_the_effects_are_the_models_derivatives(counted):
    random = np.random.default_rng(0)
    per_woman = np.tile(0.01 * (np.abs(AGES - 30) < 10), (1, 1, 2, 1))
    changes = {"death_detail": detail(counted), "net_detail": detail(counted), "coverage_error": np.array([[0.3]])}
    expected = stationary(1, births_per_woman=per_woman, **changes)
    years, zero, row = years_of(expected), Errors.zeros(1, 1), random.random((1, 1, 2, 101))
    effects = years[0].effects(row)
    by_unknown = effects._asdict() | {"first": effects.stock, "mortality": -effects.fewer_deaths * expected.deaths}
    for name, values in vars(zero).items():
        change = random.normal(size=values.shape)
        after, before = (run(years, PYRAMID, each)[0][-1] for each in (replace(zero, **{name: change}), zero))
        assert (row * (after - before)).sum() == pytest.approx((by_unknown[name] * change).sum()), name


@pytest.mark.parametrize("scheme", [FIVE, SINGLE])
def test_a_peak_that_stays_at_its_age_is_migration(scheme):
    campus = PYRAMID + 1500 * ((AGES >= 20) & (AGES < 25))
    history = solved(stationary(10), campus, campus, scheme)
    assert history.population[5, 0, 0, 20:25].sum() == pytest.approx(campus[0, 0, 20:25].sum(), rel=0.1)
    assert history.population[5, 0, 0, 25:35].sum() == pytest.approx(campus[0, 0, 25:35].sum(), rel=0.1)


def test_a_peak_that_grows_older_is_no_migration():
    expected, first = stationary(10), PYRAMID + 500 * ((AGES >= 10) & (AGES < 15))
    history = solved(expected, first, run(years_of(expected), first, Errors.zeros(10, 1))[0][-1], SINGLE)
    assert np.abs(history.net_migration[..., :-2]).max() < 0.01


@pytest.mark.parametrize("starts", [[0, 15, 65], [*range(20), *range(20, 90, 5)]])
def test_age_groups_are_split_along_a_smooth_curve(starts):
    true = (PYRAMID * np.exp(0.01 * AGES))[None]
    rows = Boxes(Partition.identity(1), np.array(starts), np.add.reduceat(true[0], starts, axis=-1))
    assert rake(bend(PYRAMID[None], rows), [rows])[..., 10:80] == pytest.approx(true[..., 10:80], rel=0.05)


@pytest.mark.parametrize(
    ("factors", "groups"),
    [
        (np.ones(101), [18, 19, 20]),
        (1 + (AGES == 30) + (AGES == 45), [18, 19, 20]),
        (np.where(AGES % 5, 0.9, 1.4), [18, 23, 28]),
        (np.where(AGES % 10, 0.9, 1.9), [18, 28, 38]),
    ],
)
def test_only_heaped_ages_are_grouped(factors, groups):
    counts = PYRAMID * factors
    rows = Tabulation(Partition.identity(1), AGES, counts, codes=pd.Index(["A"]), provisional=np.array([False]))
    found = without_heaping(rows, 1, 2020, Findings())
    assert found.starts[found.starts >= 18][:3].tolist() == groups
    assert found.target.sum() == pytest.approx(counts.sum())
