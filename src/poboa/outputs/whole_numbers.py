"""Whole numbers for publication, which add up over age, sex and territory."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.method.ages import OPEN_AGE, SEXES
from poboa.method.levels import Level
from poboa.numerics.arrays import Index
from poboa.numerics.long_tables import Axes, dense, long_table, stack
from poboa.numerics.rounding import round_consistently

GROUP_STARTS = np.arange(0, OPEN_AGE + 1, 5)


def round_stocks(stocks: pa.Table, levels: Sequence[Level]) -> pa.Table:
    """Round the lowest areas of each scenario and date. `stocks` has only those, in five-year groups."""
    codes = np.concatenate([level.codes.to_numpy() for level in levels])
    ancestors, tables = [_ancestors(levels, above) for above in levels[:-1]], []
    for when, rows in _by_scenario_and_date(stocks):
        [values] = dense(rows, {"area_code": codes, "sex": SEXES, "age_from": GROUP_STARTS}, "population")
        lowest = ~np.isnan(values).all(axis=(1, 2))
        whole = round_consistently(values[lowest], [each[lowest] for each in ancestors], np.arange(len(GROUP_STARTS)))
        axes = {**when, "area_code": codes[lowest], "sex": SEXES, "age_from": GROUP_STARTS}
        tables.append(long_table(axes, population=whole))
    return stack(tables)


def _ancestors(levels: Sequence[Level], above: Level) -> Index:
    """For the areas of all levels, one after another: the position among them of each one's ancestor in `above`.

    An area that is higher than that level stands for itself there.
    """
    first = np.cumsum([0, *map(len, levels)])
    holders = [levels[min(above.depth, level.depth)] for level in levels]
    return np.concatenate(
        [first[holder.depth] + level.ancestors(holder) for level, holder in zip(levels, holders, strict=True)]
    )


def _by_scenario_and_date(stocks: pa.Table) -> Iterator[tuple[Axes, pa.Table]]:
    keys = ["scenario", "year", "month"]
    stocks = stocks.combine_chunks()
    positions = stocks.select(keys).append_column("row", pa.array(np.arange(stocks.num_rows)))
    dates = positions.group_by(keys, use_threads=False).aggregate([("row", "list")])
    for when, rows in zip(dates.select(keys).to_pylist(), dates["row_list"], strict=True):
        yield {name: [value] for name, value in when.items()}, stocks.take(rows.values)


def round_events(totals: pd.DataFrame, levels: Sequence[Level]) -> pd.DataFrame:
    """Whole births, deaths and net migration of the lowest areas in each scenario and year.

    They are rounded as running sums in the order of the tree, so every area's sum is within one of its own figure.
    """
    order = pd.concat(
        pd.DataFrame({each.depth: level.ancestors(each) for each in levels[: level.depth + 1]}, level.codes).assign(
            parent_code=level.above.codes[level.parents.subject] if level.above else None
        )
        for level in levels
    )
    rows = totals.dropna(subset="births").join(order, on="area_code")
    rows["net_migration"] = rows.eval("immigration - emigration + internal_in - internal_out")
    when = ["scenario", "year"]
    parents = pd.MultiIndex.from_frame(rows[[*when, "parent_code"]])
    rows = rows[~pd.MultiIndex.from_frame(rows[[*when, "area_code"]]).isin(parents)]
    rows = rows.sort_values([*when, *range(len(levels))])  # type: ignore[list-item]
    events = ["births", "deaths", "net_migration"]
    running = (rows.groupby(when)[events].cumsum() + 0.5) // 1
    whole = running - running.groupby([rows[key] for key in when]).shift(fill_value=0)
    return pd.concat([rows[[*when, "area_code"]], whole.astype(int)], axis=1).reset_index(drop=True)
