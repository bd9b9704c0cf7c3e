"""`poboa lineage`: where a figure comes from."""

import argparse
from pathlib import Path

from poboa.runtime.environment import out_folder

HELP = "trace a column of the result back to the input files"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("column", metavar="TABLE.COLUMN", help="such as indicators.total_fertility_rate")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the build's folder (default: POBOA_OUT, else output)")


def run(args: argparse.Namespace) -> int:
    from poboa.outputs.lineage.project import read_project
    from poboa.outputs.lineage.tree import draw
    from poboa.runtime.result import open_result

    with open_result(args.out or out_folder()) as connection:
        project = read_project(connection)
    print(draw(project, project.find(args.column)))
    return 0
