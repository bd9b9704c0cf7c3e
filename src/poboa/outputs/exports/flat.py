"""CSV and Parquet: the table row for row."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from poboa.outputs.exports.published import Published


def without_formulas(column: pa.Array) -> pa.Array:
    """Put an apostrophe before text that a spreadsheet opening a CSV would run as a formula."""
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    return pc.replace_substring_regex(column, r"^(\s*[=+\-@])", r"'\1")


def write_csv(table: Published, file: Path) -> None:
    """CSV has no place for credits that every reader would skip, so they go in a text file beside it."""
    pyarrow.csv.write_csv(pa.table(list(map(without_formulas, table.rows.columns)), table.rows.column_names), file)
    columns = [f"{name}: {description}" for name, description in table.columns.items()]
    lines = [table.title, table.description, "", *table.credits, "", *columns, ""]
    file.with_suffix(".credits.txt").write_text("\n".join(lines), encoding="utf-8")


def write_parquet(table: Published, file: Path) -> None:
    schema = pa.schema(
        [field.with_metadata({"description": table.columns[field.name]}) for field in table.rows.schema],
        metadata={"title": table.title, "description": table.description, "credits": "\n".join(table.credits)},
    )
    pyarrow.parquet.write_table(table.rows.cast(schema), file, compression="zstd")
