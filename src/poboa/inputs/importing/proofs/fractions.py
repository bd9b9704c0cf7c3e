"""Prove from the figures themselves that they are counts, and not rates or percentages."""

import numpy as np
import pandas as pd

from poboa.inputs.importing.file_report import Report, shown

_TOO_LARGE_FOR_A_RATE = 10_000
_SEVERAL = 3


def check_are_counts(frame: pd.DataFrame, totals: pd.DataFrame, table: str, report: Report) -> None:
    """Births and deaths are registered one by one. Other figures may be estimates, if something shows them to be."""
    counts = frame["count"].dropna().to_numpy()
    fractions = counts[np.abs(counts - counts.round()) > 1e-6]
    known = totals["count"].dropna().to_numpy()
    if len(known) >= (1 if len(fractions) else _SEVERAL) and np.allclose(known, 100, atol=0.5):
        report.doubt("units", "has 100 for every total, so it seems to hold percentages. Only counts can be imported.")
    elif not len(fractions):
        report.proofs.append("every figure is a whole number")
    elif table in ("births", "deaths"):
        report.doubt("units", f"has {shown(fractions[0])} {table}, which is no whole number. It seems to hold rates.")
    elif not (report.says_counts or report.adds_up or report.has_known_size or counts.max() >= _TOO_LARGE_FOR_A_RATE):
        report.doubt(
            "units",
            f"has figures such as {shown(fractions[0])} that are not whole, and no title, total or figure in the "
            "folder shows that they are counts. They may be rates, or thousands.",
        )
