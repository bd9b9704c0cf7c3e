"""The calibration of the intervals that a build uses: the user's own where it has one, else the shipped one."""

from pathlib import Path

import numpy as np
import pandas as pd

from poboa.errors import PoboaError

KEYS = ["method", "age_group"]


def choose_calibration(shipped: pd.DataFrame, own: Path | None) -> pd.DataFrame:
    tables = [shipped.assign(basis="borrowed")]
    if own is not None:
        tables.append(_read(own, shipped).assign(basis="own"))
    return pd.concat(tables).drop_duplicates(KEYS, keep="last").reset_index(drop=True)


def _read(file: Path, shipped: pd.DataFrame) -> pd.DataFrame:
    mend = f"{file.name} must be as `poboa backtest` wrote it, with the columns {', '.join(shipped.columns)}"
    try:
        table = pd.read_csv(file, usecols=list(shipped.columns), dtype=dict.fromkeys(KEYS, "str"))
        numbers = table.drop(columns=KEYS).to_numpy(float)
    except ValueError as error:
        raise PoboaError(f"{mend}: {error}") from None
    is_known = pd.MultiIndex.from_frame(table[KEYS]).isin(pd.MultiIndex.from_frame(shipped[KEYS]))
    bad = ~((numbers > 0) & np.isfinite(numbers)).all(axis=1) | ~is_known | table.duplicated(KEYS).to_numpy()
    if bad.any():
        raise PoboaError(
            f"{mend}: row {bad.argmax() + 2} has an unknown or repeated key, or a number that is not positive."
        )
    return table
