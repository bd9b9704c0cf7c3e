"""Which areas get the method's log trend of fertility, and the bounds within which it is kept."""

from dataclasses import dataclass, field

import numpy as np

from poboa.extensions.fits.parameters import Parameters, damped_years
from poboa.findings import Findings
from poboa.method.ages import FERTILE_AGES
from poboa.method.fertility import fit_log_trend, log_trend
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Mask, ratio
from poboa.settings import Resolved

# How far a trend may take each quantity from its anchor, as factors. A path that meets a bound is recorded.
BOUNDS = {"rate": (0.1, 3.0), "differential": (0.5, 2.0), "median_age": (0.9, 1.1), "interquartile_range": (0.7, 1.4)}


@dataclass
class Windows:
    """[area, year]: the years of `fertility_windows`."""

    trend: Mask
    age_trend: Mask
    pool: Mask
    anchor: Mask
    origin: Array  # [area]: t0


@dataclass
class Trends:
    """Fits trends, and keeps their parameters and findings."""

    years: Array  # of the past
    settings: Resolved
    parameters: Parameters = field(default_factory=Parameters)
    findings: Findings = field(default_factory=Findings)

    def usable_years(self, births: Array, window: Mask) -> Mask:
        """The window, for the areas in which it has years and births enough for a trend."""
        years = window.sum(axis=1)
        has_enough = (years >= self.settings.min_trend_years) & (
            (births * window).sum(axis=1) >= self.settings.min_events * years
        )
        return window & has_enough[:, None]

    def project(self, level: Level, name: str, series: Array, use: Mask, anchor: Array, windows: Windows) -> Array:
        """[area, age, year]: the trend of `series` [area, age, year] through its `anchor`, NaN where there is none."""
        origin = windows.origin[:, None, None]
        a, b = fit_log_trend(series, self.years, origin, use[:, None])
        middle = ratio((self.years * windows.anchor).sum(axis=1), windows.anchor.sum(axis=1))[:, None, None]
        years = middle + damped_years(np.array(self.settings.years) - middle, self.settings.fertility_damping)
        path = log_trend(a, b, origin, anchor, middle[..., 0], years)
        ages = {"age": FERTILE_AGES} if name == "rate" else {}
        values = {"a": a, "b": b, "anchor": anchor, "origin_year": np.where(np.isnan(b), np.nan, origin[..., 0])}
        self.parameters.add(
            f"fertility_{name}",
            {"area_code": level.codes, **ages},
            **{key: value if ages else value[:, 0] for key, value in values.items()},
        )
        self._record_lack(level, name, np.asarray((np.isnan(path[..., 0]) & (anchor > 0)).any(axis=1)))
        return self._bounded(level, name, path, anchor)

    def _bounded(self, level: Level, name: str, path: Array, anchor: Array) -> Array:
        low, high = BOUNDS[name]
        bounded = np.clip(path, anchor[..., None] * low, anchor[..., None] * high)
        message = f"The trend of the {name.replace('_', ' ')} was held within {low:g} and {high:g} times its anchor."
        self.findings.add(
            "trend_bounded", "fertility", level.where((np.abs(bounded - path) > 0).any(axis=(1, 2))), message
        )
        return bounded

    def _record_lack(self, level: Level, name: str, lacks_trend: Mask) -> None:
        if level.above is None or not self.settings.shrink_to_parent:
            message = f"The {name.replace('_', ' ')} has no trend: "
            message += "too few years or births are observed, or the fit is not positive. "
            message += "It is held." if name in ("rate", "differential") else "It follows the parent's."
            self.findings.add("no_trend", "fertility", level.where(lacks_trend), message)


def weighted_mean(values: Array, weights: Array | Mask) -> Array:
    """Over the last axis, passing over NaN."""
    weights = np.where(np.isnan(values), 0, weights)
    return ratio((np.nan_to_num(values) * weights).sum(axis=-1), weights.sum(axis=-1))
