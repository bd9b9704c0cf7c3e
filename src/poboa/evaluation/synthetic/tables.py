"""Simulated events and stocks, as rows of the input tables."""

import numpy as np
import pandas as pd

from poboa.evaluation.synthetic.people import AGES, MONTH, NATIONALITIES, OPEN_AGE, SEXES, YEAR, Integers, People

EVENTS = ["births", "deaths", "migration"]
ABROAD = "abroad"
COLUMNS = [
    *("area_code", "origin", "destination", "date", "year", "month", "sex", "age_from", "age_to", "birth_year"),
    *("nationality", "source", "count"),
]


def count_events(events: list[pd.DataFrame], codes: list[str]) -> pd.DataFrame:
    """One row for each combination that occurs. In `events`, the number after the last leaf's stands for abroad."""
    rows = pd.concat(events, ignore_index=True)
    return _labelled(rows.groupby([name for name in COLUMNS if name in rows]).size().reset_index(name="count"), codes)


def stock_rows(stock: Integers, date: str, source: str, codes: list[str]) -> pd.DataFrame:
    """Every cell of a stock [leaf, sex, age], zeros included."""
    leaf, sex, age = np.indices(stock.shape, dtype=np.int32).reshape(3, -1)
    rows = pd.DataFrame({"area_code": leaf, "sex": sex, "age_from": age, "count": stock.ravel()})
    return _labelled(rows.assign(date=date, birth_year=None, source=source), codes)


def november_census(people: People, year: int, codes: list[str]) -> pd.DataFrame:
    """The stock of 1 November by age and year of birth. The open age group has no year of birth."""
    day, date = year * YEAR + 10 * MONTH, f"{year}-11-01"
    birthday_to_come = (people.born % YEAR >= 10 * MONTH) & (people.age(day) < OPEN_AGE)
    parts = []
    for late in (False, True):
        rows = stock_rows(people[birthday_to_come == late].count(day, len(codes)), date, "census", codes)
        rows["birth_year"] = year - late - rows["age_to"]
        parts.append(rows[rows["age_from"] < len(AGES) - late])
    return pd.concat(parts).sort_values(["area_code", "sex", "age_from"], kind="stable", ignore_index=True)


def without_months(events: pd.DataFrame) -> pd.DataFrame:
    keys = [name for name in events if name not in ("month", "count")]
    return events.groupby(keys, dropna=False, observed=True)[["count"]].sum().reset_index()


def with_zero_totals(events: pd.DataFrame, codes: list[str], years: range) -> pd.DataFrame:
    """Add a total of zero wherever a leaf has no event of a kind in a year, since no row would mean unknown."""
    grid = pd.MultiIndex.from_product([codes, years])

    def lacking(rows: pd.DataFrame, column: str) -> pd.DataFrame:
        return grid.difference(pd.MultiIndex.from_frame(rows[[column, "year"]])).to_frame(False, [column, "year"])

    if "area_code" in events:
        zeros = [lacking(events, "area_code")]
    else:
        zeros = []
        for end, other, step in (("origin", "destination", 1), ("destination", "origin", -1)):
            zeros.append(lacking(events[events[other] == ABROAD], end).assign(**{other: ABROAD}))
            if len(codes) > 1:  # a zero for one pair of leaves says that the pairs left out are zero too
                idle = lacking(events[events[other] != ABROAD], end)
                neighbour = dict(zip(codes, np.roll(codes, -step).tolist(), strict=True))
                zeros.append(idle.assign(**{other: idle[end].map(neighbour)}))
    totals = pd.concat(zeros).drop_duplicates().assign(count=0).reindex(columns=events.columns)
    return pd.concat([events, totals.astype(events.dtypes.to_dict())], ignore_index=True)


def _labelled(rows: pd.DataFrame, codes: list[str]) -> pd.DataFrame:
    """Numbers become codes, and columns take their order and a type that can be blank."""
    places = [*codes, ABROAD]
    labels = {"area_code": codes, "origin": places, "destination": places, "sex": SEXES, "nationality": NATIONALITIES}
    for name in labels.keys() & set(rows):
        rows[name] = pd.Categorical.from_codes(rows[name], pd.Index(labels[name]))
    rows["age_to"] = rows["age_from"].where(rows["age_from"] < OPEN_AGE)
    numbers = {name: "Int16" for name in ("month", "age_from", "age_to", "birth_year") if name in rows}
    return rows[[name for name in COLUMNS if name in rows]].astype(numbers)
