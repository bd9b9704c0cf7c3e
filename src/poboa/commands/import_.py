"""`poboa import`: publishers' files into an input folder."""

import argparse
from pathlib import Path
from typing import Any

from poboa.inputs.importing.request import CHECKS, IMPORTED_TABLES, MEASURES, ROLES, Request

HELP = "add a statistical office's tables (PC-Axis, JSON, CSV, workbooks) or INE's microdata to an input folder"


def _pair(text: str) -> tuple[str, str]:
    # Under an ASCII locale, accents arrive as undecoded bytes.
    text = text.encode(errors="surrogateescape").decode(errors="replace")
    name, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no '='")
    return name.strip(), value.strip()


def _role(text: str) -> tuple[str, str]:
    name, role = _pair(text)
    if role not in ROLES:
        raise argparse.ArgumentTypeError(f"{role!r} is not a role. Use one of: {', '.join(ROLES)}")
    return name, role


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="files as the publisher exports them")
    add("--as", dest="table", required=True, choices=IMPORTED_TABLES, help="the table")
    add("--data", type=Path, required=True, metavar="DIR", help="the input folder, which needs at least its areas")
    add("--source", choices=["census", "estimate", "register"], help="what kind of population figures these are")
    add("--measure", choices=MEASURES, help="what a file of controls projects, if it does not say")
    add("--status", choices=["definitive", "provisional"], help="for every figure (default: as the file says)")
    add("--date", "--year", metavar="WHEN", help="the year or date, for a file that has none; or a stock's day, MM-DD")
    add("--area", metavar="CODE", help="the area, for a file that has none; or the only one that records cover")
    add("--origin", metavar="END", help="where a file's arrivals come from: a code, abroad, rest_of_country, ...")
    add("--destination", metavar="END", help="where a file's departures go")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--where", type=_pair, metavar="DIMENSION=LABEL", help="keep only this label; may be repeated", **repeated)
    renames = "read a label as another or as a code; with no NEW, drop it; may be repeated"
    add("--map", type=_pair, metavar="[DIMENSION:]LABEL=NEW", help=renames, **repeated)
    add("--role", type=_role, metavar="DIMENSION=ROLE", help=f"what a dimension is: {', '.join(ROLES)}", **repeated)
    add("--layout", metavar="NAME|FILE", help="the layout of a file of records (default: recognised)")
    overrules = f"overrule a check that stopped the import, if you know that the file is right: {', '.join(CHECKS)}"
    add("--accept", choices=CHECKS, metavar="CHECK", help=overrules, **repeated)
    add("--replace", action="store_true", help="overwrite definitive counts that differ")
    add("--dry-run", action="store_true", help="report, and write nothing")


def run(args: argparse.Namespace) -> int:
    from poboa.inputs.importing import import_files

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
        measure=args.measure,
        roles=dict(args.role),
        accepted=tuple(args.accept),
        layout=args.layout,
    )
    print(import_files(args.files, args.data, request))
    return 0
