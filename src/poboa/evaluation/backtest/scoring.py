"""Errors of a forecast, area by area, and their summary."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from poboa.evaluation.backtest.stocks import BROAD_NAMES, EVENTS, GROUP_NAMES, Stocks
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, ratio
from poboa.numerics.long_tables import long_table

FRAMES = ("outright", "given_parent")

SUMMARY = """
    select
        kind, method, frame, level, age_group, launch_year, horizon,
        case when grouping(size_class) = 0 then size_class else 'all' end as size_class,
        count(*) as areas,
        avg(100 * absolute_error / actual) as mape,
        median(100 * absolute_error / actual) as median_ape,
        100 * sum(absolute_error) / sum(actual) as weighted_ape,
        avg(100 * (forecast - actual) / actual) as bias
    from (
        select *, case
            when size < 2000 then 'under 2,000' when size < 10000 then '2,000-9,999'
            when size < 50000 then '10,000-49,999' else '50,000 or more'
        end as size_class
        from backtest_errors
        where actual > 0 and horizon > 0
    )
    group by kind, method, frame, level, age_group, horizon, cube (launch_year, size_class)
    order by all
"""


def errors(kind: str, method: str, level: Level, forecast: Stocks, truth: Stocks) -> pa.Table:
    """A row for each year, area, frame and age group that both know. `given_parent` scales siblings to their true sum.

    For the age groups `age` and `age_sex`, the absolute error is summed over five-year groups, and for the second
    over sexes too.
    """
    return _table(kind, method, level, forecast, truth, dict(_main_figures(forecast)), FRAMES)


def detailed_errors(method: str, level: Level, forecast: Stocks, truth: Stocks) -> pa.Table:
    """The same for a projection's births, deaths and five-year groups one by one, outright."""
    return _table("projection", method, level, forecast, truth, dict(_detailed_figures(forecast)), ("outright",))


def _main_figures(stocks: Stocks) -> Iterator[tuple[str, Array]]:
    """Each is [year, area, part]."""
    yield "total", stocks.totals[..., None]
    for index, name in enumerate(BROAD_NAMES):
        yield name, stocks.broad_groups[..., [index]]
    yield "age", stocks.groups
    yield "age_sex", stocks.cells.reshape(*stocks.totals.shape, -1)


def _detailed_figures(stocks: Stocks) -> Iterator[tuple[str, Array]]:
    for names, values in ((EVENTS, stocks.events), (GROUP_NAMES, stocks.groups)):
        for index, name in enumerate(names):
            yield name, values[..., [index]]


def _table(
    kind: str,
    method: str,
    level: Level,
    forecast: Stocks,
    truth: Stocks,
    figures: dict[str, Array],
    frames: tuple[str, ...],
) -> pa.Table:
    truth = truth.during(forecast.years)
    true_figures = dict(_main_figures(truth)) | dict(_detailed_figures(truth))
    compared = np.array(
        [[_compared(level, own, true_figures[name], frame) for frame in frames] for name, own in figures.items()]
    )
    forecasts, actuals, absolute_errors = np.moveaxis(compared, 2, 0)
    names = {"kind": [kind], "method": [method], "level": [level.name], "launch_year": [forecast.years[0]]}
    axes = {"age_group": list(figures), "frame": frames, "horizon": range(len(forecast.years))}
    return long_table(
        {**names, **axes, "area_code": level.codes},
        size=np.where(np.isnan(truth.totals[0]), forecast.totals[0], truth.totals[0]),
        forecast=forecasts,
        actual=actuals,
        absolute_error=absolute_errors,
    ).drop_null()


def _compared(level: Level, forecast: Array, actual: Array, frame: str) -> list[Array]:
    """The forecast, the truth and the absolute error, each [year, area]."""
    if frame == "given_parent":
        forecast = _given_parent(level, forecast, actual)
    return [each.sum(axis=-1) for each in (forecast, actual, np.abs(forecast - actual))]


def _given_parent(level: Level, forecast: Array, actual: Array) -> Array:
    if level.above is None:
        return np.full_like(forecast, np.nan)
    true_sum, own_sum = (level.parents.total(each.swapaxes(0, 1)) for each in (actual, forecast))
    return forecast * level.parents.each(ratio(true_sum, own_sum)).swapaxes(0, 1)
