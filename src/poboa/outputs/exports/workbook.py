"""A formatted workbook: a sheet about the table, then its figures. A single measure has its dates across."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter
from numpy.typing import NDArray
from xlsxwriter.exceptions import FileCreateError

from poboa.outputs.exports.cube import as_numbers
from poboa.outputs.exports.published import Published

SHEET_ROWS = 1_048_576
HEADER_ROW = 3  # Under the title, the credits and a gap.
TITLE = {"bold": True, "font_size": 14}
CREDITS = {"italic": True, "font_color": "#555555"}
HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F4E79", "text_wrap": True, "valign": "top"}
PROVISIONAL = {"italic": True, "bg_color": "#FFF2CC"}


@dataclass(frozen=True)
class Layout:
    """Labels on the left, and a block of figures whose columns have a heading and a number of decimals."""

    labels: pd.DataFrame
    decimals: dict[str, int]
    figures: NDArray[np.float64]
    provisional: NDArray[np.bool_]


def write_workbook(table: Published, file: Path) -> None:
    layout = _dates_across(table) if len(table.measures) == 1 else _measures_across(table)
    room = SHEET_ROWS - HEADER_ROW - 1
    # Text is written only with write_string, so that no name becomes a formula, a link or a number.
    try:
        with xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": file.parent}) as book:
            book.set_properties({"title": table.title, "comments": "\n".join(table.credits)})
            _write_about(book, table, bool(layout.provisional.any()))
            for number, start in enumerate(range(0, len(layout.labels), room), 1):
                sheet = book.add_worksheet("Data" if number == 1 else f"Data {number}")
                _write_heading(book, sheet, table, layout)
                _write_rows(book, sheet, layout, slice(start, start + room))
    except FileCreateError as error:
        raise OSError(str(error)) from error


def _measures_across(table: Published) -> Layout:
    rows = table.rows.to_pandas()
    figures = rows[table.measures].to_numpy(dtype=float, na_value=np.nan)
    decimals = {name: table.decimals(name) for name in table.measures}
    return Layout(rows.drop(columns=table.measures), decimals, figures, np.zeros(figures.shape, dtype=bool))


def _dates_across(table: Published) -> Layout:
    rows, [measure] = table.rows.to_pandas(date_as_object=False), table.measures
    keys = [name for name in rows if name not in (table.time, measure, "status")]
    down = rows.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    across, dates = pd.factorize(rows[table.time], sort=True)
    figures = np.full((down.max() + 1, len(dates)), np.nan)
    figures[down, across] = rows[measure].to_numpy(dtype=float, na_value=np.nan)
    provisional = np.zeros(figures.shape, dtype=bool)
    if "status" in rows:
        provisional[down, across] = rows["status"] == "provisional"
    labels = rows.iloc[np.unique(down, return_index=True)[1]][keys]
    return Layout(labels, dict.fromkeys(dates.astype(str), table.decimals(measure)), figures, provisional)


def _write_about(book: Any, table: Published, any_provisional: bool) -> None:
    sheet = book.add_worksheet("About")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 30, book.add_format({"bold": True, "valign": "top"}))
    sheet.set_column(1, 1, 110, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.write_string(0, 0, table.title, book.add_format(TITLE))
    entries = [("Contents", table.description), ("Credits", "; ".join(table.credits))]
    if any_provisional:
        entries.append(("Shaded italics", "Provisional figures."))
    for row, (term, text) in enumerate([*entries, ("", ""), *table.columns.items()], 2):
        sheet.write_string(row, 0, term)
        sheet.write_string(row, 1, text)


def _write_heading(book: Any, sheet: Any, table: Published, layout: Layout) -> None:
    sheet.write_string(0, 0, table.title, book.add_format(TITLE))
    sheet.write_string(1, 0, "; ".join(table.credits), book.add_format(CREDITS))
    over_text, over_numbers = book.add_format(HEADER), book.add_format(HEADER | {"align": "right", "indent": 2})
    texts = layout.labels.select_dtypes(exclude="number").columns
    for column, name in enumerate([*layout.labels, *layout.decimals]):
        widest = layout.labels[name].astype(str).str.len().fillna(0).max() if name in layout.labels else 10
        sheet.set_column(column, column, min(max(len(name) + 6, widest + 2), 36))  # With room for the filter's arrow.
        sheet.write_string(HEADER_ROW, column, name, over_text if name in texts else over_numbers)
    sheet.freeze_panes(HEADER_ROW + 1, layout.labels.shape[1])
    sheet.repeat_rows(HEADER_ROW)


def _write_rows(book: Any, sheet: Any, layout: Layout, part: slice) -> None:
    styles = [_number_styles(book, decimals) for decimals in layout.decimals.values()]
    labels, left = layout.labels.iloc[part], layout.labels.shape[1]
    lines = zip(labels.itertuples(index=False), layout.figures[part], layout.provisional[part], strict=True)
    for row, (keys, figures, provisional) in enumerate(lines, HEADER_ROW + 1):
        for column, key in enumerate(keys):
            if isinstance(key, str):
                sheet.write_string(row, column, key)
            elif not pd.isna(key):
                sheet.write_number(row, column, key)
        for column, (figure, flag) in enumerate(zip(as_numbers(figures), provisional.tolist(), strict=True)):
            if figure is not None:
                sheet.write_number(row, left + column, figure, styles[column][flag])
    sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(labels), left + len(styles) - 1)


def _number_styles(book: Any, decimals: int) -> tuple[Any, Any]:
    """For a definitive figure and for a provisional one."""
    style = {"num_format": f"#,##0.{'0' * decimals}".rstrip(".")}
    return book.add_format(style), book.add_format(style | PROVISIONAL)
