"""The stocks that a level's path must pass through: on which Januaries, and in what detail."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from poboa.method.levels import Level
from poboa.numerics.arrays import Index, Mask, ratio
from poboa.reconstruct.accounts.account import Above
from poboa.reconstruct.accounts.detail import Detail
from poboa.reconstruct.constants import BANDS_FOR_AGES, NEARLY_AS_FINE
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, best_totals, known_areas


class KnownStocks:
    """Arrays are [January, area]. A row for a group of areas counts for each of them."""

    def __init__(self, level: Level, years: range, rows: Sequence[list[Tabulation]], above: Above | None) -> None:
        """`rows` has the tabulations of each January, the weakest first."""
        self.level, self.rows = level, rows
        self.detail = Detail.of(rows, len(level), alone=False)
        self.bands = self.detail.bands
        self.is_known = self.bands > 0
        self.span = self.is_known.cumsum(axis=0, dtype=np.intp)[:-1]  # [year, area]: one number between two stocks
        self.has_ages = self.bands >= BANDS_FOR_AGES
        self.has_own_ages = np.array([known_areas(each, level, ages=True) for each in rows])
        self.is_finest = self.is_known & (self.bands >= NEARLY_AS_FINE * self.bands.max(axis=0))
        totals, sources, provisional = (
            np.array(each) for each in zip(*(best_totals(each, len(level)) for each in rows), strict=True)
        )
        self.totals, self.sources, self.is_provisional = totals, sources, provisional
        self.rows_at_parents_level = [
            self._scaled_to_parent(index, above, years[0] + index) for index in range(len(rows))
        ]

    @property
    def anchor(self) -> Index:
        """[area]: its first January in the finest detail, and if it can be, in rows of its own and not of a group.

        An area with no stock starts where most of the others do.
        """
        is_own = self.is_finest & np.where(self.has_ages, self.has_own_ages, ~np.isnan(self.totals))
        first = np.where(is_own.any(axis=0), is_own.argmax(axis=0), self.is_finest.argmax(axis=0))
        return np.where(self.is_known.any(axis=0), first, self.is_finest.sum(axis=1).argmax())

    @property
    def is_break(self) -> Mask:
        """[year, area]: a change from a register to an official stock is a break in the series, not migration."""
        is_first_official = np.cumsum(self.sources < Source.register, axis=0) == 1
        return (self.sources[:-1] == Source.register) & (is_first_official & (self.sources < Source.register))[1:]

    def _scaled_to_parent(self, index: int, above: Above | None, year: int) -> list[Tabulation]:
        """Siblings' rows that do not sum to their parent's, as a register's do not, are brought to its level."""
        if above is None:
            return self.rows[index]
        parents = self.level.parents
        factor = ratio(above.population[year].sum(axis=(1, 2)), parents.total(self.totals[index]), 1.0)
        factor = parents.each(np.where(above.has_total[year] & np.isfinite(factor), factor, 1.0))[:, None, None]
        return [
            replace(each, target=each.target * factor) if each.areas.is_identity else each for each in self.rows[index]
        ]


def between(is_known: Mask) -> Mask:
    """[year, area]: the years that lie between two of the Januaries marked."""
    return np.logical_or.accumulate(is_known)[:-1] & before_last(is_known)


def before_last(is_known: Mask) -> Mask:
    """[year, area]: the years that a marked January follows."""
    return np.logical_or.accumulate(is_known[::-1])[::-1][1:]
