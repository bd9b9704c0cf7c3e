"""The Python API: a new scenario from a finished build."""

import tempfile
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from poboa.extensions.projection.all_scenarios import Projection
from poboa.extensions.projection.tables import stock_table
from poboa.inputs.folder import read_assumptions
from poboa.numerics.long_tables import stack
from poboa.runtime.result import open_result, stage_table

Rows = pd.DataFrame | Iterable[Mapping[str, Any]]


def run_scenario(out: str | Path, assumptions: Rows | str | Path = (), *, name: str = "scenario") -> pd.DataFrame:
    """Project the result in the folder `out` again, with `assumptions` on top of its central scenario.

    `assumptions` is a file, a data frame or a list of rows, with the columns of the `assumptions` table. If they
    name scenarios, only the rows for `name` and those for every scenario count. The answer has the columns of
    `population_projection`. Nothing is written to `out`. Bad rows raise `poboa.PoboaError`.
    """
    with open_result(Path(out)) as result:
        projection = Projection(partial(stage_table, result))
        own = _read(assumptions, result.table("main.areas").df())
        levels = projection.run(projection.with_central(own, name))
    table = stack(stock_table(name, each, projection.settings) for each in levels).to_pandas()
    table["age_to"] = table["age_to"].astype("Int32").mask(table["age_to"] > 100)
    columns = ["scenario", "area_code", "level", "year", "sex", "age_from", "age_to", "population"]
    return table[columns].astype(dict.fromkeys(["scenario", "area_code", "level", "sex"], "str"))


def _read(assumptions: Rows | str | Path, areas: pd.DataFrame) -> pd.DataFrame:
    """Rows from Python go through the same reader as a file, and so get the same checks and messages."""
    with tempfile.TemporaryDirectory() as scratch:
        tree, file = Path(scratch) / "areas.parquet", Path(scratch) / "assumptions.parquet"
        areas.to_parquet(tree)
        if isinstance(assumptions, str | Path):
            return read_assumptions(Path(assumptions), tree)
        rows = assumptions if isinstance(assumptions, pd.DataFrame) else pd.DataFrame(list(assumptions))
        if rows.empty:
            return read_assumptions(None, tree)
        rows.convert_dtypes().to_parquet(file, index=False)
        return read_assumptions(file, tree)
