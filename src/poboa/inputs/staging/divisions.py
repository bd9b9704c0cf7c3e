"""A change in which an area is divided: the share of its people that goes to each new area, by age."""

from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear

from poboa.errors import PoboaError
from poboa.inputs.row_totals import subject_totals
from poboa.inputs.staging.age_profiles import SURVIVORS, AgeShares, first_ages, profiles
from poboa.method.ages import AGES
from poboa.numerics.arrays import Array, Index, ratio
from poboa.numerics.bands import band_sums, spread
from poboa.numerics.raking import LEAST_PEOPLE

FIVE_YEAR_GROUPS = np.arange(0, 90, 5)  # Shares are no finer, as a year's ageing would show in single ages.
SAME_TOTAL = 0.005  # New areas whose earlier stocks sum this nearly to the old one's are its parts, and not others.
EXACT, RELUCTANT = 1e4, 1e-2  # weights in the least squares: of an old area's total, and against implied links
SWEEPS = 200


class Stock(NamedTuple):
    """An area's, on one side of a change."""

    totals: "pd.Series[float]"  # by date, the nearest first
    people: Array  # [age], from the nearest rows in the finest detail
    starts: Index  # of their age groups

    def total_on(self, date: pd.Timestamp) -> float:
        """The nearest total, carried on at the growth since the one before, for no longer than that was seen."""
        if len(self.totals) < 2 or not self.totals.iloc[1] > 0:
            return float(self.totals.iloc[0])
        (near, far), (size, earlier) = self.totals.index[:2], self.totals.iloc[:2]
        return float(size * (size / earlier) ** min((date - near) / (near - far), 1))


@dataclass
class Division:
    links: pd.DataFrame
    parties: pd.DataFrame
    date: pd.Timestamp
    members: list[str]  # today's areas on the same ground, if there are such
    people_moved: float = 0.0
    notes: list[str] = field(default_factory=list)

    def routes(self, population: pd.DataFrame, areas: pd.DataFrame, most_implied: float) -> pd.DataFrame:
        """Where the old areas' rows go: to their group, and in shares to each new area.

        An area that is only split, under one parent and with no share given, needs no shares: the accounts trace its
        parts back from their later stocks. Implied links move `most_implied` people at most.
        """
        links, parties = self.links, self.parties
        if not parties["has_rows"].any():  # Every table is already on the new boundaries.
            return links.assign(is_group=False, by_age=None)
        before = _stocks(population[population["date"] < self.date], links["old_code"], self.date)
        after = _stocks(population[population["date"] >= self.date], links["new_code"], self.date)
        if self._has_backcast_parts(before):
            self.links = links = links[
                links["old_code"].map(parties["gives"]) & links["old_code"].map(parties["is_old"])
            ]
        group = links.drop_duplicates("old_code").assign(new_code="+".join(self.members), is_group=True, by_age=None)
        group = group if self.members else group.iloc[:0]
        is_plain_split = len(group) == 1 and areas.loc[self.members, "parent_code"].nunique() == 1
        if is_plain_split and (links["share"].isna().all() or len(before) > 1):
            return self._only(group)
        shares = self._shares(before, after, most_implied)
        if shares is None:
            is_lowest = not areas["parent_code"].isin(self.members).any()
            if not self.members or (len(group) > 1 and before and is_lowest):
                raise PoboaError(
                    f"area_changes: the people that {self._givers} gave to other areas on {self.date:%Y-%m-%d} cannot "
                    "be told without each area's population before and after. Add those, or give the column share."
                )
            return self._only(group)
        by_age = self._by_age(shares, before, after)
        moves = (links["old_code"] != links["new_code"]).to_numpy()
        self.people_moved = sum(
            float(each.people @ each.shares) for each, own in zip(by_age, moves, strict=True) if own
        )
        self._note_shares(links.assign(used=shares)[moves & (shares > 1e-6)])
        routes = links.assign(share=shares, is_group=False, by_age=pd.Series(by_age, links.index))
        return pd.concat([routes, group], ignore_index=True)

    @property
    def _givers(self) -> str:
        return ", ".join(self.parties.index[self.parties["gives"]])

    def _only(self, group: pd.DataFrame) -> pd.DataFrame:
        old, new = ", ".join(group["old_code"]), ", ".join(self.members)
        self.notes.append(f"before {self.date:%Y-%m-%d}, the rows of {old} count only for the sum of {new}.")
        return group

    def _note_shares(self, links: pd.DataFrame) -> None:
        for link in links.itertuples():
            basis = "as given" if pd.notna(link.share) else "as estimated from the stocks before and after"
            self.notes.append(
                f"before {self.date:%Y-%m-%d}, {link.used:.1%} of {link.old_code} counts for {link.new_code}, {basis}."
            )

    def _has_backcast_parts(self, before: dict[str, Stock]) -> bool:
        """Publishers may give the new areas' past beside that of a retired one. They then sum to it."""
        totals = pd.DataFrame({code: stock.totals for code, stock in before.items()}, columns=self.parties.index)
        totals, is_retired = totals.dropna(), self.parties["is_retired"]
        old, new = (totals.loc[:, chosen].sum(axis=1) for chosen in (is_retired, ~is_retired))
        return len(totals) > 0 and bool(np.allclose(new, old, rtol=SAME_TOTAL))

    def _shares(self, before: dict[str, Stock], after: dict[str, Stock], most_implied: float) -> Array | None:
        """[link]: as given, or those that best turn the stocks before into the stocks after, by least squares."""
        old, new, given = self.links["old_code"], self.links["new_code"], self.links["share"]
        is_rest = given.isna() & (given.isna().groupby(old).transform("sum") == 1)
        shares = given.mask(is_rest, 1 - given.groupby(old).transform("sum")).clip(0).to_numpy(copy=True)
        if (is_unknown := np.isnan(shares)).any():
            if not (set(old) <= set(before) and set(new) <= set(after)):
                return None
            date = min(stock.totals.index[0] for stock in after.values())
            sizes = pd.Series(
                {code: stock.total_on(date) + LEAST_PEOPLE for code, stock in before.items() if code in set(old)}
            )
            later = pd.Series({code: stock.totals.iloc[0] + LEAST_PEOPLE for code, stock in after.items()})
            people = sizes[old].to_numpy()
            arrivals = (later.index.to_numpy()[:, None] == new.to_numpy()) * people / later.to_numpy()[:, None]
            is_implied = self.links["is_implied"].to_numpy() & (old != new).to_numpy()
            wholes = sizes.index.to_numpy()[:, None] == old.to_numpy()
            effects = np.vstack([arrivals * later.sum() / sizes.sum(), EXACT * wholes, RELUCTANT * np.diag(is_implied)])
            wanted = np.concatenate([np.ones(len(later)), np.full(len(sizes), EXACT), np.zeros(len(old))])
            most = np.where(is_implied, most_implied / people + LEAST_PEOPLE, 1.0)[is_unknown]
            wanted -= effects @ np.nan_to_num(shares)
            shares[is_unknown] = lsq_linear(effects[:, is_unknown], wanted, (0, most), method="bvls").x
        return shares / pd.Series(shares, old.index).groupby(old).transform("sum").to_numpy()

    def _by_age(self, shares: Array, before: dict[str, Stock], after: dict[str, Stock]) -> list[AgeShares]:
        """The people of each link are raked to the ages of the old areas and, where they are known, of the new."""
        old, new = (self.links[end].to_numpy() for end in ("old_code", "new_code"))
        people = np.array([before[code].people if code in before else SURVIVORS for code in old])
        if not (set(old) <= set(before) and set(new) <= set(after)):
            return [AgeShares(np.full(len(AGES), share), own) for share, own in zip(shares, people, strict=True)]
        starts = reduce(np.intersect1d, [each.starts for each in (*before.values(), *after.values())])
        starts = np.intersect1d(starts, FIVE_YEAR_GROUPS) if len(starts) > len(FIVE_YEAR_GROUPS) else starts
        same_old, same_new = old[:, None] == old, new[:, None] == new
        had, has = band_sums(people, starts), band_sums(np.array([after[code].people for code in new]), starts)
        moved = had * shares[:, None]
        totals = moved.sum(axis=1, keepdims=True)
        has = has * ratio(same_new @ totals, has.sum(axis=1, keepdims=True))
        for sweep in range(2 * SWEEPS):
            moved *= ratio(has, same_new @ moved) if sweep < SWEEPS else 1  # Later sweeps meet only what must hold.
            moved *= ratio(totals, moved.sum(axis=1, keepdims=True))
            moved *= ratio(had, same_old @ moved)
        by_band = ratio(moved, same_old @ moved)
        return [AgeShares(*each) for each in zip(spread(by_band, starts, len(AGES)), people, strict=True)]


def _stocks(population: pd.DataFrame, codes: "pd.Series[str]", date: pd.Timestamp) -> dict[str, Stock]:
    """For those of the areas that have a known stock. Of a date's sources, the best is taken."""
    stocks = {}
    population = population[population["area_code"].isin(codes)]
    population = population.assign(count=population["count"].fillna(population["below"].astype(float) / 2))
    for code, rows in population.groupby("area_code"):
        parts = subject_totals(rows.assign(area_code=rows["old_code"].fillna(str(code))))
        totals = parts.groupby(["date", "source"])["count"].sum(skipna=False).dropna().reset_index()
        totals = totals.drop_duplicates("date").sort_values("date", key=lambda dates: (dates - date).abs())
        if len(totals):
            on_dates = [
                rows[(rows["date"] == each.date) & (rows["source"] == each.source)] for each in totals.itertuples()
            ]
            own = next((each for each in on_dates if len(first_ages(each)) > 1), on_dates[0])
            people = profiles(own, SURVIVORS).counts.sum(axis=(0, 1))
            sizes = totals.set_index("date")["count"]
            stocks[str(code)] = Stock(sizes, people * sizes.iloc[0] / people.sum() + LEAST_PEOPLE, first_ages(own))
    return stocks
