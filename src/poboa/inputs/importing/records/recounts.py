"""Settle two counts of the same records.

Rows counted from records are sparse: a cell with no row is zero. So two counts of one area's events cannot be mixed
cell by cell, as published tables are, and one of them must go whole.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from poboa.inputs.contract import RESERVED_ENDS, Table


@dataclass(frozen=True)
class Rivalry:
    """Of the earlier rows and of the later, those in tallies that the two count differently."""

    earlier: np.ndarray
    later: np.ndarray
    is_definitive: np.ndarray  # For each row, earlier then later, whether the earlier count of its tally is.


def _tallies(rows: pd.DataFrame) -> np.ndarray:
    """Numbers each area's events of one kind in a year. Its moves to other areas are one kind."""
    if "origin" not in rows:
        return rows.groupby(["area_code", "year"]).ngroup().to_numpy()
    is_pair = ~rows["origin"].isin(RESERVED_ENDS) & ~rows["destination"].isin(RESERVED_ENDS)
    return rows.groupby([rows["origin"], rows["destination"].mask(is_pair, ""), rows["year"]]).ngroup().to_numpy()


def _is_detail(rows: pd.DataFrame) -> np.ndarray:
    return (rows["sex"].notna() & rows["age_from"].notna() & rows[["month", "semester"]].notna().any(axis=1)).to_numpy()


def _is_within(rows: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """Whether each row's months lie between the first and the last that the others have in its year."""

    def months(frame: pd.DataFrame) -> pd.DataFrame:
        first, last = (frame["month"].fillna(6 * frame["semester"] - before) for before in (5, 0))
        return pd.DataFrame({"year": frame["year"], "first": first.fillna(1), "last": last.fillna(12)})

    own, span = months(rows), months(others).groupby("year").agg({"first": "min", "last": "max"})
    overlaps = (own["last"] >= own["year"].map(span["first"])) & (own["first"] <= own["year"].map(span["last"]))
    return overlaps.fillna(False).to_numpy(bool)


def rivalry(earlier: pd.DataFrame, later: pd.DataFrame, table: Table) -> Rivalry:
    both = pd.concat([earlier[table.names], later[table.names]], ignore_index=True)
    is_later, is_detail, tally = np.arange(len(both)) >= len(earlier), _is_detail(both), _tallies(both)
    is_rival = is_detail & ~is_later & _is_within(both, both[is_later]) & np.isin(tally, tally[is_later])
    is_offered = is_detail & is_later & _is_within(both, both[is_detail & ~is_later])
    is_unmatched = (is_rival | is_offered) & ~both.duplicated([*table.key, "count"], keep=False).to_numpy()
    differs = np.isin(tally, tally[is_unmatched]) & np.isin(tally, tally[is_detail & ~is_later])
    is_definitive = np.isin(tally, tally[is_detail & ~is_later & (both["status"] != "provisional").to_numpy()])
    return Rivalry((differs & is_rival)[~is_later], differs[is_later], is_definitive)


def settle_recounts(
    old: pd.DataFrame, new: pd.DataFrame, table: Table, *, replace: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The folder's rows and the new ones that stay. A definitive count gives way only on request."""
    if not _is_detail(old).any():
        return old, new
    rivals = rivalry(old, new, table)
    holds = rivals.is_definitive & (not replace)
    return old[~(rivals.earlier & ~holds[: len(old)])], new[~(rivals.later & holds[len(old) :])]
