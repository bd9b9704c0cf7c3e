"""`poboa synthesize`: an input folder of simulated people, for tests and benchmarks."""

import argparse
from pathlib import Path
from typing import Any

from poboa.errors import PoboaError

HELP = "write an input folder of synthetic data, with known rates and exact accounts"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def option(name: str, text: str, **how: Any) -> None:
        parser.add_argument(name, help=f"{text} (default: %(default)s)", **how)

    parser.add_argument("folder", type=Path, metavar="DIR", help="where to write; it must hold no data set yet")
    option("--seed", "the same seed gives the same data", type=int, default=0)
    option("--areas", "sub-areas of each area, from the root down", default="2,3,4", metavar="N,N,...")
    option("--people", "people on the first 1 January", type=int, default=50_000)
    option("--first-year", "the first year of events", type=int, default=2010)
    option("--years", "years of events", type=int, default=10)
    option("--stocks", "which 1 January stocks to write", choices=["all", "first", "none"], default="all")
    option("--source", "the source of those stocks", choices=["estimate", "census", "register"], default="estimate")
    option("--format", "the kind of file", choices=["csv", "parquet"], default="csv")
    parser.add_argument("--census-year", type=int, metavar="YEAR", help="add a census dated 1 November of this year")
    parser.add_argument("--july", action="store_true", help="add the 1 July stocks")
    parser.add_argument("--no-months", action="store_true", help="give events by year only")
    parser.add_argument("--regressions", action="store_true", help="make migration follow the 2010 regressions")


def parse_areas(text: str) -> tuple[int, ...]:
    try:
        return tuple(int(part) for part in text.split(",")) if text else ()
    except ValueError:
        raise PoboaError(f"--areas takes whole numbers with commas between, such as 2,3,4, not {text!r}") from None


def run(args: argparse.Namespace) -> int:
    from poboa.evaluation.synthetic import Scenario, simulate
    from poboa.evaluation.synthetic.world import check_request

    scenario = Scenario(
        args.seed, parse_areas(args.areas), args.people, args.first_year, args.years, args.census_year, args.regressions
    )
    check_request(scenario, args.folder, args.stocks, args.july)
    simulate(scenario).write(
        args.folder,
        stocks=args.stocks,
        source=args.source,
        july=args.july,
        months=not args.no_months,
        file_format=args.format,
    )
    years = scenario.event_years
    print(f"Wrote SYNTHETIC data to {args.folder}")
    print(f"people: {scenario.people:,}; lowest-level areas: {scenario.leaves:,}; events: {years[0]}-{years[-1]}")
    return 0
