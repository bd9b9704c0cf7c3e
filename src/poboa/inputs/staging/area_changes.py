"""The input on today's areas. Mergers, splits and transfers are one thing: links from old areas to new ones.

The changes are applied date by date. A row on old boundaries goes along each link of its area, times the link's share,
and keeps the code that it was given under as `old_code`. The accounts later sum the parts that an area has received.
Where an area is divided, the rows also count exactly for a group: all of today's areas that cover the same ground.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from poboa.inputs.compact import expanded, with_rows
from poboa.inputs.staging.changed_rows import COUNTED_TABLES, ChangedRows, code_columns, recoded
from poboa.inputs.staging.divisions import Division
from poboa.inputs.staging.links import links_by_date, parties_to, tied_codes

Tables = dict[str, pd.DataFrame]
UNDIVIDED_TABLES = ("fixed_population", "schedules", "assumptions")  # their rows go whole to one successor


def on_todays_areas(tables: Tables, year_start_month: int) -> tuple[Tables, list[str]]:
    """The tables without `area_changes`, and a note on each area that was divided."""
    result = {name: table for name, table in tables.items() if name != "area_changes"}
    result["area_groups"] = result["area_groups"].assign(is_split=False)
    links = links_by_date(tables["area_changes"], tables["areas"])
    codes, changing = {*links["old_code"], *links["new_code"]}, {}
    for name in (*COUNTED_TABLES, *UNDIVIDED_TABLES):
        no_code = pd.Categorical.from_codes(np.full(len(result[name]), -1, np.int8), pd.Index([], dtype="str"))
        rows = result[name].assign(old_code=no_code, is_apportioned=False)
        is_concerned = np.any([rows[column].isin(codes) for column in code_columns(rows)], axis=0)
        result[name], changing[name] = rows[~is_concerned] if is_concerned.any() else rows, expanded(rows[is_concerned])
    history = History(changing, result["area_groups"], tables["areas"].set_index("area_code"), links, year_start_month)
    notes = [note for date in sorted(links["date"].unique()) for note in history.apply(date)]
    result |= {name: with_rows(result[name], rows) for name, rows in history.tables.items()}
    return result | {"area_groups": history.groups}, notes


@dataclass
class History:
    """The rows of the areas that change, as they stand after the dates applied so far."""

    tables: Tables
    groups: pd.DataFrame
    areas: pd.DataFrame  # by code
    links: pd.DataFrame
    year_start_month: int

    def apply(self, date: pd.Timestamp) -> Iterator[str]:
        """The changes of one date. Yields their notes."""
        links = self.links[self.links["date"] == date]
        parties = self._with_evidence(parties_to(links), date)
        # An area that only receives keeps all that it had.
        keeps = parties[parties["existed"] & ~parties.index.isin(links["old_code"])].reset_index()
        kept = keeps[["change"]].assign(old_code=keeps["code"], new_code=keeps["code"], share=1.0, is_implied=False)
        links = pd.concat([links, kept], ignore_index=True)
        divided = links.loc[links["old_code"].duplicated(), "change"]
        routes, moved = [links[~links["change"].isin(divided)].assign(is_group=False, by_age=None)], 0.0
        for _, own in links[links["change"].isin(divided)].groupby("change"):  # The lowest level comes first.
            division = Division(own, parties[parties["change"] == own["change"].iloc[0]], date, self._ground(own, date))
            routes.append(division.routes(self.tables["population"], self.areas, most_implied=moved))
            moved += division.people_moved
            self._add_group(routes[-1], division.members)
            yield from division.notes
        self._recode(pd.concat(routes, ignore_index=True), parties, date)
        self._replace_members(links[links["old_code"].map(parties["is_retired"])])

    def _with_evidence(self, parties: pd.DataFrame, date: pd.Timestamp) -> pd.DataFrame:
        """An area that receives people `existed` if it has counts beside those of the area that gives them."""
        changed = [
            ChangedRows(self.tables[name], column, parties, date, self.year_start_month)
            for name in COUNTED_TABLES
            for column in code_columns(self.tables[name])
            if len(self.tables[name])
        ]
        beside = {code for rows in changed for code in rows.codes_counted_before}
        has_rows = {code for rows in changed for code in rows.codes_on_old_boundaries}
        is_old = parties["is_old"] | parties.index.isin(beside)
        return parties.assign(existed=is_old, has_rows=parties.index.isin(has_rows))

    def _ground(self, links: pd.DataFrame, date: pd.Timestamp) -> list[str]:
        """Today's areas that cover the same ground as those of a change. None, if later changes add other ground."""
        later, own = self.links[self.links["date"] >= date], {*links["old_code"], *links["new_code"]}
        numbers = tied_codes(later)
        tied = set(numbers.index[numbers == numbers[links["new_code"].iloc[0]]])
        stocks = self.tables["population"]
        had_people = stocks.loc[(stocks["date"] < date) & (stocks["count"] > 0), "area_code"].isin(tied - own).any()
        return [] if had_people else sorted(tied & set(self.areas.index))

    def _add_group(self, routes: pd.DataFrame, members: list[str]) -> None:
        for code in routes.loc[routes["is_group"], "new_code"].unique() if len(members) > 1 else ():
            group = {"group_code": code, "name": code, "kind": "split", "is_split": True, "area_code": members}
            self.groups = pd.concat([self.groups, pd.DataFrame(group)], ignore_index=True)

    def _recode(self, routes: pd.DataFrame, parties: pd.DataFrame, date: pd.Timestamp) -> None:
        for name in (name for name in COUNTED_TABLES if len(self.tables[name])):
            for column in code_columns(self.tables[name]):
                rows = ChangedRows(self.tables[name], column, parties, date, self.year_start_month)
                self.tables[name] = recoded(rows, routes, name)
        largest_last = routes.sort_values(["is_group", "share"], ascending=[False, True]).set_index("old_code")
        successors = largest_last["new_code"].groupby("old_code").last()
        successors = successors[successors.index.isin(parties.index[parties["is_retired"]])]
        for name in UNDIVIDED_TABLES:
            table = self.tables[name]
            self.tables[name] = table.assign(
                area_code=table["area_code"].replace(successors.to_dict()),
                old_code=table["old_code"].fillna(table["area_code"]),
            )

    def _replace_members(self, retirements: pd.DataFrame) -> None:
        """In a group, a retired code stands for all the areas that came of it."""
        heirs = retirements[["old_code", "new_code"]].rename(columns={"old_code": "area_code"})
        groups = self.groups.merge(heirs, how="left", on="area_code")
        self.groups = groups.assign(area_code=groups.pop("new_code").fillna(groups["area_code"]))
