"""Single ages for the levels that are projected in age groups.

From the base estimate on, each cohort is aged by a year and then raked to two margins: the area's projected age groups,
and its parent's single ages. The projection itself is not changed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poboa.method.ages import AGES, SEXES, next_ages, with_newborn
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, ratio
from poboa.numerics.bands import band_sums, band_widths, spread
from poboa.numerics.long_tables import dense, long_table, stack, with_lists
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
    prior = bend(rake(aged[None] + SMALLEST_COHORT, [by_parent]), by_group)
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
    """The tables that are read, each with every level."""

    base: pa.Table  # base_population, which leaves out the fixed population
    stocks: pa.Table  # population_projection
    arrivals: pa.Table  # each projected cohort's arrivals, of every kind
    fixed: pa.Table  # fixed_cohorts


def projected_single_ages(tables: ProjectionTables, levels: Sequence[Level], settings: Resolved) -> pa.Table:
    """A row for each scenario, area, sex and January after the base, with lists by single age."""
    scenarios = sorted(tables.stocks["scenario"].unique().to_pylist())
    return stack(table for scenario in scenarios for table in _of_scenario(scenario, tables, levels, settings))


def _of_scenario(
    scenario: str, tables: ProjectionTables, levels: Sequence[Level], settings: Resolved
) -> Iterator[pa.Table]:
    stocks, arrivals = (each.filter(pc.field("scenario") == scenario) for each in (tables.stocks, tables.arrivals))
    years = np.arange(settings.base_year, settings.years.stop + 1)
    people = np.empty(0)  # The top level has no parent, and is never grouped.
    for level in levels:
        starts = np.unique(stocks.filter(pc.field("level") == level.name)["age_from"])
        axes = {"year": years, "area_code": level.codes, "sex": SEXES}
        [groups] = dense(stocks, {**axes, "age_from": starts}, "population")
        if len(starts) == len(AGES):
            people = groups
        else:
            [base] = dense(tables.base, {"area_code": level.codes, "sex": SEXES, "age": AGES}, "population")
            [arrived] = dense(arrivals, {**axes, "age_from": starts}, "arrivals", default=0)
            fixed, joined, left = dense(
                tables.fixed, {**axes, "age": AGES}, "population_start", "immigration", "emigration", default=0
            )
            others = arrived - band_sums(joined, starts)
            people = split_into_single_ages(
                base + fixed[0], GroupedLevel(level.parents, starts, groups, people, others, joined - left)
            )
        is_own_group = spread(band_widths(starts, len(AGES)) == 1, starts, len(AGES))
        yield with_lists(
            long_table({"scenario": [scenario], **axes, "year": years[1:]}),
            populations=people[1:],
            are_projected=np.broadcast_to(is_own_group, people[1:].shape),
        )
