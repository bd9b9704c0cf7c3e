"""Calibrating 80% intervals on backtest errors, and measuring their coverage on launches that were left out."""

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from poboa.kernels.arrays import Array

COVERAGE = 0.8
PARAMETERS = ("common", "local", "horizon_power", "size_power")
START = (0.005, 0.005, 0.9, 0.5)
BOUNDS = ((1e-4, 0.2), (1e-4, 0.2), (0.3, 1.5), (0.1, 1.0))
LEAST_ERRORS = 30

# The error in growth since the launch: that a register and an official series differ in level is no forecast error.
LOG_ERRORS = """
    select
        later.method, later.age_group, later.level, later.launch_year, later.horizon, later.size,
        abs(ln(later.actual / launch.actual) - ln(later.forecast / launch.forecast)) as error
    from backtest_errors as later
    inner join backtest_errors as launch using (kind, method, frame, area_code, age_group, launch_year)
    where
        kind = 'projection' and frame = 'outright' and method in ('official', 'refined') and age_group != 'age_sex'
        and launch.horizon = 0 and later.horizon > 0
        and least(later.actual, launch.actual, later.forecast, launch.forecast) > 0
    order by all
"""


def half_width(parameters: Array, horizon: Array, size: Array) -> Array:
    """In logarithms: an error common to all areas and one that falls with size, both growing with the horizon.

    `projection_intervals` has the same formula in SQL.
    """
    common, local, horizon_power, size_power = parameters
    return horizon**horizon_power * np.sqrt(common**2 + local**2 * (np.maximum(size, 1) / 10_000) ** -size_power)


def fit(errors: pd.DataFrame) -> Array:
    """The 80% quantile of the absolute error, by quantile regression of its logarithm."""
    horizon, size = errors["horizon"].to_numpy(float), errors["size"].to_numpy()
    logged = np.log(errors["error"].to_numpy() + 1e-9)

    def loss(parameters: Array) -> float:
        excess = logged - np.log(half_width(parameters, horizon, size))
        return float(np.mean(excess * (COVERAGE - (excess < 0))))

    return minimize(loss, START, method="Nelder-Mead", bounds=BOUNDS, options={"fatol": 1e-8, "maxiter": 2000}).x


def calibrate(errors: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The parameters from all launches, and the coverage of each launch by a calibration on the others."""
    calibration, coverage = [], []
    for (method, age_group), own in errors.groupby(["method", "age_group"]):
        if len(own) < LEAST_ERRORS:
            continue
        calibration.append((method, age_group, *fit(own).round(5), own["horizon"].max()))
        for launch, tested in own.groupby("launch_year"):
            others = own[own["launch_year"] != launch]
            if len(others) >= LEAST_ERRORS:
                inside = tested["error"] <= half_width(
                    fit(others), tested["horizon"].to_numpy(float), tested["size"].to_numpy()
                )
                for level, hits in inside.groupby(tested["level"]):
                    coverage.append((method, age_group, launch, level, len(hits), hits.mean()))
    return (
        pd.DataFrame(calibration, columns=["method", "age_group", *PARAMETERS, "longest_horizon"]),
        pd.DataFrame(coverage, columns=["method", "age_group", "launch_year", "level", "cases", "coverage"]),
    )
