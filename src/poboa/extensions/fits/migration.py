"""The two regressions of the 2010 edition, where the input allows them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.extensions.fits.parameters import Parameters
from poboa.findings import Findings
from poboa.method.ages import SEXES
from poboa.method.levels import DIRECTIONS, Level
from poboa.method.migration import fit_exit_regression, fit_intensity_regression
from poboa.numerics.arrays import Array, Mask
from poboa.numerics.long_tables import dense
from poboa.settings import Resolved

INTENSITY_TERMS = ("constant", "lag", "arrivals", "lagged_arrivals")
EXIT_TERMS = ("constant", "lag", "entries")
FALLBACK = "Recent levels are held instead."
LACKS_INPUT = "The regression needs {}, up to the base. " + FALLBACK
EXPLODES = "The regression's weight on its own lag is 1 or more in size, so it would explode. " + FALLBACK


def monthly_series(monthly: pa.Table, base_year: int) -> Array:
    """Entries and exits of foreigners in each month up to the base, NaN in a year without rows."""
    first = min([base_year - 1, *monthly["year"].to_pylist()])
    axes = {"direction": DIRECTIONS, "year": range(first, base_year), "month": range(1, 13)}
    [moves] = dense(monthly, axes, "moves")
    return np.where(np.isnan(moves).all(axis=-1, keepdims=True), np.nan, np.nan_to_num(moves)).reshape(2, -1)


def fit_migration(
    levels: Sequence[Level], intensity: pa.Table, by_nationality: pd.DataFrame, monthly: pa.Table, settings: Resolved
) -> dict[str, pa.Table]:
    """The parts `parameters` and `findings`. A fit that cannot be used has `is_used` 0, or no parameters at all."""
    parameters, findings = Parameters(), Findings()
    if settings.internal_model == "regression" and len(levels) > 1:
        foreigners = by_nationality.query("direction == 'in' and nationality == 'foreign'")
        sums = foreigners.groupby(["area_code", "sex", "year"])[["moves"]].sum().reset_index()
        arrivals = pa.Table.from_pandas(sums.astype({"area_code": "str", "sex": "str"}))
        _fit_internal(levels[1], intensity, arrivals, parameters, findings)
    if settings.emigration_model == "regression":
        _fit_exits(levels[0], monthly_series(monthly, settings.base_year), parameters, findings)
    return {"parameters": parameters.table(), "findings": findings.table()}


def is_explosive(lag_coefficient: Array) -> Mask:
    """Whether a series with this weight on its own lag never settles. False for NaN, which is no fit at all."""
    return np.abs(lag_coefficient) >= 1


def _fit_internal(
    level: Level, intensity: pa.Table, arrivals: pa.Table, parameters: Parameters, findings: Findings
) -> None:
    axes = {"area_code": level.codes, "sex": SEXES}
    by_year = {**axes, "year": np.unique(intensity["year"].to_numpy())}
    series, is_observed = dense(intensity, by_year, "intensity", "is_observed")
    [foreigners] = dense(arrivals, by_year, "moves")
    fitted = fit_intensity_regression(np.where(is_observed > 0, series, np.nan), foreigners)
    terms = dict(zip(INTENSITY_TERMS, np.moveaxis(fitted, -1, 0), strict=True))
    lacks, explodes = np.isnan(terms["constant"] + foreigners[..., -1]), is_explosive(terms["lag"])
    used = {"last_intensity": series[..., -1], "last_arrivals": foreigners[..., -1], "is_used": ~(lacks | explodes)}
    only_fitted = {name: np.where(np.isnan(terms["constant"]), np.nan, values) for name, values in used.items()}
    parameters.add("internal_intensity", axes, **terms, **only_fitted)
    message = LACKS_INPUT.format("seven years of moves and of foreigners' arrivals by sex")
    findings.add("regression_lacks_input", "internal_migration", level.where(lacks.any(axis=1)), message)
    areas = explodes.any(axis=1)
    lags = np.nanmax(np.abs(terms["lag"][areas]), axis=1)
    findings.add("regression_explosive", "internal_migration", level.where(areas), EXPLODES, given=lags)


def _fit_exits(top: Level, series: Array, parameters: Parameters, findings: Findings) -> None:
    entries, exits = series
    fitted = np.array(fit_exit_regression(exits, entries)) if series.shape[1] >= 36 else np.full(3, np.nan)
    if np.isnan(fitted).any() or np.isnan(series[:, -24:]).any():
        message = LACKS_INPUT.format("three years of foreigners' entries and exits by month")
        findings.add("regression_lacks_input", "emigration", top.codes, message)
        return
    terms = dict(zip(EXIT_TERMS, fitted, strict=True))
    parameters.add("foreign_exits", {"area_code": top.codes}, **terms, is_used=~is_explosive(terms["lag"]))
    if is_explosive(terms["lag"]):
        findings.add("regression_explosive", "emigration", top.codes, EXPLODES, given=terms["lag"])
