"""`poboa init`: a folder to start from."""

import argparse
import shlex
from pathlib import Path

HELP = "write a small input folder of synthetic figures, to edit into your own"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")


def run(args: argparse.Namespace) -> int:
    from poboa.inputs.starter import write_starter

    names = write_starter(args.folder)
    folder = shlex.quote(str(args.folder))
    print(f"Wrote {', '.join(names)} in {args.folder}. The figures are synthetic: replace them with your own.")
    print(f"Next:\n  poboa check --data {folder}\n  poboa build --data {folder}")
    return 0
