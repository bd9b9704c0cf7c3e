"""Life tables for every area, group and year, from death rates in single ages or in groups."""

import numpy as np
import pyarrow as pa

from poboa.fits.mortality import given_ax
from poboa.kernels.ages import AGES, SEXES
from poboa.kernels.life_table import life_table

RADIX = 100_000
ORDER = ("scenario", "area_code", "year", "sex", "age_from")


def life_tables(rates: pa.Table, ax: pa.Table) -> pa.Table:
    """`rates` must be sorted by ORDER, so that each table's rows follow one another from age 0."""
    ages, mx = rates["age_from"].to_numpy(), rates["death_rate"].to_numpy()
    first = np.flatnonzero(ages == 0)
    lengths = np.diff(first, append=len(ages))
    names = ("qx", "ax", "lx", "dx", "Lx", "Tx", "ex")
    columns = np.empty((len(names), len(ages)))
    for length in np.unique(lengths):
        heads = first[lengths == length]
        rows = heads[:, None] + np.arange(length)
        given = None
        if length == len(AGES) and ax.num_rows:
            codes, area = np.unique(rates["area_code"].take(heads).to_numpy(), return_inverse=True)
            given = given_ax(ax, list(codes))[area, (rates["sex"].take(heads).to_numpy() == SEXES[1]).astype(int)]
        table = life_table(mx[rows], ages[rows[0]], given)
        for column, name in zip(columns, names, strict=True):
            column[rows] = getattr(table, name) * (RADIX if name in ("lx", "dx", "Lx", "Tx") else 1)
    # SQL does not tell lx from Lx.
    for column, name in zip(columns, ("qx", "ax", "lx", "dx", "person_years", "person_years_above", "ex"), strict=True):
        rates = rates.append_column(name, pa.array(column, from_pandas=True))
    return rates.rename_columns({"death_rate": "mx"})
