"""Future fertility: a log trend for each age at the top, and relational Gompertz below it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from poboa.fits.parameters import Parameters, age_bands, borrowed_events
from poboa.frames.findings import Findings
from poboa.frames.long_tables import Parts, dense, long_table
from poboa.geography.levels import Level
from poboa.kernels.ages import AGES, FERTILE_AGES, band_sums, band_widths
from poboa.kernels.arrays import Array, Mask, ratio
from poboa.kernels.gompertz import median_and_range, relational_gompertz
from poboa.kernels.smoothing import smooth_4253h_twice
from poboa.kernels.trends import fit_log_trend, log_trend
from poboa.settings import Resolved

# How far a trend may take each quantity from its anchor, as factors. A path that meets a bound is recorded.
BOUNDS = {"rate": (0.1, 3.0), "differential": (0.5, 2.0), "median_age": (0.9, 1.1), "interquartile_range": (0.7, 1.4)}
SHAPE_EVENTS = 5  # an age pattern needs this many times the events of a level
DAMPING = 0.8  # `refined`: the share of one year's change that the next repeats


@dataclass
class Windows:
    """[area, year]"""

    trend: Mask
    age_trend: Mask
    pool: Mask
    anchor: Mask
    origin: Array  # [area]


class FertilityFit:
    def __init__(self, rates: pa.Table, summary: pa.Table, windows: pa.Table, settings: Resolved) -> None:
        self.rates, self.summary, self.windows, self.settings = rates, summary, windows, settings
        self.years = np.unique(windows["year"].to_numpy())
        self.future = np.array(settings.years)
        self.parameters, self.findings = Parameters(), Findings()

    def tables(self, levels: Sequence[Level], age_groups: Sequence[int]) -> Parts:
        """The parts `rates`, `parameters` and `findings`."""
        past = future = np.empty(0)
        for level in levels:
            axes = {"area_code": level.codes, "year": self.years}
            births, exposure = dense(self.rates, {**axes, "age": FERTILE_AGES}, "births", "exposure", default=0)
            *masks, origin = dense(
                self.windows, axes, "in_trend", "in_age_trend", "in_pool", "in_anchor", "origin_year", default=0
            )
            trend, age_trend, pool, anchor = (mask > 0 for mask in masks)
            windows = Windows(trend, age_trend, pool, anchor, origin.max(axis=1))
            if level.above is None:
                future = self._top(level, births, exposure, windows)
            else:
                above = (level.parents.each(each) for each in (past, future))
                future = self._children(level, births, exposure, windows, *above)
            past = ratio(births, exposure)
            starts = age_bands(level, self.settings, age_groups)
            by_age = np.zeros((*future.shape[:2], len(AGES)))
            by_age[..., FERTILE_AGES] = future
            fertile = np.isin(starts, FERTILE_AGES)
            banded = (band_sums(by_age, starts) / band_widths(starts, len(AGES)))[..., fertile]
            yield (
                "rates",
                long_table({"area_code": level.codes, "year": self.future, "age_from": starts[fertile]}, rate=banded),
            )
        yield "parameters", self.parameters.table()
        yield "findings", self.findings.table()

    def _can_trend(self, births: Array, window: Mask, events: float) -> Mask:
        years = window.sum(axis=1)
        return (years >= self.settings.min_trend_years) & ((births * window).sum(axis=1) >= events * years)

    def _trend(self, level: Level, name: str, series: Array, use: Mask, held: Array, windows: Windows) -> Array:
        """[area, age, year]: the anchored log trend of `series` [area, age, year], NaN where there is none."""
        origin = windows.origin[:, None, None]
        a, b = fit_log_trend(series, self.years - origin, 0, use[:, None])
        middle = ratio((self.years * windows.anchor).sum(axis=1), windows.anchor.sum(axis=1))[:, None]
        ahead = self.future - middle[..., None]
        years = middle[..., None] + (
            DAMPING * (1 - DAMPING**ahead) / (1 - DAMPING) if self.settings.is_refined else ahead
        )
        path = log_trend(a, b, 0, held, middle - origin[..., 0], years - origin)
        bounded = np.clip(path, *(held[..., None] * bound for bound in BOUNDS[name]))
        ages = {"age": FERTILE_AGES} if name == "rate" else {}
        values = {"a": a, "b": b, "anchor": held, "origin_year": np.where(np.isnan(b), np.nan, origin[..., 0])}
        self.parameters.add(
            f"fertility_{name}",
            {"area_code": level.codes, **ages},
            **{key: value if ages else value[:, 0] for key, value in values.items()},
        )
        words, (low, high) = name.replace("_", " "), BOUNDS[name]
        message = f"The trend of the {words} was held within {low:g} and {high:g} times its anchor."
        self.findings.add(
            "trend_bounded", "fertility", level.where((np.abs(bounded - path) > 0).any(axis=(1, 2))), message
        )
        message = f"The {words} has no trend: too few years or births are observed, or the fit is not positive. "
        message += "It is held." if name in ("rate", "differential") else "It follows the parent's."
        if level.above is None or not self.settings.is_refined:
            lacks = (np.isnan(path[..., 0]) & (held > 0)).any(axis=1)
            self.findings.add("no_trend", "fertility", level.where(lacks), message)
        return bounded

    def _top(self, level: Level, births: Array, exposure: Array, windows: Windows) -> Array:
        rates = ratio(births, exposure).mT
        held = _mean(rates, windows.anchor[:, None])
        use = (
            windows.age_trend
            & self._can_trend(births.sum(axis=2), windows.age_trend, self.settings.min_events)[:, None]
        )
        path = self._trend(level, "rate", rates, use, held, windows)
        return np.where(np.isnan(path), held[..., None], path).mT

    def _children(
        self, level: Level, births: Array, exposure: Array, windows: Windows, past: Array, future: Array
    ) -> Array:
        """`past` and `future` are each area's parent's rates, [area, year, age]."""
        settings, totals, expected = self.settings, births.sum(axis=2), (exposure * past).sum(axis=2)
        names = ("differential", "median_age", "interquartile_range")
        axes = {"area_code": level.codes, "year": self.years}
        series = dict(zip(names, dense(self.summary, axes, *names), strict=True))
        is_thin = ((expected * windows.anchor).sum(axis=1) < settings.min_events) | settings.is_refined
        window = np.where(is_thin[:, None], windows.pool, windows.anchor & windows.pool.any(axis=1, keepdims=True))
        if settings.is_refined:
            window = window * DAMPING ** (self.years.max() - self.years)
        pooled = self._pooled_level(level, (totals * window).sum(axis=1), (expected * window).sum(axis=1), is_thin)
        differential = np.where(is_thin | ~window.any(axis=1), pooled, _mean(series["differential"], windows.anchor))

        # The schedule to start from is the last year's, if that has births enough, and else the window's.
        last = (window > 0) & (np.cumsum(window[:, ::-1] > 0, axis=1)[:, ::-1] == 1)
        suffices = ~is_thin & ((totals * last).sum(axis=1) >= SHAPE_EVENTS * settings.min_events)
        window = np.where(suffices[:, None], last, window)
        lent = _mean(past.mT, (window + 1e-9 * windows.anchor)[:, None])
        standard = self._pattern(level, births, exposure, window, lent)
        (median, spread), (lent_median, lent_spread) = median_and_range(standard), median_and_range(lent)
        parent_median, parent_spread = median_and_range(future)
        paths = {
            "differential": np.broadcast_to(differential[:, None], parent_median.shape),
            "median_age": parent_median + (median - lent_median)[:, None],
            "interquartile_range": parent_spread * (spread / lent_spread)[:, None],
        }
        for name, held in zip(names, (differential, median, spread), strict=True):
            years = windows.trend if name == "differential" else windows.age_trend
            use = years & (self._can_trend(totals, years, settings.min_events) & ~is_thin)[:, None]
            anchor = np.where(use.any(axis=1), _mean(series[name], windows.anchor), held)
            trend = self._trend(level, name, series[name][:, None], use, anchor[:, None], windows)[:, 0]
            paths[name] = np.where(np.isnan(trend), paths[name], trend)

        return self._schedules(level, standard, paths, future)

    def _pooled_level(self, level: Level, births: Array, expected: Array, is_thin: Mask) -> Array:
        """Births over those expected at the parent's rates, with some of the latter added to both."""
        added = borrowed_events(expected, self.settings)
        if not self.settings.is_refined:
            message = "Too few births for a level of its own: years were pooled, and topped up at the parent's rates."
            amounts = births[is_thin], (births + added)[is_thin]
            self.findings.add("pooled", "fertility", level.where(is_thin), message, None, *amounts)
        return ratio(births + added, expected + added, 1.0)

    def _schedules(self, level: Level, standard: Array, paths: dict[str, Array], future: Array) -> Array:
        """Relational transforms compose, so every year's starts from the one schedule, smoothed once."""
        smooth = np.maximum(smooth_4253h_twice(standard), 1e-4 * standard.max(axis=1, keepdims=True))
        shares, alpha, beta = relational_gompertz(smooth[:, None], paths["median_age"], paths["interquartile_range"])
        misses = ~(np.abs(median_and_range(shares)[1] - paths["interquartile_range"]) < 0.01).all(axis=1)
        message = (
            "No Gompertz schedule has the projected median and range, so the nearest was used, or else the parent's."
        )
        self.findings.add("trend_bounded", "fertility", level.where(misses), message)
        total = future.sum(axis=2) * paths["differential"]
        axes = {"area_code": level.codes, "year": self.future}
        self.parameters.add("fertility_gompertz", axes, alpha=alpha, beta=beta, total_fertility_rate=total, **paths)
        return np.where(np.isnan(shares), future * paths["differential"][..., None], shares * total[..., None])

    def _pattern(self, level: Level, births: Array, exposure: Array, window: Array, lent: Array) -> Array:
        """The window's rates, moved towards the parent's pattern as far as their births are few."""
        own, women = ((each * window[..., None]).sum(axis=1) for each in (births, exposure))
        total = own.sum(axis=1, keepdims=True)
        added = SHAPE_EVENTS * borrowed_events(total / SHAPE_EVENTS, self.settings)
        lent_women = ratio(added + 1e-6, lent.sum(axis=1, keepdims=True))
        if not self.settings.is_refined:
            message = "Too few births for an age pattern of its own: it was topped up with the parent's."
            self.findings.add("pooled", "fertility_ages", level.where(added[:, 0] > 0), message)
        relative = ratio(total + 1, (women * lent).sum(axis=1, keepdims=True) + 1)
        return ratio(own + lent_women * lent, women + lent_women / relative)


def _mean(values: Array, weights: Array | Mask) -> Array:
    """Over the last axis, passing over NaN."""
    weights = np.where(np.isnan(values), 0, weights)
    return ratio((np.nan_to_num(values) * weights).sum(axis=-1), weights.sum(axis=-1))
