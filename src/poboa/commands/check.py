"""`poboa check`: all that is wrong with an input folder, without a build."""

import argparse
from pathlib import Path

from poboa.runtime.environment import data_folder

HELP = "list every problem in an input folder, and show what detail each level and year has"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="input folder or DuckDB database (default: POBOA_DATA, else Galicia)"
    )
    parser.add_argument("--controls", type=Path, metavar="FILE", help="check this in place of the folder's controls")
    parser.add_argument("--assumptions", type=Path, metavar="FILE", help="likewise, for its assumptions")


def run(args: argparse.Namespace) -> int:
    from poboa.inputs.checking import check_folder

    print(check_folder(args.data or data_folder(), controls=args.controls, assumptions=args.assumptions))
    return 0
