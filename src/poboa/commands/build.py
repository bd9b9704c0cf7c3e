"""`poboa build`: the whole job, from any folder."""

import argparse
from pathlib import Path

from poboa.errors import PoboaError
from poboa.runtime.environment import out_folder

HELP = "estimate and project a data folder, test the result and publish it as OUT/poboa.duckdb"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="input folder or DuckDB database (default: POBOA_DATA, else Galicia)"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="output folder (default: POBOA_OUT, else output)")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", dest="settings", help="a setting; may be repeated"
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress")


def parse_settings(pairs: list[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for pair in pairs:
        key, equals, value = pair.partition("=")
        key = key.strip()
        if not equals or not key:
            raise PoboaError(f"--set takes KEY=VALUE, such as horizon=10, not {pair!r}")
        if key in settings:
            raise PoboaError(f"--set gives {key} twice: {settings[key]!r} and {value!r}")
        settings[key] = value
    return settings


def run(args: argparse.Namespace) -> int:
    from poboa.runtime.invocation import build_in_this_process
    from poboa.runtime.result import open_result
    from poboa.runtime.summary import summarise

    out = args.out or out_folder()
    published = build_in_this_process(args.data, out, parse_settings(args.settings), quiet=args.quiet)
    with open_result(out) as connection:
        print(summarise(connection, published))
    return 0
