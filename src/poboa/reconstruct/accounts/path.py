"""A level's path through its known stocks. Areas whose stocks have ages on the same dates are solved together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from poboa.method.ages import last_cohorts, with_newborn
from poboa.numerics.arrays import Array, Index
from poboa.reconstruct.accounts.cohort_model import ExpectedEvents
from poboa.reconstruct.accounts.detail import Detail
from poboa.reconstruct.accounts.error_model import FirstStock
from poboa.reconstruct.accounts.history import History
from poboa.reconstruct.accounts.window import Window, solved_scheme
from poboa.reconstruct.constants import LARGEST_CORRECTION

MOST_ROWS = 180  # of one area in one window, since the cost grows as their cube
AREAS_AT_ONCE = 32


@dataclass(frozen=True)
class Path:
    history: History
    fertility_factors: Array  # [year, area, sex]: the corrections that the stocks make to the expected rates
    mortality_factors: Array  # [year, area, sex, cohort]


def solve_path(
    years: range,
    expected: ExpectedEvents,
    first: FirstStock,
    targets: Array,
    detail: Detail,
    unusual: Sequence[int] = (),
) -> Path:
    """`targets` [January, area, sex, age] are the known stocks, and count only in the boxes of `detail`.

    Where stocks allow, the `unusual` years are solved apart, so that their errors pass to no other year.
    """
    turns = np.flatnonzero(np.diff(np.isin(years, unusual))) + 1
    population = np.zeros(targets.shape)
    population[0] = first.people
    births, fertility = np.zeros((2, *expected.births.shape))
    deaths, mortality = np.zeros((2, *expected.deaths.shape))
    for areas in _alike_areas(detail):
        has_ages = detail.bands[:, areas[0]] > 1
        for start, stop in _windows(detail[:, areas], turns):
            own, januaries = slice(start, stop), slice(start, stop + 1)
            stocks, solved, errors = Window(
                expected.part(own, areas),
                population[start, areas],
                first.part(areas) if start == 0 else None,
                targets[januaries, areas],
                detail[januaries, areas],
                _spans(has_ages[januaries]),
            ).solve()
            population[januaries, areas] = stocks
            births[own, areas], deaths[own, areas] = [each.births for each in solved], [each.deaths for each in solved]
            fertility[own, areas], mortality[own, areas] = 1 + errors.births, 1 + errors.mortality
    births, deaths = np.maximum(births, 0), np.maximum(deaths, 0)
    factors = (each.clip(1 / LARGEST_CORRECTION, LARGEST_CORRECTION) for each in (fertility, mortality))
    survivors = with_newborn(population[:-1], births) - deaths
    net_migration = last_cohorts(population[1:], np.maximum(survivors, 0)) - survivors
    return Path(History(years, population, births, deaths, net_migration, np.zeros(births.shape[:2])), *factors)


def _alike_areas(detail: Detail) -> Iterator[Index]:
    _, kind = np.unique(detail.bands > 1, axis=1, return_inverse=True)
    for each in np.unique(kind):
        areas = np.flatnonzero(kind == each)
        yield from np.array_split(areas, -(-len(areas) // AREAS_AT_ONCE))


def _windows(detail: Detail, turns: Index) -> Iterator[tuple[int, int]]:
    """The first and last January of each. They meet on stocks with ages: at `turns`, and where rows are many."""
    schemes = [solved_scheme(scheme) for january in range(len(detail.index)) for scheme, _ in detail.at(january)]
    rows, with_ages = sum(len(each.starts) * each.sexes for each in schemes), np.flatnonzero(detail.bands[:, 0] > 1)
    most = MOST_ROWS if rows <= 2 * MOST_ROWS else MOST_ROWS // 2  # In a long series, a few stocks tell enough.
    count = max(min(-(-rows // most), len(with_ages) - 1), 1)
    borders = [0, *(int(each[-1]) for each in np.array_split(with_ages, count)[:-1]), len(detail.index) - 1]
    return pairwise(sorted({*borders, *np.intersect1d(turns, with_ages[1:-1]).tolist()}))


def _spans(has_ages: np.ndarray) -> Index:
    """[year]: the number of its span between two stocks with ages. Years outside any belong to the nearest."""
    return (np.cumsum(has_ages)[:-1] - 1).clip(0, max(has_ages.sum() - 2, 0))
