"""`poboa query`: SQL over the result."""

import argparse
import csv
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from poboa.errors import PoboaError
from poboa.runtime.environment import out_folder

if TYPE_CHECKING:
    import duckdb

HELP = "answer a SQL query from the result, read-only"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sql", metavar="SQL", help="a query, or - to read it from standard input")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the build's folder (default: POBOA_OUT, else output)")
    parser.add_argument("--format", choices=("table", "csv"), default="table", help="default: table")


def run(args: argparse.Namespace) -> int:
    import duckdb

    from poboa.runtime.result import is_synthetic, open_result

    sql = sys.stdin.read() if args.sql == "-" else args.sql
    with open_result(args.out or out_folder()) as connection:
        if is_synthetic(connection):
            print("These figures come from synthetic data.", file=sys.stderr)
        try:
            connection.execute("set search_path = 'main,stages'; set autoinstall_known_extensions = false")
            statements = connection.extract_statements(sql)
            if len(statements) != 1 or not _only_reads(statements[0]):
                raise PoboaError("the result is read-only: give one query, such as SELECT, DESCRIBE or SHOW TABLES")
            (_print_csv if args.format == "csv" else _print_table)(connection.sql(sql))
        except duckdb.Error as error:
            raise PoboaError(str(error)) from error
    return 0


def _only_reads(statement: "duckdb.Statement") -> bool:
    """A read-only connection would still let COPY or ATTACH write files."""
    import sqlglot

    if statement.type.name != "MULTI":  # Which is what DuckDB calls any statement with a PIVOT in it.
        return statement.type.name == "SELECT"
    parsed = sqlglot.parse_one(statement.query, dialect="duckdb", error_level=sqlglot.ErrorLevel.IGNORE)
    return isinstance(parsed, sqlglot.exp.Query | sqlglot.exp.Pivot)


def _print_table(answer: "duckdb.DuckDBPyRelation") -> None:
    answer.show(max_rows=10_000, max_width=10_000, max_col_width=200)


def _print_csv(answer: "duckdb.DuckDBPyRelation") -> None:
    from poboa.outputs.exports.flat import without_formulas

    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(answer.columns)
    for batch in answer.to_arrow_reader():
        writer.writerows(zip(*(without_formulas(column).to_pylist() for column in batch.columns), strict=True))
