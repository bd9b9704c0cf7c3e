"""Staged rows as positions on the axes of a cube, and as the tabulations of each level and year."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from poboa.method.ages import FEMALE, MALE, MOTHER_AGES, OPEN_AGE, SEXES
from poboa.method.levels import Level
from poboa.numerics.arrays import Array
from poboa.numerics.plain_rows import Columns, group_numbers, groups
from poboa.numerics.raking import Partition
from poboa.reconstruct.evidence.missing_counts import completed
from poboa.reconstruct.evidence.sums import lift, merged
from poboa.reconstruct.evidence.tabulations import LeftOut, Source, Tabulation, weakest_first

BOX = ("subject", "sex", "low", "high")
ROW_COLUMNS = (*BOX, "count", "leeway", "provisional", "series", "predecessor", "is_apportioned")
NATIONALITIES = ("foreign", "national")

Tabulations = defaultdict[tuple[int, int], list[Tabulation]]  # by depth and year
Expected = Callable[[Level, int], Array]  # a level's counts in a year at standard rates, [area, sex, cell]


@dataclass(frozen=True)
class Axis:
    first_age: int
    last_age: int
    cells_per_age: int = 1

    @property
    def length(self) -> int:
        return (self.last_age - self.first_age + 1) * self.cells_per_age


AGE_AXIS = Axis(0, OPEN_AGE)
TRIANGLE_AXIS = Axis(0, OPEN_AGE, 2)
MOTHER_AXIS = Axis(int(MOTHER_AGES[0]), int(MOTHER_AGES[-1]))


class Home(NamedTuple):
    """Where a code belongs: among a level's areas, or in one set of its groups."""

    level: Level
    codes: pd.Index
    areas: Partition  # the level's areas, sorted into those codes


class Subjects:
    """Finds a code among the areas and groups: the number of its `home`, and its place there as the `subject`."""

    def __init__(self, levels: Sequence[Level]) -> None:
        self.levels = levels
        self.homes = [Home(level, level.codes, level.areas) for level in levels]
        self.homes += [Home(level, each.codes, each.areas) for level in levels for each in level.group_sets]
        self._codes = pd.Index(np.concatenate([codes.to_numpy() for _, codes, _ in self.homes]))
        self._home = np.repeat([*range(len(self.homes)), -1], [*(len(codes) for _, codes, _ in self.homes), 1])
        self._subject = np.concatenate([*(np.arange(len(codes)) for _, codes, _ in self.homes), [-1]])

    def locate(self, codes: pd.Series) -> dict[str, np.ndarray]:
        index, distinct = pd.factorize(codes)
        position = self._codes.get_indexer(pd.Index(np.asarray(distinct)))[index]
        return {"home": self._home[position], "subject": self._subject[position]}

    def is_group(self, home: int) -> bool:
        return home >= len(self.levels)


def numbers(table: pd.DataFrame, column: str) -> Array:
    """A column as floats, NaN where it is blank or absent."""
    return table[column].to_numpy(float, na_value=np.nan) if column in table else np.full(len(table), np.nan)


def _equals(table: pd.DataFrame, column: str, value: str) -> np.ndarray:
    if column not in table:
        return np.zeros(len(table), bool)
    return (table[column] == value).to_numpy(bool, na_value=False)


def place(table: pd.DataFrame, axis: Axis, **more: np.ndarray | int) -> pd.DataFrame:
    """Each row's cells, from `low` up to `high`, and what else ranks it.

    A count that is suppressed as `below` a limit is its lower bound, and may be up to `leeway` more.
    """
    count, below = numbers(table, "count"), numbers(table, "below")
    least = float((count == 0).any())  # Where zeros are printed, a suppressed count is not one.
    (low, high), (first_month, last_month) = _cells(table, axis), _months(table)
    sources = [_equals(table, "source", source.name) for source in Source]
    nationalities = [_equals(table, "nationality", name) for name in NATIONALITIES]
    return pd.DataFrame(
        {
            "year": table["year"].to_numpy(int),
            "sex": np.select([_equals(table, "sex", sex) for sex in SEXES], [MALE, FEMALE], -1).astype(np.int8),
            "low": low,
            "high": high,
            "count": np.where(np.isnan(below), count, least),
            "leeway": np.fmax(below - 1 - least, 0).astype(np.float32),
            "is_apportioned": numbers(table, "is_apportioned") > 0,
            "source": np.select(sources, list(Source), Source.estimate).astype(np.int8),
            "provisional": _equals(table, "status", "provisional"),
            "first_month": first_month,
            "last_month": last_month,
            "nationality": np.select(nationalities, [1, 2], 0).astype(np.int8),  # 0 for everyone
            "predecessor": (pd.factorize(table["old_code"])[0] + 1 if "old_code" in table else 0),
            "flow": 0,  # rows of migration are of several flows
            "series": 0,
            **more,
        },
        copy=False,
    )


def _cells(table: pd.DataFrame, axis: Axis) -> tuple[np.ndarray, np.ndarray]:
    """The cells that a row's ages and its year of birth have in common: the first, and the one after the last."""
    youngest = np.nan_to_num(numbers(table, "age_from")).clip(axis.first_age, axis.last_age)
    oldest = np.nan_to_num(numbers(table, "age_to"), nan=axis.last_age).clip(axis.first_age, axis.last_age)
    cohort = table["year"].to_numpy(int) - 1 - numbers(table, "birth_year")  # its age on 1 January
    # Among triangles, a cohort begins with the second of its age.
    cohort_low = 2 * cohort + 1 if axis.cells_per_age == 2 else cohort
    low = np.fmax((youngest - axis.first_age) * axis.cells_per_age, cohort_low.clip(0, axis.length - 1))
    high = np.fmin(
        (oldest + 1 - axis.first_age) * axis.cells_per_age, (cohort_low + axis.cells_per_age).clip(1, axis.length)
    )
    return low.astype(np.int32), high.astype(np.int32)


def _months(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last of a row: its month, else its semester, else the whole year."""
    month, semester = numbers(table, "month"), numbers(table, "semester")
    first = np.nan_to_num(np.where(np.isnan(month), 6 * semester - 5, month), nan=1)
    last = np.nan_to_num(np.where(np.isnan(month), 6 * semester, month), nan=12)
    return first.astype(np.int8), last.astype(np.int8)


def own_tabulations(
    rows: pd.DataFrame | Columns,
    subjects: Subjects,
    axis: Axis,
    left_out: LeftOut,
    expected: Expected | None = None,
    channels_of: Callable[[int, int], tuple[int, ...]] = lambda home, flow: (0,),
) -> Tabulations:
    """The tabulations that rows make about their own areas and groups."""
    tabulations: Tabulations = defaultdict(list)
    keys = ("home", "flow", "year", "source", "is_apportioned")
    needed = {name: np.asarray(rows[name]) for name in (*keys, *ROW_COLUMNS)}
    if needed["is_apportioned"].any():  # One apportioned part makes an area's sum derived.
        number = group_numbers(needed, *keys[:-1], "subject")
        needed["is_apportioned"] = np.isin(number, number[needed["is_apportioned"]])
    for (home, flow, year, source, is_derived), block in groups(needed, *keys):
        level, codes, areas = subjects.homes[home]
        depth = level.depth - subjects.is_group(home) / 2
        template = Tabulation.of_totals(areas, codes, np.zeros(len(codes)), Source(source), depth)
        template = replace(template, channels=channels_of(home, flow), is_derived=bool(is_derived))
        usual = partial(expected, level, year) if expected else None
        tabulations[level.depth, year] += _tabulated(block, template, axis, left_out, usual)
    return tabulations


def _tabulated(
    rows: Columns, template: Tabulation, axis: Axis, left_out: LeftOut, expected: Callable[[], Array] | None
) -> list[Tabulation]:
    """Where a subject has merged, each of its predecessors is tabulated by itself, and they are then summed."""
    subjects = Partition.identity(len(template.codes))  # of each part that is tabulated
    if has_merged := rows["predecessor"].any():
        numbers = group_numbers(rows, "subject", "predecessor")
        _, first, part = np.unique(numbers, return_index=True, return_inverse=True)
        subjects, rows = Partition(rows["subject"][first], subjects.size), {**rows, "subject": part}
    usual = (lambda: subjects.each(template.areas.total(expected()))) if expected else None
    parts = replace(template, areas=Partition.identity(len(subjects.subject)))
    found = completed(rows, parts, axis.length, left_out, usual)
    found = merged(found, subjects, template.depth) if has_merged else found
    return [replace(each, areas=template.areas) for each in found if each.known.any()]


def with_sums(
    tabulations: Tabulations,
    levels: Sequence[Level],
    parent_channels: Callable[[Level, tuple[int, ...]], tuple[int, ...]] = lambda level, channels: channels,
    sizes: Sequence[Array] | None = None,
    add_up: Callable[[Sequence[Tabulation], Level, Any], list[Tabulation]] = lift,
) -> Tabulations:
    """Add to each level what the levels below it say, and put every list in the order of raking.

    With the areas' `sizes` by depth, rows for only some of a parent's sub-areas are passed up too, as a part of it.
    """
    for depth in reversed(range(1, len(levels))):
        level, above = levels[depth], partial(replace, areas=levels[depth - 1].areas, codes=levels[depth - 1].codes)
        for year in sorted(year for own, year in tabulations if own == depth):
            rising = [each for each in tabulations[depth, year] if parent_channels(level, each.channels)]
            sums = (each for each in add_up(rising, level, sizes and sizes[depth]) if each.known.any())
            tabulations[depth - 1, year] += [
                above(each, channels=parent_channels(level, each.channels), is_sum=True) for each in sums
            ]
    return defaultdict(list, {key: weakest_first(found) for key, found in tabulations.items()})


def placed_rows(table: pd.DataFrame, subjects: Subjects, axis: Axis) -> pd.DataFrame:
    """`place`, for a table with an `area_code`."""
    return place(table, axis, **subjects.locate(table["area_code"]))
