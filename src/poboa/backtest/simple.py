"""The simple methods that ours have to beat. Each sees only the stock rows up to its launch."""

import numpy as np

from poboa.backtest.truth import GROUP_STARTS, Stocks
from poboa.kernels.ages import FEMALE
from poboa.kernels.arrays import Array, ratio

STEP = 5
MOTHERS = (GROUP_STARTS >= 20) & (GROUP_STARTS < 45)


def simple_forecasts(truth: Stocks, years: range) -> dict[str, Stocks]:
    """By method. `years` begins with the launch."""
    past = truth.during(range(years[0] - 10, years[0] + 1))
    ahead = np.arange(len(years))
    no_cells = np.full((len(years), *past.cells.shape[1:]), np.nan)
    forecasts = {"no_change": Stocks(years, past.totals[[-1] * len(years)], past.cells[[-1] * len(years)])}
    for span in (5, 10):
        slope = (past.totals[-1] - past.totals[-1 - span]) / span
        forecasts[f"linear_{span}"] = Stocks(years, np.maximum(past.totals[-1] + slope * ahead[:, None], 0), no_cells)
    cells = hamilton_perry(past.cells[-1 - STEP], past.cells[-1], len(years))
    return forecasts | {"hamilton_perry": Stocks(years, cells.sum(axis=(2, 3)), cells)}


def hamilton_perry(earlier: Array, launch: Array, years: int) -> Array:
    """Hamilton and Perry (1962): each cohort changes as the one before it did, and children go with women aged 20-44.

    Years between the five-year steps are interpolated. A cohort that was empty takes the ratio of all the areas.
    """

    def origins(stock: Array) -> Array:
        return np.concatenate([stock[..., :-2], stock[..., -2:].sum(axis=-1, keepdims=True)], axis=-1)

    def women(stock: Array) -> Array:
        return stock[:, FEMALE, MOTHERS].sum(axis=-1)[:, None, None]

    def ratios(after: Array, before: Array) -> Array:
        return np.where(before == 0, ratio(np.nansum(after, axis=0), np.nansum(before, axis=0)), ratio(after, before))

    change, children = ratios(launch[..., 1:], origins(earlier)), ratios(launch[..., :1], women(launch))
    steps = [launch]
    for _ in range(years // STEP + 1):
        stock = np.concatenate([launch[..., :1], origins(steps[-1]) * change], axis=-1)
        stock[..., :1] = children * women(stock)
        steps.append(stock)
    step, part = np.divmod(np.arange(years), STEP)
    weight = (part / STEP)[:, None, None, None]
    return np.array(steps)[step] * (1 - weight) + np.array(steps)[step + 1] * weight
