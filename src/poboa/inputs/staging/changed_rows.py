"""Which rows of a table are on the old boundaries of one date's changes, and those rows on the new ones."""

from typing import Any

import numpy as np
import pandas as pd

from poboa.inputs.staging.age_profiles import shares_of_rows

COUNTED_TABLES = ("population", "births", "deaths", "migration", "net_migration", "controls")
VALUES = ("count", "below", "is_apportioned")


def code_columns(rows: pd.DataFrame) -> list[str]:
    return [column for column in ("area_code", "origin", "destination") if column in rows]


class ChangedRows:
    """The rows whose `column` has a party to a change. An occasion is a change's rows of one date or year, and source.

    It is on the old boundaries if it has a retired code, or a code that gives people and is dated before the change.
    The year of the change is so only if no area that receives people has rows for it.
    """

    def __init__(
        self, table: pd.DataFrame, column: str, parties: pd.DataFrame, date: pd.Timestamp, year_start_month: int
    ) -> None:
        is_party = table[column].isin(parties.index)
        self.others, self.column, self.parties, rows = table[~is_party], column, parties, table[is_party]
        is_before, is_after = _timing(rows, date, year_start_month)
        self.keys = ["change", *(name for name in ("date", "year", "source", "measure") if name in rows)]
        rows = rows.assign(change=rows[column].map(parties["change"]))
        # Publishers go on listing a retired code, with nothing but blanks or zeros.
        figures = rows["count"].fillna(rows["below"].astype(float)) if "below" in rows else rows["count"]
        largest = figures.abs().groupby([rows[key] for key in (column, *self.keys)]).transform("max")
        is_empty = largest.isna() & ~is_before | (largest == 0) & is_after
        is_void = is_empty & rows[column].isin(parties.index[parties["is_retired"]])
        self.rows = rows = rows[~is_void]
        self.is_before, is_during = is_before[~is_void], ~(is_before | is_after)[~is_void]
        role = parties.loc[rows[column]].set_axis(rows.index)
        self.precedes_successors = self.is_before | ~self._in_occasion(role["receives"] & ~role["is_retired"])
        is_earlier = self.is_before | is_during & self.precedes_successors
        self.is_old = self._in_occasion(role["is_retired"] | role["gives"] & is_earlier)

    @property
    def codes_on_old_boundaries(self) -> set[str]:
        return set(self.rows.loc[self.is_old, self.column].unique())

    @property
    def codes_counted_before(self) -> set[str]:
        is_counted = self.rows["count"].fillna(0) != 0
        return set(self.rows.loc[self.is_old & self.is_before & is_counted, self.column].unique())

    def blanks(self) -> pd.DataFrame:
        """A blank row for each old area that an occasion lacks, since any sum with it is then unknown."""
        present = self.rows.loc[self.is_old & self.precedes_successors, [*self.keys, self.column]].drop_duplicates()
        old = self.parties.loc[self.parties["existed"], "change"].rename_axis(self.column).reset_index()
        needed = present[self.keys].drop_duplicates().merge(old, on="change")
        return needed.merge(present, how="left_anti", on=list(needed.columns)).assign(is_apportioned=False)

    def _in_occasion(self, is_so: "pd.Series[bool]") -> "pd.Series[bool]":
        return is_so.groupby([self.rows[key] for key in self.keys]).transform("any").astype(bool)


def recoded(changed: ChangedRows, routes: pd.DataFrame, table: str) -> pd.DataFrame:
    """The whole table after the changes. `routes` has `old_code, new_code, is_group`, and shares `by_age` or none."""
    column, rows = changed.column, changed.rows
    moves = changed.is_old & rows[column].isin(routes["old_code"])
    if not moves.any():
        return pd.concat([changed.others, rows.drop(columns="change")], ignore_index=True)
    old = rows[moves]
    if (
        table == "migration"
    ):  # A move may have a group at one end only for want of shares, and blanks have no other end.
        routes = routes[~routes["is_group"] | routes.groupby("change")["is_group"].transform("all")]
    else:
        old = pd.concat([old, changed.blanks()], ignore_index=True)
    old = old.assign(old_code=old["old_code"].fillna(old[column])).drop(columns="change")
    is_whole = routes["by_age"].isna()
    whole = old.merge(routes.loc[is_whole, ["old_code", "new_code"]].set_axis([column, "to"], axis=1), on=column)
    parts = [_apportioned(old[old[column] == route.old_code], route, table) for route in routes[~is_whole].itertuples()]
    new = [each.assign(**{column: each["to"]}).drop(columns="to") for each in (whole, *parts)]
    return pd.concat([changed.others, rows[~moves].drop(columns="change"), new[0], _summed(new[1:])], ignore_index=True)


def _apportioned(rows: pd.DataFrame, route: Any, table: str) -> pd.DataFrame:
    """A suppressed count is first taken at the middle of its range."""
    if "below" in rows:
        rows = rows.assign(count=rows["count"].fillna(rows["below"].astype(float) / 2))
        rows = rows.assign(below=pd.Series(index=rows.index, dtype="Int64"))
    shares = shares_of_rows(rows, table, route.by_age)
    return rows.assign(count=rows["count"] * shares, to=route.new_code, is_apportioned=True)


def _summed(parts: list[pd.DataFrame]) -> pd.DataFrame | None:
    """Parts of one given row that reach an area by different routes become one row again."""
    if not parts:
        return None
    rows = pd.concat(parts, ignore_index=True)
    same = rows.groupby([name for name in rows if name not in VALUES], dropna=False, sort=False)
    return rows.assign(count=same["count"].transform("sum", skipna=False))[same.cumcount() == 0]


def _timing(
    rows: pd.DataFrame, date: pd.Timestamp, year_start_month: int
) -> tuple["pd.Series[bool]", "pd.Series[bool]"]:
    """Whether each row's date or year is wholly before the change, and whether wholly after it."""
    if "date" in rows:
        return rows["date"] < date, rows["date"] >= date
    year, years = date.year - (date.month < year_start_month), rows["year"].astype(np.int64)
    return years < year, years >= year + ((date.month, date.day) != (year_start_month, 1))
