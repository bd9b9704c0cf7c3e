"""Where only some of a parent's sub-areas have a stock on a date, the parent follows the sum of their paths."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from poboa.errors import PoboaError
from poboa.method.levels import Level
from poboa.numerics.arrays import Array
from poboa.reconstruct.constants import NEARLY_AS_FINE
from poboa.reconstruct.evidence.observations import Observations
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, in_whole_ages, known_areas, weakest_first


def require_stocks(observations: Observations, last_january: int) -> None:
    """Every level needs some stock, and the top one a stock of its own or one for each of its parts."""
    has_stock = np.empty(0, dtype=bool)
    lacking: list[str] = []
    for level in reversed(observations.levels):
        rows = [each for date, found in observations.stocks.items() for each in found[level.depth, date.year]]
        if not rows and not len(has_stock):
            raise PoboaError(
                f"No population is known for the level {level.name!r} up to 1 January {last_january}. "
                "Add rows to the population table, or choose a later base year."
            )
        own = known_areas(rows, level, alone=False)
        if len(has_stock):
            own |= level.subdivided & (observations.levels[level.depth + 1].parents.total(1.0 - has_stock) == 0)
        has_stock, lacking = own, lacking or list(level.where(~own & ~level.subdivided))
    if not has_stock.all():
        raise PoboaError(
            f"No population is known for {', '.join(lacking[:5])} up to 1 January {last_january}, nor for an area "
            "around it. Add rows to the population table, or choose a later base year."
        )


def partly_known(observations: Observations, level: Level) -> dict[int, list[Tabulation]]:
    """By January, the sums of some of their sub-areas, for the areas that have no whole stock there in such detail."""
    found: dict[int, list[Tabulation]] = {}
    for date, tabulations in observations.stocks.items():
        rows = tabulations[level.depth, date.year]
        for each in (each for each in rows if each.is_floor):
            as_fine = [own for own in rows if own.detail >= NEARLY_AS_FINE * each.detail]
            lacks = ~known_areas(as_fine, level, alone=False) & each.known.any(axis=(1, 2))
            if not lacks.any():
                continue
            part = replace(each, target=np.where(lacks[:, None, None], each.target, np.nan))
            is_january = date.day_of_year == 1
            found.setdefault(date.year + (not is_january), []).append(part if is_january else in_whole_ages(part))
    return found


def sums_of_paths(
    observations: Observations, paths: Sequence[Mapping[int, Array]]
) -> list[dict[int, list[Tabulation]]]:
    """By depth and January, the stocks that those areas get from `paths`, their sub-areas' populations."""
    sums: list[dict[int, list[Tabulation]]] = [{} for _ in observations.levels]
    below: dict[int, Array] = {}
    for level in reversed(observations.levels):
        own = {year: stock.copy() for year, stock in paths[level.depth].items()}
        for year, parts in partly_known(observations, level).items():
            if year in below:
                summed = observations.levels[level.depth + 1].parents.total(below[year])
                sums[level.depth][year] = weakest_first([_whole(part, summed) for part in parts])
                areas = np.any([part.known.any(axis=(1, 2)) for part in parts], axis=0)
                own[year][areas] = summed[areas]
        below = own
    return sums


def _whole(part: Tabulation, stock: Array) -> Tabulation:
    target = np.where(part.known.any(axis=(1, 2), keepdims=True), part.sums(stock[None]), np.nan)
    return replace(part, target=target, is_floor=False, unseen=None, is_carried=True, source=Source.estimate)
