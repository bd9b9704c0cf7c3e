"""`poboa backtest`: how wrong the methods would have been."""

import argparse
from pathlib import Path

from poboa.commands.build import parse_settings
from poboa.errors import PoboaError
from poboa.runtime.environment import absolute, data_folder, out_folder

HELP = "launch from past years, and write the errors to OUT/backtest.duckdb and OUT/backtest.html"

HEADLINE = """
    pivot (
        select level, method, launch_year || '-' || (launch_year + horizon) as period, round(mape, 2) as mape
        from backtest_summary
        where kind = 'projection' and frame = '{frame}' and age_group = 'total' and size_class = 'all'
            and launch_year is not null
        qualify horizon % 5 = 0 or (horizon < 5 and horizon = max(horizon) over (partition by launch_year))
    ) on period using first(mape) order by level, method
"""
UNSCORED = """
    select format('Not scored: {} (levels {}; launches {}). It needs {}.', subject, levels, launches, needs)
    from (
        select
            subject, needs, string_agg(distinct level, ', ' order by level) as levels,
            string_agg(distinct launch_year::text, ', ' order by launch_year::text) as launches
        from backtest_unscored group by all
    )
    order by subject
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="input folder or DuckDB database (default: POBOA_DATA, else Galicia)"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="output folder (default: POBOA_OUT, else output)")
    parser.add_argument("--launches", default="", metavar="YEARS", help="such as 2012,2015 (default: every third year)")
    parser.add_argument("--horizon", type=int, default=10, metavar="YEARS", help="the longest horizon (default: 10)")
    parser.add_argument("--no-estimates", action="store_true", help="test the projections only")
    parser.add_argument("--refinements", action="store_true", help="also run `refined` without each refinement in turn")
    parser.add_argument("--boundaries", type=Path, metavar="FILE", help="shapes for the map, as for `poboa report`")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", dest="settings", help="a setting")


def run(args: argparse.Namespace) -> int:
    import duckdb

    from poboa.evaluation.backtest.run import Plan, backtest
    from poboa.inputs import read_description

    years = [year.strip() for year in args.launches.split(",") if year.strip()]
    if not all(year.isdecimal() for year in years) or args.horizon < 1:
        raise PoboaError("--launches takes years with commas between them, and --horizon at least 1")
    data, out = absolute(args.data or data_folder()), absolute(args.out or out_folder())
    plan = Plan(list(map(int, years)), args.horizon, not args.no_estimates, args.refinements, args.boundaries)
    file = backtest(data, out, parse_settings(args.settings), plan)
    label = " (synthetic data)" * read_description(data).synthetic
    with duckdb.connect(file, read_only=True) as session:
        is_nested = len(session.sql("from backtest_summary where frame = 'given_parent' and age_group = 'total'"))
        frame, given = ("given_parent", ", once the parent's true total is given") if is_nested else ("outright", "")
        print(f"Mean absolute percentage error of area totals{given}{label}")
        session.sql(HEADLINE.format(frame=frame)).show(max_width=10_000, max_rows=200, null_value="")
        for (line,) in session.sql(UNSCORED).fetchall():
            print(line)
    print(f"The errors are in {file}, and their charts in {file.with_suffix('.html')}")
    return 0
