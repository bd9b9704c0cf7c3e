"""The simple methods that ours have to beat. Each sees only the stock rows up to its launch."""

import numpy as np

from poboa.evaluation.backtest.stocks import GROUP_STARTS, Stocks
from poboa.numerics.arrays import Array, ratio

STEP = 5
LINE_SPANS = (5, 10)
MOTHERS = (GROUP_STARTS >= 20) & (GROUP_STARTS < 45)


def simple_forecasts(truth: Stocks, years: range) -> dict[str, Stocks]:
    """By method. `years` begins with the launch."""
    past = truth.during(range(years[0] - max(LINE_SPANS), years[0] + 1))
    return {
        "no_change": Stocks(years, *(values[[-1] * len(years)] for values in past.arrays)),
        **{f"linear_{span}": _straight_line(past, span, years) for span in LINE_SPANS},
        "hamilton_perry": _by_hamilton_perry(past, years),
    }


def _straight_line(past: Stocks, span: int, years: range) -> Stocks:
    """Through the totals of the launch and of `span` years before it."""
    forecast = Stocks.unknown(years, past.totals.shape[1])
    slope = (past.totals[-1] - past.totals[-1 - span]) / span
    forecast.totals = np.maximum(past.totals[-1] + slope * np.arange(len(years))[:, None], 0)
    return forecast


def _by_hamilton_perry(past: Stocks, years: range) -> Stocks:
    """By sex where the rows have it, else for both sexes together."""
    has_sexes = not np.isnan(past.cells[-1] + past.cells[-1 - STEP]).all()
    cells = past.cells if has_sexes else past.groups[:, :, None]
    return Stocks.of_cells(years, hamilton_perry(cells[-1 - STEP], cells[-1], len(years)))


def hamilton_perry(earlier: Array, launch: Array, years: int) -> Array:
    """Hamilton and Perry (1962): each cohort changes as the one before it did, and children go with women aged 20-44.

    Stocks are [area, sex, group]. Years between the five-year steps are interpolated. A cohort that was empty takes
    the ratio of all the areas.
    """

    def origins(stock: Array) -> Array:
        return np.concatenate([stock[..., :-2], stock[..., -2:].sum(axis=-1, keepdims=True)], axis=-1)

    def mothers(stock: Array) -> Array:
        """Women are last on the axis of sex. Without sexes, everyone of those ages stands for them."""
        return stock[:, -1, MOTHERS].sum(axis=-1)[:, None, None]

    def ratios(after: Array, before: Array) -> Array:
        return np.where(before == 0, ratio(np.nansum(after, axis=0), np.nansum(before, axis=0)), ratio(after, before))

    change, children = ratios(launch[..., 1:], origins(earlier)), ratios(launch[..., :1], mothers(launch))
    steps = [launch]
    for _ in range(years // STEP + 1):
        stock = np.concatenate([launch[..., :1], origins(steps[-1]) * change], axis=-1)
        stock[..., :1] = children * mothers(stock)
        steps.append(stock)
    step, part = np.divmod(np.arange(years), STEP)
    weight = (part / STEP)[:, None, None, None]
    return np.array(steps)[step] * (1 - weight) + np.array(steps)[step + 1] * weight
