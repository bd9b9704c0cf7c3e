"""`poboa export`: the published tables as files to hand on."""

import argparse
from pathlib import Path

from poboa.runtime.environment import absolute, out_folder

HELP = "write the published tables as CSV, Parquet, workbooks, PC-Axis and JSON-stat"
FORMATS = ("csv", "parquet", "xlsx", "px", "jsonstat")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="the build's folder (default: POBOA_OUT, else output)")
    parser.add_argument("--to", type=Path, metavar="DIR", help="where to write (default: OUT/exports)")
    parser.add_argument("--format", action="append", choices=FORMATS, help="may be repeated (default: all)")
    parser.add_argument("--table", action="append", metavar="NAME", help="may be repeated (default: all published_*)")


def run(args: argparse.Namespace) -> int:
    from poboa.outputs.exports.files import export

    out = absolute(args.out or out_folder())
    for file in export(out, absolute(args.to or out / "exports"), args.format or FORMATS, args.table):
        print(file, flush=True)
    return 0
