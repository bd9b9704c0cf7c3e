"""From rows to tabulations, part by part, on a few rows whose right answer is plain."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import poisson

from poboa.findings import Findings
from poboa.method.ages import AGES
from poboa.method.estimates import july_ages
from poboa.method.levels import read_levels
from poboa.reconstruct.accounts.account import Cohorts
from poboa.reconstruct.accounts.july import deaths_before_birthdays
from poboa.reconstruct.evidence.age_schemes import disjoint_sets
from poboa.reconstruct.evidence.model_life_table import fitted_mortality
from poboa.reconstruct.evidence.periods import in_months
from poboa.reconstruct.evidence.rows import AGE_AXIS, Subjects, own_tabulations, placed_rows, with_sums
from poboa.reconstruct.evidence.tabulations import LeftOut, best_totals, observed_cells, record_differences

TREE = {"area_code": ["R", "A", "B"], "level": ["top", "town", "town"], "parent_code": [None, "R", "R"]}
LEVELS = read_levels(pd.DataFrame({**TREE, "depth": [0, 1, 1], "is_part_of_country": False}))
SUBJECTS = Subjects(LEVELS)


def banded(code, starts, counts, **columns):
    """Rows by age group. A count such as `<5` is suppressed."""
    ends = [*(start - 1 for start in starts[1:]), None]
    figures = [{"below": int(count[1:])} if isinstance(count, str) else {"count": count} for count in counts]
    return [
        {"area_code": code, "year": 2020, "age_from": first, "age_to": last, **figure, **columns}
        for first, last, figure in zip(starts, ends, figures, strict=True)
    ]


def tabulated(rows, depth=1, left_out=LeftOut.zero):
    """The weakest first. Events are expected to be equal at all ages."""
    placed = in_months(placed_rows(pd.DataFrame(rows), SUBJECTS, AGE_AXIS), 1, 12)
    own = own_tabulations(placed, SUBJECTS, AGE_AXIS, left_out, lambda level, year: np.ones((len(level), 2, 101)))
    return with_sums(own, LEVELS)[depth, 2020]


def finest(tabulations, area=0):
    whole = [each for each in tabulations if each.complete[area]]
    return max(whole, key=lambda each: each.detail).target[area, 0]


def test_overlapping_age_groups_go_to_different_sets():
    low, high = np.array([0, 5, 0, 1, 2]), np.array([5, 10, 1, 2, 5])
    sets = disjoint_sets(np.zeros(5, int), np.zeros(5, int), low, high)
    assert [each.tolist() for each in sets] == [[0, 1], [2, 3, 4]]


def test_a_census_outranks_an_estimate_and_a_total_its_ages():
    rows = banded("A", [0, 50], [60, 50]) + banded("A", [0], [100])
    assert best_totals(tabulated(rows), 2).counts[0] == 100
    assert best_totals(tabulated(rows + banded("A", [0, 50], [45, 45], source="census")), 2).counts[0] == 90


def test_months_count_only_where_they_make_a_year():
    rows = [row for month in range(1, 13) for row in banded("A", [0], [10], month=month)]
    rows += [row for month in range(1, 8) for row in banded("B", [0], [10], month=month)]
    assert best_totals(tabulated(rows), 2).counts == pytest.approx([120, np.nan], nan_ok=True)


@pytest.mark.parametrize("merged", [False, True], ids=["sub-areas", "merged areas"])
def test_parts_in_different_age_groups_sum_in_the_coarser(merged):
    codes = [{"area_code": "A", "old_code": old} for old in "XY"] if merged else [{}, {}]
    rows = banded("A", [0, 10, 20, 30], [1, 2, 3, 4], **codes[0]) + banded("B", [0, 20], [10, 20], **codes[1])
    assert finest(tabulated(rows, depth=int(merged))).tolist() == [13, 27]


def test_suppressed_counts_make_up_the_total_within_their_bounds():
    rows = banded("A", [0, 1, 2, 12, 60], [0, "<5", "<5", "<5", 30])
    nobody, rare, likelier, common, printed = finest(tabulated(rows + banded("A", [0], [37])))
    assert (nobody, printed, rare + likelier + common) == pytest.approx((0, 30, 7))
    assert 1 < rare < likelier < common < 4


@pytest.mark.parametrize("limit", [5, 10])
def test_without_a_total_a_suppressed_count_is_near_its_poisson_mean(limit):
    found = finest(tabulated(banded("A", [0, 1, 2], [0, f"<{limit}", 198])))
    assert found[1] == pytest.approx(poisson(2).expect(lb=1, ub=limit - 1, conditional=True), rel=0.05)


def test_an_imputed_stock_is_not_observed():
    rows = [row for sex in "MF" for row in banded("A", [0, 1, 2], [7, "<5", 0], sex=sex)]
    imputed, printed = tabulated(rows, left_out=LeftOut.unknown)
    stock = np.zeros((2, 2, 101))
    stock[0, :, :3] = imputed.target[0]
    assert observed_cells([imputed, printed], stock)[0, 0, :2].tolist() == [True, False]


@pytest.mark.parametrize(
    ("base", "error", "severity"),
    [(5, [2, -2], "note"), (1, [2, -2], "warning"), (5, [2, 2], "note"), (5, [4, 4], "warning")],
)
def test_rounding_excuses_only_errors_of_its_own_size(base, error, severity):
    counts, findings = base * np.arange(1, 21), Findings()
    cube = np.zeros((1, 2, 2, 101))
    cube[0, 0, 0, :20] = counts + np.tile(error, 10)
    record_differences(findings, "population", 2020, tabulated(banded("A", range(20), counts)), cube)
    assert findings.table()["severity"].to_pylist() == [severity]


def test_a_stationary_population_is_the_same_in_july():
    """At a constant force of mortality, with the open group as the sum of its ages."""
    surviving = np.exp(-0.4)
    ages = surviving**AGES
    ages[-1] /= 1 - surviving
    start = np.append(1 / surviving, ages)[None, None]
    nobody = np.zeros((1, *start.shape))
    year = Cohorts(start, start * (1 - surviving), nobody, nobody)
    survivors = start - year.deaths / 2
    assert july_ages(survivors)[0, 0, -1] > 1.03 * ages[-1]
    july = july_ages(survivors) + deaths_before_birthdays(survivors, year)
    assert july[0, 0, 1:] / ages[1:] == pytest.approx(1)


def test_the_model_life_table_finds_high_mortality_in_a_stable_population():
    """The truth is a Siler curve, which is not of the model's family."""
    ages, growth, starts = AGES + 0.5, 0.02, np.arange(0, 85, 5)
    true = 0.12 * np.exp(-0.8 * ages) + 0.003 + 1e-4 * np.exp(0.087 * ages)
    people = 20_000 * np.exp(true / 2 - np.cumsum(true) - growth * ages)

    def census(year):
        counts = np.add.reduceat(people * np.exp(growth * year), starts)
        return tabulated([row for sex in "MF" for row in banded("R", starts, counts, sex=sex)], 0)[0]

    standard = np.tile(0.0001 + 0.003 * (AGES == 0) + 1e-5 * np.exp(0.105 * AGES), (2, 1))
    deaths = {year: 2 * people @ true * np.exp(growth * (year + 0.5)) for year in range(10)}
    found = fitted_mortality(standard, np.zeros((2, 101)), {0: census(0), 10: census(10)}, deaths)
    by_age, true_by_age = (np.add.reduceat(rates * people, [0, 15, 50, 70]) for rates in (found.mean(axis=0), true))
    assert by_age[:2] == pytest.approx(true_by_age[:2], rel=0.25)  # The standard, scaled, has 16% and 61%.
    assert by_age[2:] == pytest.approx(true_by_age[2:], rel=0.07)
