"""`poboa import`: publishers' files into an input folder."""

import argparse
from pathlib import Path
from typing import Any

HELP = "add the figures in INE's or IGE's own exports (PC-Axis, CSV, JSON, workbooks) to an input folder"


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no '='")
    return name.strip(), value.strip()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="files as the publisher exports them")
    add("--as", dest="table", required=True, choices=["population", "births", "deaths", "migration"], help="the table")
    add("--data", type=Path, required=True, metavar="DIR", help="the input folder, which needs at least its areas")
    add("--source", choices=["census", "estimate", "register"], help="what kind of population figures these are")
    add("--status", choices=["definitive", "provisional"], help="for every figure (default: as the file says)")
    add("--date", "--year", metavar="WHEN", help="the year or date, for a file that has none")
    add("--area", metavar="CODE", help="the area, for a file that has none")
    add("--origin", metavar="END", help="where a file's arrivals come from: a code, abroad, rest_of_country, ...")
    add("--destination", metavar="END", help="where a file's departures go")
    repeated: dict[str, Any] = {"type": _pair, "action": "append", "default": []}
    add("--where", metavar="DIMENSION=LABEL", help="keep only this label; may be repeated", **repeated)
    add("--map", metavar="LABEL=NEW", help="read a label as another or as a code; `LABEL=` drops it", **repeated)
    add("--replace", action="store_true", help="overwrite definitive counts that differ")
    add("--dry-run", action="store_true", help="report, and write nothing")


def run(args: argparse.Namespace) -> int:
    from poboa.importing import Request, import_files

    request = Request(
        table=args.table,
        date=args.date,
        area=args.area,
        origin=args.origin,
        destination=args.destination,
        source=args.source,
        status=args.status,
        where=args.where,
        renames=dict(args.map),
        replace=args.replace,
        dry_run=args.dry_run,
    )
    print(import_files(args.files, args.data, request))
    return 0
