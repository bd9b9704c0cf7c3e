"""The `poboa` command. Each module of `poboa.commands` is one of its subcommands."""

import argparse
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib.metadata import version

from poboa import commands
from poboa.errors import PoboaError


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="poboa", description="Estimate and project small-area populations.")
    parser.add_argument("--version", action="version", version=f"poboa {version('poboa')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(commands.__path__):
        if found.name.startswith("_"):
            continue
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        subparser = subparsers.add_parser(found.name.rstrip("_"), help=module.HELP, description=module.HELP)
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser


def escape_unprintable() -> None:
    """A terminal that cannot show `ñ` gets `\\xf1`."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def main(arguments: Sequence[str] | None = None) -> int:
    sys.dont_write_bytecode = True  # A command writes only where it is told to.
    escape_unprintable()
    args = make_parser().parse_args(arguments)
    try:
        status: int = args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (PoboaError, OSError) as error:
        print(f"poboa: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("poboa: interrupted", file=sys.stderr)
        return 130
    return status
