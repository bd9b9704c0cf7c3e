"""Keep an import from counting merged areas twice, once under their old codes and once under the new one."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from poboa.inputs.area_tables import Geography
from poboa.inputs.contract import Table
from poboa.inputs.merged_codes import PLACE_COLUMNS, Merger, mergers_of, occasions, totals_by_code

Totals = dict[str, float]  # By code, on one occasion.


@dataclass
class Reconciliation:
    """The folder's rows and the new ones, as they are to be merged. `changes` counts the rows by what was done."""

    old: pd.DataFrame
    new: pd.DataFrame
    changes: dict[str, int] = field(default_factory=dict)

    def count(self, rows: "pd.Series[bool]", what: str) -> None:
        self.changes[what] = self.changes.get(what, 0) + int(rows.sum())


def reconcile(
    old: pd.DataFrame, new: pd.DataFrame, table: Table, geography: Geography, *, replace: bool
) -> Reconciliation:
    result = Reconciliation(old, new)
    for column in (name for name in PLACE_COLUMNS if name in new):
        written = set(old[column].unique()) | set(new[column].unique())
        for merger in mergers_of(geography):
            if merger.new_code in written and written & set(merger.old_codes):
                _reconcile_merger(result, column, merger, table, geography, replace)
    return result


def _reconcile_merger(
    result: Reconciliation, column: str, merger: Merger, table: Table, geography: Geography, replace: bool
) -> None:
    code, olds = merger.new_code, merger.old_codes
    in_folder, in_file = (
        totals_by_code(rows[rows[column].isin([code, *olds])], column, geography) for rows in (result.old, result.new)
    )
    verdicts: dict[str, list[str]] = {}
    for occasion, offered in in_file.items():
        for verdict in _verdicts(merger, offered, in_folder.get(occasion, {}), replace):
            verdicts.setdefault(verdict, []).append(occasion)

    def having(rows: pd.DataFrame, codes: list[str], verdict: str) -> "pd.Series[bool]":
        own = rows[rows[column].isin(codes)]
        chosen = occasions(own, column, geography).isin(verdicts.get(verdict, [])) if len(own) else own[column].isna()
        return chosen.reindex(rows.index, fill_value=False)

    named = ", ".join(olds)
    for verdict, codes, what in (
        ("parts repeat the file", olds, f"under {named} left out, as the file also has their sum under {code}"),
        ("parts are in the folder", olds, f"under {named} NOT imported, as the folder has figures under {code}"),
        ("sum is in the folder", [code], f"under {code} NOT imported, as the folder has figures under {named}"),
    ):
        result.count(rows := having(result.new, codes, verdict), what)
        result.new = result.new[~rows]
    result.count(rows := having(result.old, olds, "sum replaces"), f"under {named} replaced by their sum under {code}")
    result.old = result.old[~rows]
    if (rows := having(result.new, [code, *olds], "add up")).any():
        result.count(rows, f"under {named} added up under {code}, where the folder has their sum")
        result.new = pd.concat([result.new[~rows], _added_up(result.new[rows], column, code, table)], ignore_index=True)


def _verdicts(merger: Merger, offered: Totals, present: Totals, replace: bool) -> list[str]:
    """What to do with the file's rows of one occasion. An area that absorbed another has figures of its own."""
    code = merger.new_code
    offered_parts, present_parts = (
        {old: total for old, total in each.items() if old != code} for each in (offered, present)
    )
    offered_sum, present_sum = sum(offered_parts.values()), sum(present_parts.values())
    verdicts = []
    if offered_sum and np.isclose(offered.get(code, np.nan), offered_sum):
        verdicts, offered_parts, offered_sum = ["parts repeat the file"], {}, 0
    if offered_sum != 0 and present.get(code, 0) != 0 and not present_parts:
        if offered.get(code, 0) != 0:
            is_own = _is_nearer(present[code], offered[code], offered[code] + offered_sum)
            return [] if is_own else ["add up"]
        return ["add up" if _is_their_sum(merger, offered_parts, present[code]) else "parts are in the folder"]
    if offered.get(code, 0) != 0 and not offered_parts and present_sum != 0:
        if present.get(code, 0) != 0 and _is_nearer(offered[code], present[code], present[code] + present_sum):
            return verdicts
        may_replace = code in present or _is_their_sum(merger, present_parts, offered[code])
        return [*verdicts, "sum replaces" if replace and may_replace else "sum is in the folder"]
    return verdicts


def _is_nearer(total: float, own: float, with_others: float) -> bool:
    return abs(total - own) < abs(total - with_others)


def _is_their_sum(merger: Merger, parts: Totals, total: float) -> bool:
    """All the parts are there, and they come to about the total, even if one of the two has been revised."""
    added = sum(parts.values())
    is_near = abs(total - added) <= 0.25 * abs(total) + 2 or (np.isnan(total + added) and len(parts) > 1)
    return merger.is_covered_by(parts) and bool(is_near)


def _added_up(rows: pd.DataFrame, column: str, code: str, table: Table) -> pd.DataFrame:
    """A total that only some of the parts have is the total of no area."""
    key = list(table.key)
    rows = rows.assign(part=rows[column], **{column: code})
    is_coarse = rows[[name for name in ("sex", "age_from") if name in rows]].isna().any(axis="columns")
    subject = [name for name in (*PLACE_COLUMNS, "date", "year", "source", "measure") if name in rows]
    groups = rows.groupby(key, dropna=False)
    is_of_all = groups["part"].transform("nunique") == rows.groupby(subject)["part"].transform("nunique")
    sums = rows.assign(count=groups["count"].transform("sum", skipna=False))
    if "status" in rows:
        sums["status"] = groups["status"].transform("max")
    return sums[is_of_all | ~is_coarse].drop_duplicates(key).drop(columns="part")
