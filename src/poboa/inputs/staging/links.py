"""The rows of `area_changes` as links from old areas to new ones, sorted into changes.

A change is the links of one date that are tied to each other by their codes.
"""

from itertools import product

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

COLUMNS = ["old_code", "new_code", "date", "share"]


def links_by_date(changes: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """With each link's `change`, numbered from the lowest level up, and whether its old code `is_retired` by it."""
    links = changes[COLUMNS].assign(is_implied=False)
    is_last = links["date"] == links.groupby("old_code")["date"].transform("max")
    links = _past_retired_codes(links.assign(is_retired=is_last & ~links["old_code"].isin(areas["area_code"])))
    parents = areas.set_index("area_code")["parent_code"].dropna()
    on_each_date = [_with_parents_links(own, parents) for _, own in links.groupby("date")]
    return pd.concat([links.iloc[:0].assign(change=0), *on_each_date], ignore_index=True)


def tied_codes(links: pd.DataFrame) -> "pd.Series[int]":
    """By code, a number that is the same for all the codes that a chain of links connects."""
    ends, codes = pd.factorize(pd.concat([links["old_code"], links["new_code"]]))
    old, new = ends.reshape(2, -1)
    ties = sparse.coo_array((np.ones(len(old)), (old, new)), shape=(len(codes), len(codes)))
    return pd.Series(connected_components(ties, directed=False)[1], codes)


def parties_to(links: pd.DataFrame) -> pd.DataFrame:
    """By code: its `change`, and whether it `is_old`, `is_retired`, `gives` people or `receives` them."""
    moves = links[links["old_code"] != links["new_code"]]
    ends = pd.concat([links.set_index(end)["change"] for end in ("old_code", "new_code")])
    parties = ends.groupby(level=0).first().rename_axis("code").to_frame()
    return parties.assign(
        is_old=parties.index.isin(links["old_code"]),
        is_retired=parties.index.isin(links.loc[links["is_retired"], "old_code"]),
        gives=parties.index.isin(moves["old_code"]),
        receives=parties.index.isin(moves["new_code"]),
    )


def _past_retired_codes(links: pd.DataFrame) -> pd.DataFrame:
    """A link to a code that is retired by the same date leads on to that code's successors."""
    retirements = links.loc[links["is_retired"], COLUMNS].set_axis(["new_code", "heir", "until", "part"], axis=1)
    for _ in range(len(retirements)):
        onward = links.reset_index(names="row").merge(retirements, on="new_code").query("until <= date")
        if onward.empty:
            break
        led_on = onward.assign(new_code=onward["heir"], share=onward["share"] * onward["part"])[links.columns]
        links = pd.concat([links.drop(index=list(onward["row"].unique())), led_on], ignore_index=True)
    return links.drop_duplicates(["old_code", "new_code", "date"])


def _with_parents_links(links: pd.DataFrame, parents: "pd.Series[str]") -> pd.DataFrame:
    """A change among areas of different parents implies one between the parents, unless theirs is listed."""
    while True:
        change = links["old_code"].map(tied_codes(links))
        listed = {*links["old_code"], *links["new_code"]}
        around = links["new_code"].map(parents).dropna().groupby(change).unique()
        pairs = {
            pair for codes in around if len(codes) > 1 and not listed >= {*codes} for pair in product(codes, codes)
        }
        pairs -= set(zip(links["old_code"], links["new_code"], strict=True))
        if not pairs:
            depth = links["new_code"].map(lambda code: _depth(code, parents)).groupby(change).transform("min")
            return links.assign(change=links.groupby([-depth, change]).ngroup())
        implied = pd.DataFrame(sorted(pairs), columns=["old_code", "new_code"])
        implied = implied.assign(date=links["date"].iloc[0], share=np.nan, is_implied=True, is_retired=False)
        links = pd.concat([links, implied], ignore_index=True)


def _depth(code: str, parents: "pd.Series[str]") -> int:
    return 1 + _depth(parents[code], parents) if code in parents else 0
