"""Say what detail a folder has, for each table, level and year."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from poboa.inputs.contract import RESERVED_ENDS

_AGES = ("no ages", "age groups", "single ages")
_EXTRAS = ("sex", "birth_year", "semester", "month", "nationality")
_KINDS = {"population": "source", "schedules": "schedule", "controls": "measure"}


def coverage(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """One row for the years in which a table's level has the same areas and detail. Unknown counts do not count."""
    areas, groups, changes = tables["areas"], tables["area_groups"], tables["area_changes"]
    levels = dict(zip(areas["area_code"], areas["level"], strict=True))
    levels |= dict(zip(groups["group_code"], groups["kind"], strict=True))
    retired = changes[~changes["old_code"].isin(levels) & (changes["old_code"] != changes["new_code"])]
    successors = dict(zip(retired["old_code"], retired["new_code"], strict=True))
    today = {code: _follow(code, successors) for code in (*levels, *successors)}
    sizes = pd.Series(levels).value_counts(sort=False)
    parts = []
    for name in ("population", "births", "deaths", "migration", "net_migration", "schedules", "controls"):
        rows = tables[name].dropna(subset="rate" if name == "schedules" else "count")
        if len(rows):
            parts.append(_summarise(_subjects(name, rows, today, levels), sizes).assign(table=name))
    return pd.concat(parts)[["table", "level", "kind", "years", "areas", "detail"]]


def _follow(code: str, successors: dict[str, str]) -> str:
    while code in successors:
        code = successors[code]
    return code


def _subjects(name: str, rows: pd.DataFrame, today: dict[str, str], levels: dict[str, str]) -> pd.DataFrame:
    """Each row's area, level, year and kind, and the detail that it has."""
    if name == "migration":
        arrival = ~rows["destination"].isin(RESERVED_ENDS)
        code = rows["destination"].where(arrival, rows["origin"])
        kind = ("from " + rows["origin"]).where(arrival, "to " + rows["destination"])
        kind = kind.mask(arrival & ~rows["origin"].isin(RESERVED_ENDS), "between areas")
    else:
        code, kind = rows["area_code"], rows[_KINDS[name]] if name in _KINDS else pd.Series("", rows.index)
    index, codes = pd.factorize(code.fillna(""))
    area = pd.Series([today.get(code, "") for code in codes])
    subjects = pd.DataFrame({extra: rows[extra].notna() for extra in _EXTRAS if extra in rows})
    single = (rows["age_from"] == rows["age_to"]).fillna(False) & (rows["age_from"] > 0).fillna(False)
    return subjects.assign(
        area=pd.factorize(area)[0][index],
        level=area.map(levels).fillna("(standard)").array.take(index),
        kind=kind,
        year=rows["date"].dt.year if name == "population" else rows["year"],
        ages=rows["age_from"].notna().astype(int) + single.astype(int),
    )


def _summarise(subjects: pd.DataFrame, sizes: "pd.Series[int]") -> pd.DataFrame:
    extras = [extra for extra in _EXTRAS if extra in subjects]
    by_area = subjects.groupby(["level", "kind", "year", "area"]).max().reset_index()
    yearly = by_area.groupby(["level", "kind", "year", "ages", *extras]).size().reset_index(name="number")
    yearly["areas"] = [
        f"{number} of {sizes[level]}" if level in sizes else "all"
        for number, level in zip(yearly["number"], yearly["level"], strict=True)
    ]
    yearly["detail"] = [
        ", ".join([_AGES[row["ages"]], *(extra.replace("_", " ") for extra in extras if row[extra])])
        for row in yearly.to_dict("records")
    ]
    runs = yearly.groupby(["level", "kind", "areas", "detail"])["year"].agg(_spans).reset_index(name="years")
    order = runs["level"].map({level: position for position, level in enumerate(sizes.index)})
    return runs.assign(order=order).sort_values(["order", "kind", "years"])


def _spans(years: Iterable[int]) -> str:
    """`2011-2013, 2020`."""
    ordered = np.unique(np.array(list(years), dtype=int))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
