"""Single ages for the levels that are projected in age groups.

From the base estimate on, each cohort is aged by a year and then raked to two margins: the area's projected age groups,
and its parent's single ages. The projection itself is not changed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from poboa.method.ages import AGES, SEXES, next_ages, with_newborn
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, ratio
from poboa.numerics.bands import band_sums, band_widths, spread
from poboa.numerics.long_tables import Axes, dense, long_table, stack, with_lists
from poboa.numerics.raking import Boxes, Partition, bend, parent_cells, rake
from poboa.settings import Resolved

SMALLEST_COHORT = 1e-6  # persons: lets raking fill a cohort that was empty
RAKING_SWEEPS = 10  # `meet_both_margins` allocates what they leave


@dataclass
class GroupedLevel:
    """What is known of a level in one scenario. The arrays are [year, area, sex, age or age group]."""

    parents: Partition
    starts: Index  # the first age of each group
    groups: Array  # the projected population of each January, from the base on
    parent_ages: Array  # the same for the parents, in single ages
    arrivals: Array  # by age group on 1 January, less those who join the fixed population
    fixed_change: Array  # by single age on 1 January, those who join the fixed population less those who leave it


def split_into_single_ages(base: Array, level: GroupedLevel) -> Array:
    """[year, area, sex, age], from the `base` population by single age."""
    januaries = [base]
    for year in range(len(level.groups) - 1):
        arrivals = _shared_as(level.arrivals[year], level.parents.each(level.parent_ages[year]), level.starts)
        cohorts = np.maximum(januaries[-1] + arrivals + level.fixed_change[year], 0)
        infants = level.groups[year + 1][..., 0]
        aged = next_ages(with_newborn(cohorts, infants))
        januaries.append(_raked(aged, level.groups[year + 1], level.parent_ages[year + 1], level))
    return np.array(januaries)


def _shared_as(groups: Array, ages: Array, starts: Index) -> Array:
    """Share each group among its ages in proportion to `ages`."""
    return ages * spread(ratio(groups, band_sums(ages, starts)), starts, len(AGES))


def _raked(aged: Array, groups: Array, parent_ages: Array, level: GroupedLevel) -> Array:
    """The parent's ages bring in deaths and departures. Bending keeps steps from forming at the groups' borders."""
    by_parent = parent_cells(level.parents, parent_ages)
    by_group = Boxes(Partition.identity(len(aged)), level.starts, groups)
    closed_groups = groups.copy()
    closed_groups[..., -1] = np.nan  # The open group pools cohorts, so its gap says nothing of the ages below.
    prior = bend(rake(aged[None] + SMALLEST_COHORT, [by_parent]), Boxes(by_group.areas, level.starts, closed_groups))
    raked = rake(prior, [by_parent, by_group], RAKING_SWEEPS)[SOLE_CHANNEL]
    return meet_both_margins(raked, groups, parent_ages, level.parents, level.starts)


def meet_both_margins(people: Array, groups: Array, parent_ages: Array, parents: Partition, starts: Index) -> Array:
    """Finish a raking exactly and with no negative cell (Altschuler, Weed and Rigollet, 2017, algorithm 2).

    `people` must not exceed `groups`. The ages that exceed the parent's are scaled down, and what each group then
    lacks is shared among its ages in proportion to what the parent lacks.
    """
    people = people * parents.each(np.minimum(ratio(parent_ages, parents.total(people)), 1))
    groups_lack = np.maximum(groups - band_sums(people, starts), 0)
    parents_lack = np.maximum(parent_ages - parents.total(people), 0)
    return people + _shared_as(groups_lack, parents.each(parents_lack), starts)


@dataclass
class ProjectionTables:
    """The tables that are read. Each but the first has every level."""

    age_groups: pa.Table
    base: pa.Table  # base_population, which leaves out the fixed population
    fixed: pa.Table  # fixed_cohorts
    stocks: pa.Table  # population_projection
    arrivals: pa.Table  # each projected cohort's arrivals, of every kind


def projected_single_ages(tables: ProjectionTables, levels: Sequence[Level], settings: Resolved) -> pa.Table:
    """A row for each scenario, area, sex and January after the base, with lists by single age."""
    scenarios = sorted(tables.stocks["scenario"].unique().to_pylist())
    years = range(settings.base_year, settings.years.stop + 1)
    parts = []
    people = np.empty(0)  # [scenario, year, area, sex, age] of the level above. The top level is never grouped.
    for level in levels:
        axes: Axes = {"scenario": scenarios, "year": years, "area_code": level.codes, "sex": SEXES}
        if settings.is_grouped(level.name):
            starts = np.sort(tables.age_groups["age_from"])
            people = _split_level(tables, axes, starts, level.parents, people)
        else:
            starts = AGES
            [people] = dense(tables.stocks, {**axes, "age_from": AGES}, "population")
        is_own_group = spread(band_widths(starts, len(AGES)) == 1, starts, len(AGES))
        after_base = people[:, 1:]
        parts.append(
            with_lists(
                long_table({**axes, "year": years[1:]}),
                populations=after_base,
                are_projected=np.broadcast_to(is_own_group, after_base.shape),
            )
        )
    return stack(parts)


def _split_level(tables: ProjectionTables, axes: Axes, starts: Index, parents: Partition, parent_ages: Array) -> Array:
    """[scenario, year, area, sex, age]"""
    cells = {"area_code": axes["area_code"], "sex": SEXES, "age": AGES}
    [base] = dense(tables.base, cells, "population")
    fixed, joined, left = dense(
        tables.fixed, {"year": axes["year"], **cells}, "population_start", "immigration", "emigration", default=0
    )
    [groups] = dense(tables.stocks, {**axes, "age_from": starts}, "population")
    [arrivals] = dense(tables.arrivals, {**axes, "age_from": starts}, "arrivals", default=0)
    by_scenario = zip(groups, parent_ages, arrivals - band_sums(joined, starts), strict=True)
    levels = (GroupedLevel(parents, starts, own, above, arrived, joined - left) for own, above, arrived in by_scenario)
    return np.array([split_into_single_ages(base + fixed[0], level) for level in levels])
