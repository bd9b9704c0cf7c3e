"""Migration rows as tabulations about each area's moves in and out by channel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.findings import Findings
from poboa.method.levels import CHANNELS, IN, INTERNAL, OUT, Level
from poboa.numerics.arrays import Array, Mask
from poboa.numerics.long_tables import grouped
from poboa.numerics.plain_rows import Columns, columns_of, groups, joined, take
from poboa.reconstruct.evidence.pairs import YearOfPairs, is_total, pair_totals
from poboa.reconstruct.evidence.periods import in_months
from poboa.reconstruct.evidence.rows import (
    TRIANGLE_AXIS,
    Expected,
    Subjects,
    Tabulations,
    own_tabulations,
    place,
    with_sums,
)
from poboa.reconstruct.evidence.tabulations import LeftOut, Source, Tabulation, weakest_first

ENDS = ("abroad", "rest_of_country", "rest_of_region", "anywhere")
PAIR = 2 * len(ENDS)  # the `flow` of a row between two areas; that of another is 2 * its end + its direction
IN_COUNTRY = ("outside", *INTERNAL)  # every channel but abroad
NO_PAIRS: Columns = {
    **{name: np.empty(0, int) for name in ("depth", "source_depth", "year", "origin", "destination")},
    "channel": np.empty(0, str),
    "moves": np.empty(0),
}


class MoveRows:
    def __init__(self, table: pd.DataFrame, subjects: Subjects, region: str, findings: Findings) -> None:
        self.subjects, self.levels, self.region = subjects, subjects.levels, region
        origin, destination = subjects.locate(table["origin"]), subjects.locate(table["destination"])
        arrives = origin["home"] < 0
        end = np.where(arrives, _named_end(table["origin"]), _named_end(table["destination"]))
        rows = place(table, TRIANGLE_AXIS).assign(
            home=np.where(arrives, destination["home"], origin["home"]),
            subject=np.where(arrives, destination["subject"], origin["subject"]),
            other=destination["subject"],
            flow=np.where(end < 0, PAIR, 2 * end + np.where(arrives, IN, OUT)),
        )
        usable = (end < 0) & (origin["home"] == destination["home"]) & (origin["home"] < len(self.levels))
        for (home, flow), block in grouped(rows[end >= 0], "home", "flow"):
            usable[block.index] = bool(self._channels(home, flow))
        _record_unused(table[~usable], findings)
        self.rows = rows[usable]

    def in_months(
        self, first: int = 1, last: int = 12, sizes: Sequence[Array] | None = None, expected: Expected | None = None
    ) -> tuple[list[Tabulations], pd.DataFrame]:
        """The tabulations by direction, and the moves between pairs of areas, as given and as summed upwards."""
        rows = columns_of(in_months(self.rows, first, last))
        tabulations = []
        for direction in (IN, OUT):
            margins = take(rows, (rows["flow"] < PAIR) & (rows["flow"] % 2 == direction))
            own = own_tabulations(margins, self.subjects, TRIANGLE_AXIS, LeftOut.zero, expected, self._channels)
            tabulations.append(with_sums(own, self.levels, parent_channels, sizes))
        pairs = [NO_PAIRS, *self._add_pairs(tabulations, take(rows, rows["flow"] == PAIR), expected)]
        for found in (found for each in tabulations for found in each.values()):
            found[:] = weakest_first(found)
        return tabulations, pd.DataFrame(joined(pairs))

    def _add_pairs(self, tabulations: list[Tabulations], rows: Columns, expected: Expected | None) -> Iterator[Columns]:
        """Add the arrivals and departures that pairs give to their level and those above. Yields each one's pairs."""
        totals = pair_totals(rows)
        details = dict(groups(take(rows, ~is_total(rows)), "home", "year"))
        inside = take(totals, totals["subject"] == totals["other"])
        for (home, year), own in groups(totals, "home", "year"):
            source = self.levels[home]
            both = joined([own, details[home, year]]) if (home, year) in details else own
            has_rows = np.bincount(own["subject"], minlength=len(source)) > 0
            for level in self.levels[1 : source.depth + 1]:
                pairs = YearOfPairs(both, has_rows, source, level, year)
                for direction, found in pairs.margins(self.subjects, expected):
                    tabulations[direction][level.depth, year] += found
                yield pairs.totals()
            for each in tabulations if source.subdivided.any() else ():
                each[source.depth + 1, year] += self._moves_inside(take(inside, inside["year"] == year), source)

    def _in_region(self, level: Level) -> Mask:
        inside = np.asarray(level.codes == self.region)
        for each in level.group_sets:
            inside = inside | each.areas.each(np.asarray(each.codes == self.region), False).astype(bool)
        return inside if level.above is None else inside | self._in_region(level.above)[level.parents.subject]

    def _channels(self, home: int, flow: int) -> tuple[int, ...]:
        """The channels that a named end stands for. None, where they do not follow that border."""
        level, end = self.subjects.homes[home].level, ENDS[flow // 2]
        if end == "abroad":
            return level.channels_named("abroad")
        if end != "rest_of_country" and self.subjects.is_group(home):
            return ()
        if end == "anywhere":
            return level.channels_named(*CHANNELS)
        country = self._rest_of_country(level)
        if country is None:
            return ()
        return level.channels_named(*(country if end == "rest_of_country" else set(IN_COUNTRY) - set(country)))

    def _rest_of_country(self, level: Level) -> Sequence[str] | None:
        """The channels that cross the region's border inside the country. None if some cross it only in part."""
        inside = self._in_region(level)
        ends_above = any((self._in_region(each) & ~each.subdivided).any() for each in self.levels[: level.depth])
        if inside.all() and not ends_above:
            return ("outside",)
        if (inside == level.subdivided).all() and not ends_above:
            return ("outside", "edge_within", "edge_across")
        if inside.sum() == 1 and self.region in level.codes:
            return IN_COUNTRY
        if level.above is not None and self.region in level.above.codes:
            return ("outside", "across", "edge_across")
        if self._in_region(self.levels[0]).all() and not self.levels[0].has_outside:
            return ()
        return None

    def _moves_inside(self, inside: Columns, parents: Level) -> list[Tabulation]:
        """A parent's moves inside it, less those inside its sub-areas, are the moves between its sub-areas."""
        level = self.levels[parents.depth + 1]
        own, below = np.full(len(parents), np.nan), np.where(level.subdivided, np.nan, 0.0)
        for values, depth in ((own, parents.depth), (below, level.depth)):
            given = take(inside, inside["home"] == depth)
            values[given["subject"]] = given["count"]
        target = np.where(level.parents.members > 1, own - level.parents.total(below), np.nan)
        channels = level.channels_named("within", "edge_within")
        if not channels or not (target >= 0).any():
            return []
        totals = np.where(target >= 0, target, np.nan)
        rows = Tabulation.of_totals(level.parents, parents.codes, totals, Source.estimate, parents.depth)
        return [replace(rows, channels=channels)]


def _record_unused(rows: pd.DataFrame, findings: Findings) -> None:
    message = "These moves are between ends that match no channel of one level, and were not used."
    for (origin, year), lost in grouped(rows, "origin", "year"):
        code, moves = lost["destination"].iloc[0] if origin in ENDS else origin, lost["count"].sum()
        findings.add("row_not_used", "migration", [code], message, year, moves, is_warning=moves > 0)


def _named_end(codes: pd.Series) -> np.ndarray:
    """Each code's place in ENDS, and -1 for an area or a group."""
    index, distinct = pd.factorize(codes)
    return pd.Index(ENDS).get_indexer(pd.Index(np.asarray(distinct)))[index]


def parent_channels(level: Level, channels: tuple[int, ...]) -> tuple[int, ...]:
    families = [family for family in level.families if set(family.channels) <= set(channels)]
    if sum(len(family.channels) for family in families) != len(channels):
        return ()
    return tuple(sorted(channel for family in families for channel in family.parent_channels))
