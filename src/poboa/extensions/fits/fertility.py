"""Future fertility, level by level: a log trend for each age at the top, and relational Gompertz below it."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from poboa.extensions.fits.area_fertility import SUMMARIES, AreaFertility
from poboa.extensions.fits.fertility_trends import Trends, Windows, weighted_mean
from poboa.extensions.fits.parameters import age_bands
from poboa.method.ages import FERTILE_AGES
from poboa.method.fertility import grouped_fertility_rates
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Index, ratio
from poboa.numerics.long_tables import Parts, dense, long_table
from poboa.settings import Resolved

WINDOWS = ("in_trend", "in_age_trend", "in_pool", "in_anchor")


class FertilityFit:
    def __init__(self, rates: pa.Table, summary: pa.Table, windows: pa.Table, settings: Resolved) -> None:
        self.rates, self.summary, self.windows, self.settings = rates, summary, windows, settings
        self.trends = Trends(np.unique(windows["year"].to_numpy()), settings)

    def tables(self, levels: Sequence[Level], age_groups: Sequence[int]) -> Parts:
        """The parts `rates`, `parameters` and `findings`."""
        past = future = np.empty(0)  # the rates of the level above, [area, year, age]
        for level in levels:
            axes = {"area_code": level.codes, "year": self.trends.years}
            births, women = dense(self.rates, {**axes, "age": FERTILE_AGES}, "births", "exposure", default=0)
            trend, age_trend, pool, anchor = dense(self.windows, axes, *WINDOWS, default=0) > 0
            [origin] = dense(self.windows, axes, "origin_year", default=0)
            windows = Windows(trend, age_trend, pool, anchor, origin.max(axis=1))
            if level.above is None:
                future = self._top(level, births, women, windows)
            else:
                observed = dict(zip(SUMMARIES, dense(self.summary, axes, *SUMMARIES), strict=True))
                parents_past, parents_future = level.parents.each(past), level.parents.each(future)
                future = AreaFertility(
                    level, births, women, observed, windows, parents_past, parents_future, self.trends
                ).rates()
            past = ratio(births, women)
            yield "rates", self._rates_table(level, future, age_bands(level, self.settings, age_groups))
        yield "parameters", self.trends.parameters.table()
        yield "findings", self.trends.findings.table()

    def _top(self, level: Level, births: Array, women: Array, windows: Windows) -> Array:
        """Each age follows its own log trend, or without one stays at the mean of the anchor years."""
        rates = ratio(births, women).mT
        anchor = weighted_mean(rates, windows.anchor[:, None])
        use = self.trends.usable_years(births.sum(axis=2), windows.age_trend)
        path = self.trends.project(level, "rate", rates, use, anchor, windows)
        return np.where(np.isnan(path), anchor[..., None], path).mT

    def _rates_table(self, level: Level, rates: Array, starts: Index) -> pa.Table:
        fertile = np.isin(starts, FERTILE_AGES)
        banded = grouped_fertility_rates(rates, starts)[..., fertile]
        return long_table(
            {"area_code": level.codes, "year": self.settings.years, "age_from": starts[fertile]}, rate=banded
        )
