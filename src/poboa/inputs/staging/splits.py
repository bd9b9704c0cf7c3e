"""Splits of areas. Before a split, the old code's rows speak of a group: the areas of today that came out of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from poboa.inputs.compact import expanded

CODE_COLUMNS = ("area_code", "origin", "destination")
ROW_TABLES = (
    "population",
    "fixed_population",
    "births",
    "deaths",
    "migration",
    "net_migration",
    "controls",
    "schedules",
)


@dataclass
class Split:
    """Old codes that together covered the same ground, until `date`, as the areas `members` do today."""

    date: pd.Timestamp
    old_codes: list[str]
    members: list[str]

    @property
    def group_code(self) -> str:
        return "+".join(self.members)

    def code_for(self, old_code: str) -> str:
        """One old code is the group. Several are merged into it, each under a code of its own."""
        return self.group_code if len(self.old_codes) == 1 else f"{old_code} before {self.date:%Y-%m-%d}"


def splits_as_groups(tables: dict[str, pd.DataFrame], year_start_month: int) -> dict[str, pd.DataFrame]:
    """The tables with every split turned into a group, so that `area_changes` has only mergers left."""
    changes, areas = tables["area_changes"], set(tables["areas"]["area_code"])
    is_split = changes["old_code"].duplicated(keep=False) | (changes["old_code"] == changes["new_code"])
    result = tables | {"area_groups": tables["area_groups"].assign(is_split=False)}
    mergers = changes[~is_split]
    for split in _splits(changes, is_split, areas):
        retired = [code for code in split.old_codes if code not in areas and not _is_used_later(code, split, changes)]
        for name in ROW_TABLES:
            result[name] = _recoded(expanded(result[name]), split, retired, year_start_month)
        result["area_groups"] = _with_group(result["area_groups"], split, changes, retired)
        mergers = _merged_into_group(mergers, split)
    return result | {"area_changes": mergers}


def _splits(changes: pd.DataFrame, is_split: "pd.Series[bool]", areas: set[str]) -> list[Split]:
    """From the earliest on. Whatever is tied to a split area by that change or a later one is of the same group."""
    found = []
    for date in sorted(changes.loc[is_split, "date"].unique()):
        later = changes[changes["date"] >= date]
        ends, codes = pd.factorize(pd.concat([later["old_code"], later["new_code"]]))
        old, new = ends.reshape(2, -1)
        ties = sparse.coo_array((np.ones(len(old)), (old, new)), shape=(len(codes), len(codes)))
        ground = connected_components(ties, directed=False)[1]
        is_now = (is_split[later.index] & (later["date"] == date)).to_numpy()
        for each in np.unique(ground[old[is_now]]):
            own = later[ground[old] == each]
            found.append(Split(date, _codes_at_the_time(own, is_split), sorted(set(codes[ground == each]) & areas)))
    return found


def _codes_at_the_time(changes: pd.DataFrame, is_split: "pd.Series[bool]") -> list[str]:
    """All the codes of these changes but those that a split brought into being."""
    carved = changes[is_split[changes.index] & (changes["old_code"] != changes["new_code"])]
    born = carved.groupby("new_code")["date"].min()
    first_changed = changes.groupby("old_code")["date"].min().reindex(born.index)
    return sorted({*changes["old_code"], *changes["new_code"]} - set(born.index[~(first_changed <= born)]))


def _is_used_later(code: str, split: Split, changes: pd.DataFrame) -> bool:
    return bool(((changes["old_code"] == code) & (changes["date"] > split.date)).any())


def _recoded(rows: pd.DataFrame, split: Split, retired: list[str], year_start_month: int) -> pd.DataFrame:
    columns = [column for column in CODE_COLUMNS if column in rows]
    if "date" in rows:
        is_before = rows["date"] < split.date
    else:
        year = split.date.year - (split.date.month < year_start_month)
        # The year of the split is the old area's, unless the new ones have rows of their own for it.
        new_codes = [code for code in split.members if code not in split.old_codes]
        has_parts = (rows[columns].isin(new_codes).any(axis=1) & (rows["year"] == year)).any()
        is_inside_year = (split.date.month, split.date.day) != (year_start_month, 1)
        is_before = rows["year"] < year + (is_inside_year and not has_parts)
    codes = {code: split.code_for(code) for code in split.old_codes}
    for column in columns:
        is_old = rows[column].isin(codes) & is_before | rows[column].isin(retired)
        rows = rows.assign(**{column: rows[column].mask(is_old, rows[column].map(codes))})
    return rows


def _with_group(groups: pd.DataFrame, split: Split, changes: pd.DataFrame, retired: list[str]) -> pd.DataFrame:
    """Add the split's group. In the user's groups, a retired code stands for all that came of it."""
    own = {"group_code": split.group_code, "name": split.group_code, "kind": "split", "is_split": True}
    for code in retired:
        heirs = changes.loc[changes["old_code"] == code, ["old_code", "new_code"]]
        groups = groups.merge(heirs, how="left", left_on="area_code", right_on="old_code")
        groups = groups.assign(area_code=groups["new_code"].fillna(groups["area_code"])).drop(columns=heirs.columns)
    return pd.concat([groups, pd.DataFrame({**own, "area_code": split.members})], ignore_index=True)


def _merged_into_group(mergers: pd.DataFrame, split: Split) -> pd.DataFrame:
    """Areas that merged before the split are part of its group too."""
    is_earlier = mergers["new_code"].isin(split.old_codes) & (mergers["date"] < split.date)
    mergers = mergers.assign(new_code=mergers["new_code"].mask(is_earlier, mergers["new_code"].map(split.code_for)))
    parts = [code for code in map(split.code_for, split.old_codes) if code != split.group_code]
    own = pd.DataFrame({"old_code": parts, "new_code": split.group_code, "date": split.date})
    return pd.concat([mergers, own.astype(mergers.dtypes)], ignore_index=True)
