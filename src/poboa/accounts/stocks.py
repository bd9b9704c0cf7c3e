"""Which stock rows a level follows in each year, and the net migration that two Januaries imply."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from poboa.errors import PoboaError
from poboa.evidence.rows import Tabulations
from poboa.evidence.tabulations import Source, Tabulation, area_totals, best_totals, known, weakest_first
from poboa.frames.findings import Findings
from poboa.geography.levels import Level
from poboa.kernels.arrays import Array, Mask
from poboa.kernels.balancing import Residual
from poboa.kernels.raking import Boxes

# Unless deaths are known by single age, what is left over from this age up is their error, not migration.
LAST_RESIDUAL_AGE = 75


class StockSeries:
    """One level's stock tabulations over the years."""

    def __init__(
        self, level: Level, januaries: Tabulations, years: range, moves_known: Mapping[int, Mask], findings: Findings
    ) -> None:
        self.level, self.findings, self.moves_known = level, findings, moves_known
        self.given = {year: list(januaries[level.depth, year]) for year in years}
        self.years_with_rows = [year for year in years if any(not each.is_floor for each in self.given[year])]
        if not self.years_with_rows:
            raise PoboaError(
                f"No population is known for the level {level.name!r} up to 1 January {years[-1]}. "
                "Add rows to the population table, or choose a later base year."
            )
        self.rows = {year: list(tabulations) for year, tabulations in self.given.items()}
        self._interpolate()
        self.anchor = self._anchor()

    def has_ages(self, year: int) -> Mask:
        return known(self.rows[year], (1, len(self.level)), ages=True)[0]

    def totals(self, year: int) -> tuple[Array, np.ndarray, Mask]:
        return best_totals(self.rows[year], len(self.level))

    def _anchor(self) -> int:
        """The year to start from: the first in which most ages are known, else the first with most totals."""
        by_age = {year: self.has_ages(year).mean() for year in self.years_with_rows}
        in_total = {year: known(self.given[year], (1, len(self.level)), alone=False).mean() for year in by_age}
        shares = by_age if any(by_age.values()) else in_total
        return next(year for year, share in shares.items() if share >= min(0.5, max(shares.values())))

    def _interpolate(self) -> None:
        """Between two distant stocks with unknown migration, the total moves in a straight line."""
        years = np.array(list(self.rows))
        totals, sources, _ = (np.array(each) for each in zip(*map(self.totals, years), strict=True))
        steps = np.where(np.isnan(totals), np.nan, np.arange(len(years))[:, None])
        before, after = np.fmax.accumulate(steps), np.fmin.accumulate(steps[::-1])[::-1]
        areas = np.arange(len(self.level))
        for step, year in enumerate(years[1:-1].tolist(), 1):
            gap = (after[step] > before[step]) & ~self.moves_known[year - 1]
            first, last = (np.nan_to_num(each[step]).astype(int) for each in (before, after))
            gap &= (sources[first, areas] == Source.register) == (sources[last, areas] == Source.register)
            if gap.any():
                progress = (step - first) / np.maximum(last - first, 1)
                line = np.where(gap, totals[first, areas] * (1 - progress) + totals[last, areas] * progress, np.nan)
                self.rows[year].insert(0, area_totals(self.level, line, Source.interpolation))
                message = "Migration is unknown, so the total lies on the line between the nearest known stocks."
                self.findings.add(
                    "stock_interpolated", "population", self.level.codes[gap], message, year, used=line[gap]
                )

    def weigh_register(self, year: int, start: Array) -> None:
        """Before rolling to `year`: a register is evidence only, so keep of it what nothing better gives.

        Where the moves are known it is passed over. After an official stock, only its change counts.
        """
        size = len(self.level)
        registers = [[each for each in self.given[at] if each.source == Source.register] for at in (year - 1, year)]
        if not registers[1]:
            return
        earlier = [each for at, tabulations in self.given.items() if at < year for each in tabulations]
        official = known([each for each in earlier if each.source < Source.register], (1, size))[0]
        previous, current = (best_totals(each, size)[0] for each in registers)
        chained = np.maximum(start.sum(axis=(1, 2)) + current - previous, 0) / np.maximum(current, 1e-9)
        scale = np.where(official & (self.totals(year)[1] >= Source.register), chained, 1.0)
        has_ages = known(earlier, (1, size), ages=True)[0]
        scale[self.moves_known[year - 1] & (has_ages | ~self.has_ages(year))] = np.nan
        self.rows[year] = weakest_first(
            [
                replace(each, target=each.target * scale[:, None, None])
                if each.source == Source.register and each.areas.is_identity
                else each
                for each in self.rows[year]
            ]
        )
        message = "The register was not followed: the events, or an earlier official stock, say more."
        passed = np.isnan(scale) & ~np.isnan(current)
        self.findings.add("register_not_used", "population", self.level.codes[passed], message, year, current[passed])

    def has_residual(self, year: int) -> Mask:
        """Where both Januaries are known. A change from a register to an official stock is a break, not migration."""
        (start, opening, _), (end, closing, _) = self.totals(year), self.totals(year + 1)
        is_chained = (closing == Source.register) & ~np.isnan(end)
        return (~np.isnan(start + end) | is_chained) & ~((opening == Source.register) & (closing < Source.register))

    def residuals(
        self, year: int, net: Array, has_total: Mask, has_ages: Mask, deaths: Sequence[Tabulation]
    ) -> list[Residual]:
        """`net` [area, sex, cohort] in the finest boxes of both Januaries. Masks are [direction, channel, area]."""
        level, closed = self.level, self.has_residual(year)
        by_age = closed & self.has_ages(year) & self.has_ages(year + 1)
        by_sex = closed & self._has_sexes(year) & self._has_sexes(year + 1)
        result = []
        if (free := ~has_ages & level.possible & by_age).any():
            schemes = [
                max((each.starts for each in self.rows[at] if each.covers().any()), key=len) for at in (year, year + 1)
            ]
            starts = min(reversed(schemes), key=len)
            target = np.add.reduceat(net, starts, axis=-1)
            exact = known(
                [each for each in deaths if len(each.starts) > LAST_RESIDUAL_AGE and each.source < Source.schedule],
                (1, len(level)),
            )[0]
            target[(~exact[:, None, None] & (starts >= LAST_RESIDUAL_AGE)).repeat(2, axis=1)] = np.nan
            result.append(Residual(Boxes(level.areas, np.maximum(2 * starts - 1, 0), target), free))
        for areas, axes in ((by_sex, (2,)), (closed & ~by_sex, (1, 2))):
            if (free := ~has_total & level.possible & areas).any():
                result.append(Residual(Boxes(level.areas, np.array([0]), net.sum(axis=axes, keepdims=True)), free))
        return result

    def _has_sexes(self, year: int) -> Mask:
        return known([each for each in self.rows[year] if each.target.shape[1] == 2], (1, len(self.level)))[0]
