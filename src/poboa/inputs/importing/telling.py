"""The report's summaries: what a file gave, a few totals to check by eye, and what became of the table."""

import pandas as pd

from poboa.inputs.contract import RESERVED_ENDS, Table
from poboa.inputs.importing.file_report import shown
from poboa.inputs.importing.merging import Merge
from poboa.inputs.importing.places import Places
from poboa.inputs.numbers import format_number
from poboa.inputs.parsing import describe_row

_LINES = 6


def _periods(frame: pd.DataFrame) -> "pd.Series[str]":
    return frame["date"].dt.strftime("%Y-%m-%d") if "date" in frame else frame["year"].astype(str)


def extent(frame: pd.DataFrame, totals: pd.DataFrame) -> str:
    codes = {
        code for name in ("area_code", "origin", "destination") if name in totals for code in totals[name].unique()
    }
    periods = _periods(totals)
    span = " to ".join(dict.fromkeys([periods.min(), periods.max()]))
    unknown = frame["count"].isna().sum()
    places = len(codes - set(RESERVED_ENDS))
    return f"{len(frame):,} rows for {places:,} place(s), {span}" + (f" ({unknown:,} as unknown)" if unknown else "")


def some_totals(totals: pd.DataFrame, places: Places) -> list[str]:
    """For the last period, each level's sum with its largest area; then the first of these for the first period."""
    known = totals.dropna(subset="count")
    if known.empty:
        return ["none can be given: every total has an unknown part"]
    ends = ["origin", "destination"] if "origin" in known else ["area_code"]
    kinds = [
        known[end].map(lambda code: places.levels.get(places.today(code), code)).rename(f"{end}_kind") for end in ends
    ]
    periods = _periods(known)
    lines = {}
    for period in dict.fromkeys([periods.max(), periods.min()]):
        groups = known[periods == period].groupby([*kinds, *(known[name] for name in ["measure"] if name in known)])
        ordered = sorted(groups, key=lambda group: (-abs(round(group[1]["count"].sum())), len(group[1])))
        lines[period] = [f"{period}, {_sum_of(kind, rows, ends, places)}" for kind, rows in ordered]
    return lines[periods.max()][:_LINES] + lines[periods.min()][: len(lines) - 1]


def _sum_of(kind: tuple[object, ...], rows: pd.DataFrame, ends: list[str], places: Places) -> str:
    largest = rows.iloc[int(rows["count"].abs().argmax())]
    one = f"{' to '.join(places.title(str(largest[end])) for end in ends)}: {shown(largest['count'])}"
    measure = f"{largest['measure']}, " if "measure" in rows else ""
    if len(rows) == 1:
        return measure + one
    what = " to ".join(map(str, kind[: len(ends)]))
    return f"{measure}{what} ({len(rows):,}): {shown(rows['count'].sum())}, of which {one}"


def tell_merge(merged: Merge, table: Table) -> list[str]:
    lines = [
        f"{table.name}: {merged.added:,} rows added, {merged.replaced:,} replaced, {merged.unchanged:,} already there"
    ]
    if len(merged.disputed):
        row = merged.disputed.iloc[0]
        lines += [
            f"  {len(merged.disputed):,} NOT imported, as the folder has another count. --replace takes the new ones.",
            f"  The first is {describe_row(row, list(table.key))}: "
            f"{format_number(row['count'])} in the folder, {format_number(row['offered'])} in the file.",
        ]
    return lines
