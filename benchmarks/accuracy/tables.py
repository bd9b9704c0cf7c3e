"""The tables of docs/accuracy.md, from the six backtests. `errors` has the lowest areas, and Spain's three levels."""

import duckdb
import numpy as np
import pandas as pd

from accuracy.countries import HEADLINE_LAUNCHES
from poboa.evaluation.backtest.intervals import COVERAGE

TOTALS = """
    select
        country, level, frame, launch_year, horizon,
        min(mape) filter (method not in ('official', 'refined')) as simple,
        min(mape) filter (method = 'no_change') as no_change,
        min(mape) filter (method = 'official') as official,
        min(mape) filter (method = 'refined') as refined
    from summary
    where kind = 'projection' and age_group = 'total' and size_class = 'all' and launch_year is not null
    group by all
"""
BY_COUNTRY = f"""
    select
        country, level, count(*) as cases, avg(no_change) as "no change", avg(simple) as "best simple",
        avg(official) as official, avg(refined) as refined,
        geomean(official / simple) as "official's score", geomean(refined / simple) as "refined's score",
        count(*) filter (refined > simple) as "refined loses"
    from (from ({TOTALS}) qualify horizon = 5 or horizon = max(horizon) over (partition by country, launch_year))
    where frame = ?
    group by all order by all
"""
AGES = """
    select
        country, level, age_group, count(*) as cases,
        avg(simple) as "Hamilton-Perry", avg(official) as official, avg(refined) as refined,
        count(*) filter (refined > simple) as "refined loses"
    from (
        select
            country, level, age_group, launch_year, horizon,
            min(mape) filter (method = 'hamilton_perry') as simple,
            min(mape) filter (method = 'official') as official,
            min(mape) filter (method = 'refined') as refined
        from summary
        where kind = 'projection' and frame = 'outright' and age_group in ('age', 'age_sex') and size_class = 'all'
            and launch_year is not null and horizon >= 5
        group by all having simple is not null
    )
    group by country, level, age_group
    qualify age_group = max(age_group) over (partition by country)
    order by all
"""


def show(title: str, table: pd.DataFrame) -> None:
    cells = table.map(
        lambda value: "" if pd.isna(value) else f"{value:.2f}" if isinstance(value, float) else str(value)
    )
    lines = [list(map(str, table.columns)), ["---"] * table.shape[1], *cells.to_numpy().tolist()]
    print(f"\n{title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def score(errors: pd.Series, simple: pd.Series) -> float:
    return float(np.exp(np.log(errors / simple).mean()))


def show_errors(session: duckdb.DuckDBPyConnection, in_sample: pd.DataFrame) -> None:
    """`in_sample` has the MAPE with the shipped weights, as `shipped`."""
    totals = session.sql(TOTALS).df().query("frame == 'outright'").merge(in_sample, how="left")
    keys = ["country", "launch_year", "horizon"]
    headline = pd.DataFrame([(*key, outside) for key, outside in HEADLINE_LAUNCHES.items()], columns=[*keys, "outside"])
    eight = headline.merge(totals)[[*keys, "simple", "official", "refined", "shipped", "outside"]]
    show("Eight launches, outright", eight)
    print(
        "\nScores:",
        {name: round(score(eight[name], eight["simple"]), 3) for name in ("official", "refined", "shipped")},
    )
    for frame in ("outright", "given_parent"):
        table = session.execute(BY_COUNTRY, [frame]).df()
        show(f"Every launch, after five years and at its longest horizon, {frame}", table)
        scores = np.log(table.filter(like="score")).groupby(table["country"]).mean().mean()
        print("\nEach country counting the same:", np.exp(scores).round(3).to_dict())
    show("Ages, outright, after five years or more", session.sql(AGES).df())


def interval_score(errors: pd.Series, widths: pd.Series) -> pd.Series:
    """Gneiting and Raftery's, in percent: the width, and ten times any miss beyond it."""
    return 100 * (2 * widths + 2 / (1 - COVERAGE) * np.maximum(errors - widths, 0))


def show_coverage(tested: pd.DataFrame) -> None:
    """`tested` has each error with the widths that the other countries give it."""
    later = tested[tested["horizon"] == 5]
    cases = later.assign(
        subject=later["age_group"].where(later["age_group"].isin(["total", "births", "deaths"]), "age groups"),
        inside_80=100.0 * (later["error"] <= later["width"]),
        inside_95=100.0 * (later["error"] <= later["wide_width"]),
        interval_score=interval_score(later["error"], later["width"]),
    )
    totals = cases[cases["subject"] == "total"].groupby(["method", "country"], as_index=False)
    show("Totals inside their intervals after five years", totals[["inside_80", "inside_95", "interval_score"]].mean())
    others = cases.pivot_table("inside_80", ["method", "country"], "subject").drop(columns="total")
    show("Others inside their 80% intervals after five years", others.reset_index())
