"""Rows of any detail spread over single ages, so that shares which differ by age can be applied to them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from poboa.method.ages import AGES, OPEN_AGE, SEXES
from poboa.numerics.arrays import Array, Index, ratio
from poboa.numerics.raking import LEAST_PEOPLE

NOT_SUBJECT = ("sex", "age_from", "age_to", "birth_year", "status", "count", "below", "is_apportioned", "given_date")
# Rough shapes by age. They only weigh the shares of the ages that a row does not tell apart.
SURVIVORS = np.exp(-((AGES / 85) ** 6))
RATES = {"births": np.exp(-(((AGES - 30) / 8) ** 2)), "deaths": np.exp(0.09 * AGES)}


class AgeShares(NamedTuple):
    """[age]"""

    shares: Array  # of an old area's people, those who go to one new area
    people: Array  # the old area's


class Profiles(NamedTuple):
    subject: Index  # by row: a number for its area, time and source
    counts: Array  # [subject, sex, age]
    cells: Array  # [row, sex, age]: 1 in the cells that the row counts


def profiles(rows: pd.DataFrame, usual: Array) -> Profiles:
    """The `usual` shape [age] scaled to each subject's rows, the finest last."""
    subject = (
        rows.groupby([name for name in rows if name not in NOT_SUBJECT], dropna=False)
        .ngroup()
        .to_numpy()
        .astype(np.intp)
    )
    boxes, box = np.unique(_boxes(rows), axis=0, return_inverse=True)
    sex, first, last = (each[:, None, None] for each in boxes.T)
    cells = ((sex < 0) | (sex == np.arange(len(SEXES))[:, None])) & (first <= AGES) & (last >= AGES)
    counts = np.tile(usual + LEAST_PEOPLE, (subject.max(initial=-1) + 1, len(SEXES), 1))
    given = rows["count"].abs().groupby([subject, box]).sum(min_count=1).unstack().to_numpy(float)
    for each in np.argsort(-cells.sum(axis=(1, 2)), kind="stable"):
        own = counts[:, cells[each]]
        counts[:, cells[each]] = (
            own * np.nan_to_num((given[:, each] + LEAST_PEOPLE) / own.sum(axis=1), nan=1.0)[:, None]
        )
    return Profiles(subject, counts, cells[box])


def shares_of_rows(rows: pd.DataFrame, table: str, by_age: AgeShares) -> Array:
    """[row]: the mean share of its ages. A total gets the same as the rows by age beside it."""
    subject, counts, cells = profiles(rows, by_age.people * RATES.get(table, 1.0))
    weights = (counts[subject] * cells).sum(axis=1)
    return ratio(weights @ by_age.shares, weights.sum(axis=1))


def first_ages(rows: pd.DataFrame) -> Index:
    """Those at which the rows' age groups begin."""
    return np.union1d(0, _boxes(rows)[:, 1])


def _boxes(rows: pd.DataFrame) -> Index:
    """[row, 3]: its sex or -1, and its first and last age."""
    first, last = (rows[name].to_numpy(float, na_value=np.nan) for name in ("age_from", "age_to"))
    if "birth_year" in rows:
        year = rows["date"].dt.year if "date" in rows else rows["year"]
        age = (year - 1 - rows["birth_year"]).to_numpy(float, na_value=np.nan)
        first, last = (np.where(np.isnan(first), age, each) for each in (first, last))
    ages = [np.nan_to_num(first).clip(0, OPEN_AGE), np.nan_to_num(last, nan=OPEN_AGE).clip(0, OPEN_AGE)]
    return np.column_stack([pd.Index(SEXES).get_indexer(pd.Index(rows["sex"])), *ages]).astype(np.intp)
