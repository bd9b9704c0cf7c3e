"""What a backtest could not score, and why."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from poboa.evaluation.backtest.outcomes import Truth
from poboa.evaluation.backtest.simple import simple_forecasts
from poboa.evaluation.backtest.stocks import EVENTS, Stocks

# By subject, what scoring it needs.
NEEDS = {
    "total": "stock rows after the launch",
    "broad_groups": "later stocks with ages that part at 20 and 65",
    "age": "later stocks in five-year groups to 85+",
    "age_sex": "later stocks by sex, in five-year groups to 85+",
    "births": "births after the launch",
    "deaths": "deaths after the launch",
    "no_change": "a stock row at the launch",
    "linear_5": "stock rows at the launch and 5 years before",
    "linear_10": "stock rows at the launch and 10 years before",
    "hamilton_perry": "five-year groups at the launch and 5 years before",
}


def unscored(truth: Truth, spans: Sequence[range]) -> pd.DataFrame:
    """A row for each level, launch and subject that some areas lack the rows for."""
    rows = [
        (level.name, years[0], subject, int(lacks.sum()), len(level), NEEDS[subject])
        for level, stocks in zip(truth.levels, truth.stocks, strict=True)
        for years in spans
        for subject, lacks in _lacking(stocks, years)
        if lacks.any()
    ]
    table = pd.DataFrame(rows, columns=["level", "launch_year", "subject", "areas", "of_areas", "needs"])
    return table.astype({"launch_year": int, "areas": int, "of_areas": int}).convert_dtypes()


def _lacking(stocks: Stocks, years: range) -> Iterator[tuple[str, np.ndarray]]:
    """By subject, the areas that have it in none of the years after the launch."""
    later = stocks.during(years[1:])
    values = {"total": later.totals, "broad_groups": later.broad_groups, "age": later.groups, "age_sex": later.cells}
    values |= {event: later.events[..., index] for index, event in enumerate(EVENTS)}
    values |= {method: forecast.totals[1:] for method, forecast in simple_forecasts(stocks, years).items()}
    for subject, each in values.items():
        yield subject, np.asarray(np.isnan(each).reshape(*later.totals.shape, -1).any(axis=2).all(axis=0))
