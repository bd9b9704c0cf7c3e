"""Calibrating intervals on backtest errors, and measuring their coverage on launches that were left out."""

from dataclasses import astuple, dataclass, fields
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
from scipy.optimize import minimize

from poboa.numerics.arrays import Array
from poboa.outputs.calibration import KEYS

COVERAGE, WIDE_COVERAGE = 0.8, 0.95
LEAST_ERRORS = 30
MOST_ERRORS = 20_000  # more are thinned evenly, to keep the fits quick

# The error of a stock is that of its growth since the launch, so a constant gap between a register and an official
# series is left out. Half a person is added to each side, so that a count of zero has a logarithm.
LOG_ERRORS = """
    with both_tables as (from backtest_errors union all from backtest_detailed_errors),
    outright as (
        select *, ln((actual + 0.5) / (forecast + 0.5)) as log_error
        from both_tables
        where kind = 'projection' and frame = 'outright' and age_group not in ('age', 'age_sex')
    )
    select
        method, age_group, later.level, launch_year, later.horizon, area_code, later.size, later.forecast,
        own_volatility, top_volatility, own_divergence, level_divergence,
        abs(later.log_error - if(age_group in ('births', 'deaths'), 0, launch.log_error)) as error
    from outright as later
    inner join backtest_volatility using (method, launch_year, area_code)
    left join (from outright where horizon = 0) as launch using (method, age_group, launch_year, area_code)
    where later.horizon > 0 and later.size > 0 and error is not null
    order by all
"""


@dataclass(frozen=True)
class Width:
    """The parameters of an 80% interval's half-width, in logarithms. The macro `half_width` is the same formula."""

    common: float = 0.005  # the yearly error that all areas share
    local: float = 0.003  # the yearly error of its own in an area of 10,000 people
    horizon_power: float = 0.9
    size_power: float = 0.5
    own_weight: float = 0.5  # on the area's past volatility
    top_weight: float = 0.5  # and on the top area's
    divergence_weight: float = 0.5  # on how far its recent growth is from its parent's
    level_weight: float = 0.5  # and on the mean of that over its level
    chance: float = 0.5  # on the Poisson error of a count of its size

    def of(self, cases: pd.DataFrame | dict[str, Array]) -> Array:
        yearly_variance = (
            self.common**2
            + self.local**2 * (np.maximum(cases["size"], 1) / 10_000) ** -self.size_power
            + (self.own_weight * cases["own_volatility"]) ** 2
            + (self.top_weight * cases["top_volatility"]) ** 2
            + (self.divergence_weight * cases["own_divergence"]) ** 2
            + (self.level_weight * cases["level_divergence"]) ** 2
        )
        by_chance = self.chance**2 / np.maximum(cases["forecast"], 1)
        return np.asarray(np.sqrt(cases["horizon"] ** (2 * self.horizon_power) * yearly_variance + by_chance))


LEAST, MOST = Width(1e-4, 1e-4, 0.3, 0.1, 0, 0, 0, 0, 0), Width(0.2, 0.2, 1.5, 1.0, 10, 10, 10, 10, 10)
PARAMETERS = tuple(each.name for each in fields(Width))


def fit(errors: pd.DataFrame) -> Width:
    """The 80% quantile of the absolute error, by quantile regression of its logarithm."""
    thinned = errors.iloc[np.random.default_rng(0).permutation(len(errors))[:MOST_ERRORS]]
    cases = {name: values.to_numpy(float) for name, values in thinned.select_dtypes("number").items()}
    logged, scale = np.log(cases["error"] + 1e-9), np.array(astuple(Width()))

    def loss(scaled: Array) -> float:
        excess = logged - np.log(Width(*scaled * scale).of(cases))  # type: ignore[arg-type]
        return float(np.mean(excess * (COVERAGE - (excess < 0))))

    bounds = np.array([astuple(LEAST), astuple(MOST)]).T / scale[:, None]
    best = minimize(loss, np.ones(len(scale)), method="L-BFGS-B", bounds=bounds, options={"eps": 1e-4, "ftol": 1e-6})
    return Width(*(best.x * scale).round(5))


def tail_ratio(errors: pd.DataFrame, width: Width) -> float:
    """How many times wider the 95% interval is. Errors have longer tails than the normal distribution's 1.53."""
    in_widths = errors["error"].to_numpy() / width.of(errors)
    return round(max(float(np.quantile(in_widths, WIDE_COVERAGE)), 1.0), 3)


def calibration(errors: pd.DataFrame) -> pd.DataFrame:
    """A row for each method and age group or event that has enough errors."""
    rows = []
    for key, own in errors.groupby(KEYS):
        if len(own) >= LEAST_ERRORS:
            width = fit(own)
            rows.append((*key, *astuple(width), tail_ratio(own, width), own["horizon"].max()))
    return pd.DataFrame(rows, columns=[*KEYS, *PARAMETERS, "tail_ratio", "longest_horizon"])


def left_out_widths(errors: pd.DataFrame, by: str, sample: pd.DataFrame) -> pd.DataFrame:
    """The errors, with the half-widths that `sample` gives them when its rows of the same `by` are left out."""
    parts, samples = [errors.iloc[:0].assign(width=0.0, wide_width=0.0)], sample.groupby(KEYS)
    for (*key, value), tested in errors.groupby([*KEYS, by]):
        own = samples.get_group(tuple(key))
        if len(others := own[own[by] != value]) >= LEAST_ERRORS:
            width = fit(others)
            widths = width.of(tested)
            parts.append(tested.assign(width=widths, wide_width=widths * tail_ratio(others, width)))
    return pd.concat(parts)


def write_calibration(result: duckdb.DuckDBPyConnection, file: Path) -> None:
    errors = result.sql(LOG_ERRORS).df()
    fitted = calibration(errors)
    fitted.to_csv(file, index=False)
    result.from_df(fitted).create("interval_calibration")
    result.from_df(left_out_widths(errors, "launch_year", errors)).aggregate(
        "method, age_group, launch_year, level, count(*) as cases, "
        "avg((error <= width)::int) as coverage, avg((error <= wide_width)::int) as coverage_95"
    ).order("all").create("interval_coverage")
