"""`poboa report`: a finished build as one page that opens from disk."""

import argparse
from pathlib import Path

from poboa.runtime.environment import absolute, out_folder

HELP = "write OUT/report/index.html, an interactive report that needs no server or network"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help="the build's folder (default: POBOA_OUT, else output)")
    parser.add_argument(
        "--boundaries",
        type=Path,
        metavar="FILE",
        help="GeoJSON or TopoJSON with a shape for each area of the lowest level (default: Galicia's, if they fit)",
    )


def run(args: argparse.Namespace) -> int:
    from poboa.outputs.report.writing import write_report

    print(write_report(absolute(args.out or out_folder()), args.boundaries))
    return 0
