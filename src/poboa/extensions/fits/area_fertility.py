"""Fertility below the top: the summaries and the schedule that each area gives the method, pooled if it is thin."""

from dataclasses import dataclass

import numpy as np

from poboa.extensions.fits.fertility_trends import Trends, Windows, weighted_mean
from poboa.extensions.fits.parameters import borrowed_events
from poboa.method.fertility import area_schedules, median_and_range
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Mask, ratio

SUMMARIES = ("differential", "median_age", "interquartile_range")
SHAPE_EVENTS = 5  # an age pattern needs this many times the events of a level
OLDER_YEAR_WEIGHT = 0.8  # with `shrink_to_parent`, each pooled year counts this much of the one after


@dataclass
class AreaFertility:
    """One level's areas. Rates and counts are [area, year, age]."""

    level: Level
    births: Array
    women: Array
    observed: dict[str, Array]  # each of the SUMMARIES, [area, year]
    windows: Windows
    parents_past: Array
    parents_future: Array
    trends: Trends

    def __post_init__(self) -> None:
        self.settings = self.trends.settings
        self.expected = (self.women * self.parents_past).sum(axis=2)  # [area, year]: births at the parent's rates
        has_few_births = (self.expected * self.windows.anchor).sum(axis=1) < self.settings.min_events
        self.is_pooled: Mask = has_few_births | self.settings.shrink_to_parent

    def rates(self) -> Array:
        """[area, future year, age]"""
        years = self._level_years()
        schedule, parents = self._base_schedule(self._schedule_years(years))
        (median, spread), (parents_median, parents_spread) = median_and_range(schedule), median_and_range(parents)
        future_median, future_spread = median_and_range(self.parents_future)
        differential = self._differential(years)
        # Without a trend of its own, an area keeps its distance from its parent.
        kept = (
            np.broadcast_to(differential[:, None], future_median.shape),
            future_median + (median - parents_median)[:, None],
            future_spread * (spread / parents_spread)[:, None],
        )
        paths = {
            name: self._path(name, now, without_trend)
            for name, now, without_trend in zip(SUMMARIES, (differential, median, spread), kept, strict=True)
        }
        return self._rates_by_age(schedule, paths)

    def _level_years(self) -> Array:
        """[area, year]: the weight of each year in the area's level. A thin area pools more than the anchor years."""
        windows, years = self.windows, self.trends.years
        weights = np.where(
            self.is_pooled[:, None], windows.pool, windows.anchor & windows.pool.any(axis=1, keepdims=True)
        )
        return weights * (OLDER_YEAR_WEIGHT if self.settings.shrink_to_parent else 1.0) ** (years.max() - years)

    def _differential(self, years: Array) -> Array:
        """The area's TFR over its parent's. Pooled, it is births over those expected, with some added to both."""
        births, expected = ((each * years).sum(axis=1) for each in (self.births.sum(axis=2), self.expected))
        added = borrowed_events(expected, self.settings)
        if not self.settings.shrink_to_parent:
            message = "Too few births for a level of its own: years were pooled, and topped up at the parent's rates."
            amounts = births[self.is_pooled], (births + added)[self.is_pooled]
            self.trends.findings.add("pooled", "fertility", self.level.where(self.is_pooled), message, None, *amounts)
        pooled = ratio(births + added, expected + added, 1.0)
        return np.where(
            self.is_pooled | ~years.any(axis=1),
            pooled,
            weighted_mean(self.observed["differential"], self.windows.anchor),
        )

    def _schedule_years(self, years: Array) -> Array:
        """The schedule to start from is the last year's, if that has births enough, and else that of all the years."""
        is_last = (years > 0) & (np.cumsum(years[:, ::-1] > 0, axis=1)[:, ::-1] == 1)
        has_enough = (self.births.sum(axis=2) * is_last).sum(axis=1) >= SHAPE_EVENTS * self.settings.min_events
        return np.where((has_enough & ~self.is_pooled)[:, None], is_last, years)

    def _base_schedule(self, years: Array) -> tuple[Array, Array]:
        """[area, age]: its rates, moved towards the parent's pattern as far as births are few; and the parent's."""
        parents = weighted_mean(self.parents_past.mT, (years + 1e-9 * self.windows.anchor)[:, None])
        births, women = ((each * years[..., None]).sum(axis=1) for each in (self.births, self.women))
        total = births.sum(axis=1, keepdims=True)
        added_births = SHAPE_EVENTS * borrowed_events(total / SHAPE_EVENTS, self.settings)
        added_women = ratio(added_births + 1e-6, parents.sum(axis=1, keepdims=True))
        if not self.settings.shrink_to_parent:
            message = "Too few births for an age pattern of its own: it was topped up with the parent's."
            self.trends.findings.add("pooled", "fertility_ages", self.level.where(added_births[:, 0] > 0), message)
        own_level = ratio(total + 1, (women * parents).sum(axis=1, keepdims=True) + 1)
        return ratio(births + added_women * parents, women + added_women / own_level), parents

    def _path(self, name: str, now: Array, without_trend: Array) -> Array:
        """[area, future year]: a summary's log trend, where the area has one."""
        window, series = self.windows.trend if name == "differential" else self.windows.age_trend, self.observed[name]
        use = self.trends.usable_years(self.births.sum(axis=2), window) & ~self.is_pooled[:, None]
        anchor = np.where(use.any(axis=1), weighted_mean(series, self.windows.anchor), now)
        trend = self.trends.project(self.level, name, series[:, None], use, anchor[:, None], self.windows)[:, 0]
        return np.where(np.isnan(trend), without_trend, trend)

    def _rates_by_age(self, schedule: Array, paths: dict[str, Array]) -> Array:
        """The method's schedules, with their parameters recorded. Where it has none, the parent's pattern is used."""
        total, shares, alpha, beta = area_schedules(schedule, self.parents_future, *(paths[name] for name in SUMMARIES))
        misses = ~(np.abs(median_and_range(shares)[1] - paths["interquartile_range"]) < 0.01).all(axis=1)
        message = (
            "No Gompertz schedule has the projected median and range, so the nearest was used, or else the parent's."
        )
        self.trends.findings.add("trend_bounded", "fertility", self.level.where(misses), message)
        axes = {"area_code": self.level.codes, "year": self.settings.years}
        self.trends.parameters.add(
            "fertility_gompertz", axes, alpha=alpha, beta=beta, total_fertility_rate=total, **paths
        )
        return np.where(
            np.isnan(shares), self.parents_future * paths["differential"][..., None], shares * total[..., None]
        )
