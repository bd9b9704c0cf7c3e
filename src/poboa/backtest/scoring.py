"""Errors of a forecast, area by area, and their summary."""

import numpy as np
import pyarrow as pa

from poboa.backtest.truth import GROUP_STARTS, Stocks
from poboa.frames.long_tables import long_table
from poboa.geography.levels import Level
from poboa.kernels.arrays import Array, ratio

BROAD_GROUPS = {"0-19": (0, 20), "20-64": (20, 65), "65+": (65, 200)}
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
    """A row for each year, area, frame and age group that both know.

    `given_parent` scales siblings to their true sum. For the age group `age_sex`, the absolute error is summed over
    sexes and five-year groups.
    """
    truth = truth.during(forecast.years)
    pairs = {"total": (forecast.totals[..., None, None], truth.totals[..., None, None])}
    for name, (first, last) in BROAD_GROUPS.items():
        ages = (first <= GROUP_STARTS) & (last > GROUP_STARTS)
        pairs[name] = tuple(each.cells[..., ages].sum(axis=(2, 3), keepdims=True) for each in (forecast, truth))  # type: ignore[assignment]
    pairs["age_sex"] = (forecast.cells, truth.cells)
    values = np.array(
        [
            [
                [(each.sum(axis=(2, 3))) for each in (given, actual, np.abs(given - actual))]
                for given in (own, _given_parent(level, own, actual))
            ]
            for own, actual in pairs.values()
        ]
    )
    if level.above is None:
        values[:, 1] = np.nan
    names = {"kind": [kind], "method": [method], "level": [level.name], "launch_year": [forecast.years[0]]}
    axes = {
        **names,
        "age_group": list(pairs),
        "frame": FRAMES,
        "horizon": range(len(forecast.years)),
        "area_code": level.codes,
    }
    size = np.where(np.isnan(truth.totals[0]), forecast.totals[0], truth.totals[0])
    return long_table(
        axes, size=size, forecast=values[:, :, 0], actual=values[:, :, 1], absolute_error=values[:, :, 2]
    ).drop_null()


def _given_parent(level: Level, forecast: Array, actual: Array) -> Array:
    true_sum, own_sum = (level.parents.total(each.swapaxes(0, 1)) for each in (actual, forecast))
    return forecast * level.parents.each(ratio(true_sum, own_sum)).swapaxes(0, 1)
