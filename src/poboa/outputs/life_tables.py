"""Life tables for every area, group and year, from death rates in single ages or in groups."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np
import pyarrow as pa

from poboa.extensions.fits.mortality import given_ax
from poboa.method.ages import AGES, SEXES
from poboa.method.life_table import LifeTable, life_table
from poboa.numerics.arrays import Array

RADIX = 100_000
ORDER = ("scenario", "area_code", "year", "sex", "age_from")
TABLES_AT_ONCE = 10_000


def life_tables(rates: pa.Table, ax: pa.Table) -> pa.RecordBatchReader:
    """`rates` must be sorted by ORDER, so that each table's rows follow one another from age 0."""
    batches = _in_batches(rates, ax)
    first = next(batches)
    return pa.RecordBatchReader.from_batches(first.schema, chain([first], batches))


def _in_batches(rates: pa.Table, ax: pa.Table) -> Iterator[pa.RecordBatch]:
    """Each is worked out as it is stored, so that few are in memory."""
    starts = np.flatnonzero(rates["age_from"].to_numpy() == 0)[::TABLES_AT_ONCE]
    for start, end in pairwise([*starts, rates.num_rows]):
        yield from _with_life_tables(rates.slice(start, end - start), ax).to_batches()


def _with_life_tables(rates: pa.Table, ax: pa.Table) -> pa.Table:
    """Tables that have the same age groups, and so the same length, are worked out together."""
    ages, mx = rates["age_from"].to_numpy(), rates["death_rate"].to_numpy()
    first_rows = np.flatnonzero(ages == 0)
    lengths = np.diff(first_rows, append=len(ages))
    columns: dict[str, Array] = {}
    for length in np.unique(lengths):
        rows = first_rows[lengths == length, None] + np.arange(length)  # [table, age group]
        given = _given_ax(rates.take(first_rows[lengths == length]), ax) if length == len(AGES) else None
        for name, values in _as_published(life_table(mx[rows], ages[rows[0]], given)).items():
            columns.setdefault(name, np.empty(len(ages)))[rows] = values
    for name, values in columns.items():
        rates = rates.append_column(name, pa.array(values, from_pandas=True))
    return rates.rename_columns({"death_rate": "mx"})


def _given_ax(tables: pa.Table, ax: pa.Table) -> Array:
    """[table, age], for `tables` with one row each."""
    codes, area = np.unique(tables["area_code"].to_pylist(), return_inverse=True)
    return given_ax(ax, codes.tolist())[area, [SEXES.index(sex) for sex in tables["sex"].to_pylist()]]


def _as_published(table: LifeTable) -> dict[str, Array]:
    """SQL does not tell lx from Lx, so the person-years have names of their own."""
    return {
        "qx": table.qx,
        "ax": table.ax,
        "lx": RADIX * table.lx,
        "dx": RADIX * table.dx,
        "person_years": RADIX * table.Lx,
        "person_years_above": RADIX * table.Tx,
        "ex": table.ex,
    }
