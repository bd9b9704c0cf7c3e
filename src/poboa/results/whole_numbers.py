"""Whole numbers for publication, which add up over age, sex and territory."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from poboa.frames.long_tables import dense, long_table, stack
from poboa.geography.levels import Level
from poboa.kernels.ages import OPEN_AGE, SEXES
from poboa.kernels.rounding import round_consistently

GROUP_STARTS = np.arange(0, OPEN_AGE + 1, 5)


def round_stocks(stocks: pa.Table, levels: Sequence[Level]) -> pa.Table:
    """Round the lowest areas of each scenario and date. `stocks` has only those, in five-year groups."""
    codes = np.concatenate([level.codes.to_numpy() for level in levels])
    offsets = np.cumsum([0, *map(len, levels)])
    # An area above a level stands for itself there.
    ancestors = [
        np.concatenate(
            [
                offsets[min(above.depth, level.depth)] + level.ancestors(min(above, level, key=lambda each: each.depth))
                for level in levels
            ]
        )
        for above in levels[:-1]
    ]
    tables = []
    for key in (
        stocks.select(["scenario", "year", "month"])
        .group_by(["scenario", "year", "month"], use_threads=False)
        .aggregate([])
        .to_pylist()
    ):
        rows = stocks.filter(
            (pc.field("scenario") == key["scenario"])
            & (pc.field("year") == key["year"])
            & (pc.field("month") == key["month"])
        )
        values = dense(rows, {"area_code": codes, "sex": SEXES, "age_from": GROUP_STARTS}, "population")[0]
        lowest = ~np.isnan(values[:, 0, 0])
        whole = round_consistently(values[lowest], [each[lowest] for each in ancestors], np.arange(len(GROUP_STARTS)))
        axes = {
            **{name: [value] for name, value in key.items()},
            "area_code": codes[lowest],
            "sex": SEXES,
            "age_from": GROUP_STARTS,
        }
        tables.append(long_table(axes, population=whole))
    return stack(tables)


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
