"""The data set's own calendar, turned into the one that the models use, in which every year begins on 1 January.

The marts turn it back: see the macro `reference_date`.
"""

import pandas as pd

from poboa.inputs.year_start import YearStart

STOCK_SERIES = ["area_code", "date", "source"]


def on_model_calendar(tables: dict[str, pd.DataFrame], year_start: YearStart) -> dict[str, pd.DataFrame]:
    """Stocks keep the date that was typed as `given_date`."""
    result = dict(tables)
    for name in ("population", "fixed_population"):
        given = tables[name]["date"]
        result[name] = tables[name].assign(given_date=given, date=year_start.model_dates(given))
    for name in ("births", "deaths", "migration"):
        result[name] = tables[name].assign(month=year_start.model_months(tables[name]["month"]))
    return result


def without_repeated_eves(stocks: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Where an area has a stock on a reference date and another on its eve, the former stands. Returns both sets."""
    if stocks["given_date"].nunique() == stocks["date"].nunique():
        return stocks, stocks.iloc[:0]
    series = [name for name in STOCK_SERIES if name in stocks]
    counted = stocks["given_date"].where(stocks["count"].notna())
    is_repeat = stocks["given_date"] < counted.groupby([stocks[name] for name in series]).transform("max")
    return stocks[~is_repeat], stocks[is_repeat]
