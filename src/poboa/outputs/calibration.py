"""The calibration of the intervals that a build uses: the user's own where it has one, else the shipped one."""

from pathlib import Path

import numpy as np
import pandas as pd

from poboa.errors import PoboaError

KEYS = ["method", "age_group"]
POSITIVE = ["common", "local", "horizon_power", "size_power", "longest_horizon"]
# A file may lack these terms of the width. It then has none of them.
OPTIONAL_TERMS = ["own_weight", "top_weight", "divergence_weight", "level_weight", "chance"]


def choose_calibration(shipped: pd.DataFrame, own: Path | None) -> pd.DataFrame:
    tables = [shipped.assign(basis="borrowed")]
    if own is not None:
        tables.append(_read(own, shipped).assign(basis="own"))
    return pd.concat(tables).drop_duplicates(KEYS, keep="last").reset_index(drop=True)


def _read(file: Path, shipped: pd.DataFrame) -> pd.DataFrame:
    mend = f"{file.name} must be as `poboa backtest` wrote it, with the columns {', '.join(shipped.columns)}"
    try:
        table = _completed(pd.read_csv(file, dtype=dict.fromkeys(KEYS, "str")), shipped)
        table = table.astype(dict.fromkeys(table.columns.drop(KEYS), float))
    except (ValueError, KeyError) as error:
        raise PoboaError(f"{mend}: {error}") from None
    is_known = pd.MultiIndex.from_frame(table[KEYS]).isin(pd.MultiIndex.from_frame(shipped[KEYS]))
    is_in_range = (
        (table.drop(columns=KEYS) < np.inf).all(axis=1)
        & (table[POSITIVE] > 0).all(axis=1)
        & (table[OPTIONAL_TERMS] >= 0).all(axis=1)
        & (table["tail_ratio"] >= 1)
    )
    if (bad := ~is_in_range | ~is_known | table.duplicated(KEYS)).any():
        raise PoboaError(
            f"{mend}: row {bad.argmax() + 2} has an unknown or repeated key, or a number that is not positive."
        )
    return table


def _completed(table: pd.DataFrame, shipped: pd.DataFrame) -> pd.DataFrame:
    """Without a `tail_ratio` of its own, a file takes the shipped one."""
    if "tail_ratio" not in table:
        table = table.merge(shipped[[*KEYS, "tail_ratio"]], how="left")
    return table.assign(**{term: 0.0 for term in OPTIONAL_TERMS if term not in table})[shipped.columns]
