"""Controlled rounding: which sums stay within one person, and which stay exact."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from poboa.errors import PoboaError
from poboa.numerics.rounding import round_consistently

pytestmark = pytest.mark.filterwarnings("error")

AGES = np.arange(101)
LEAVES = np.arange(120)
TREE = [LEAVES // 40, LEAVES // 5]


def summed(values, *groupings):
    """Sums by one grouping for each axis."""
    for axis, grouping in enumerate(groupings):
        members = np.unique(grouping)[:, None] == grouping
        values = np.moveaxis(np.tensordot(members, values, (1, axis)), 0, axis)
    return values


def worst_errors(values, ancestors, bands):
    """The largest error among the guaranteed sums, and among the others."""
    error = round_consistently(values, ancestors, bands) - values
    leaf, sex, age = (np.arange(size) for size in values.shape)
    by_age, by_band, by_sex, total = (sex, age), (sex, bands), (sex, 0 * age), (0 * sex, 0 * age)
    guaranteed = [(area, *by) for area in (leaf, 0 * leaf) for by in (by_age, by_band, by_sex, total)]
    guaranteed += [(area, *by) for area in ancestors for by in (by_age, total)]
    others = [(area, *by) for area in ancestors for by in (by_band, by_sex)]
    return [max((np.abs(summed(error, *by)).max() for by in sums), default=0) for sums in (guaranteed, others)]


@pytest.fixture(scope="module")
def people():
    rng = np.random.default_rng(0)
    return rng.lognormal(2, 1.3, (120, 1, 1)) * np.exp(-((AGES / 85) ** 10)) * rng.uniform(0.8, 1.2, (120, 2, 101))


@settings(deadline=None, max_examples=100)
@given(st.data(), st.integers(1, 8), st.integers(1, 2), st.integers(1, 7), st.integers(0, 2))
def test_guaranteed_sums_are_floors_or_ceilings(data, leaves, sexes, ages, levels):
    values = data.draw(arrays(int, (leaves, sexes, ages), elements=st.integers(-12, 36), fill=st.nothing())) / 12
    lowest = data.draw(arrays(int, leaves, elements=st.integers(0, 3)))
    bands = data.draw(arrays(int, ages, elements=st.integers(0, 2)))
    assert worst_errors(values, [lowest // 2, lowest][:levels], bands)[0] < 0.99


def test_the_guarantees_hold_in_sparse_tables_where_the_third_family_gives_way():
    rng, leaf = np.random.default_rng(0), np.arange(8)
    tables = rng.choice([0, 0.5], (40, 8, 2, 12), p=[0.6, 0.4])
    guaranteed, others = np.max([worst_errors(table, [leaf // 4, leaf // 2], AGES[:12] // 3) for table in tables], 0)
    assert guaranteed < 1 <= others


def test_every_sum_of_a_population_is_within_one(people):
    assert max(worst_errors(people, TREE, AGES // 5)) < 1


def test_a_ragged_tree_repeats_the_leaf(people):
    assert max(worst_errors(people, [0 * LEAVES, TREE[0], np.where(LEAVES < 40, 500 + LEAVES, TREE[1])], AGES // 5)) < 1


@pytest.mark.parametrize(("area", "group"), [(TREE[0], AGES), (TREE[1], AGES // 5), (LEAVES, AGES // 5)])
def test_whole_sums_stay_exact(people, area, group):
    by = area, np.arange(2), group
    sums = summed(people, *by)
    values = people * (sums.round() / sums)[np.ix_(*by)]
    assert_array_equal(summed(round_consistently(values, TREE, AGES // 5), *by), sums.round())


def test_small_groups_do_not_vanish_when_areas_are_summed():
    values = np.full((120, 2, 101), 7.6)
    values[..., 100] = 0.2
    assert_array_equal(summed(round_consistently(values, TREE, AGES // 5), TREE[1])[..., 100], 1)


def test_nearly_whole_values_count_as_whole(people):
    noise = np.random.default_rng(1).uniform(-9e-7, 9e-7, people.shape)
    assert_array_equal(round_consistently(people.round() + noise, TREE, AGES // 5), people.round())


def test_rounding_is_repeatable_and_seldom_far(people):
    rounded = round_consistently(people, TREE, AGES // 5)
    assert rounded.dtype == np.int64
    assert_array_equal(rounded, round_consistently(people, TREE, AGES // 5))
    assert (np.abs(rounded - people) > 0.75).mean() < 0.01


def test_a_missing_count_is_refused():
    with pytest.raises(PoboaError, match="finite"):
        round_consistently(np.full((1, 2, 101), np.nan), [], AGES // 5)
