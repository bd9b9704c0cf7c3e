"""Migration rows as tabulations about each area's moves in and out by channel."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from poboa.evidence.periods import in_months
from poboa.evidence.rows import TRIANGLE_AXIS, Expected, Subjects, Tabulations, own_tabulations, place, with_sums
from poboa.evidence.tabulations import LeftOut, Tabulation, weakest_first
from poboa.frames.findings import Findings
from poboa.frames.long_tables import grouped
from poboa.geography.levels import CHANNELS, IN, INTERNAL, OUT, Level
from poboa.kernels.arrays import Array, Mask

ENDS = ("abroad", "rest_of_country", "rest_of_region", "anywhere")
PAIR = 2 * len(ENDS)  # kinds below this are 2 * end + direction


@dataclass
class Moves:
    tabulations: tuple[Tabulations, Tabulations]  # in, out
    pairs: pd.DataFrame  # depth, year, origin, destination, moves: as observed, and as summed to higher levels


class MoveRows:
    def __init__(self, table: pd.DataFrame, subjects: Subjects, region: str, findings: Findings) -> None:
        self.subjects, self.levels, self.region = subjects, subjects.levels, region
        origin, destination = subjects.locate(table["origin"]), subjects.locate(table["destination"])
        arrives = origin["home"] < 0
        end = pd.Index(ENDS).get_indexer(
            pd.Index(np.where(arrives, *(table[each].to_numpy() for each in ("origin", "destination"))))
        )
        rows = place(table, TRIANGLE_AXIS).assign(
            home=np.where(arrives, destination["home"], origin["home"]),
            subject=np.where(arrives, destination["subject"], origin["subject"]),
            other=destination["subject"],
            kind=np.where(end < 0, PAIR, 2 * end + np.where(arrives, IN, OUT)),
        )
        usable = (end < 0) & (origin["home"] == destination["home"]) & (origin["home"] < len(self.levels))
        for (home, kind), block in grouped(rows[end >= 0], "home", "kind"):
            usable[block.index] = bool(self._channels(home, kind))
        for (start, year), lost in grouped(table[~usable], "origin", "year"):
            message = "These moves are between ends that match no channel of one level, and were not used."
            code = lost["destination"].iloc[0] if start in ENDS else start
            findings.add("row_not_used", "migration", [code], message, year, lost["count"].sum())
        self.rows = rows[usable]

    def in_months(
        self, first: int = 1, last: int = 12, sizes: Sequence[Array] | None = None, expected: Expected | None = None
    ) -> Moves:
        rows = in_months(self.rows, first, last)
        pairs = rows[rows["kind"] == PAIR]
        totals = _pair_totals(pairs)
        tabulations = []
        for direction in (IN, OUT):
            margins = rows[(rows["kind"] < PAIR) & (rows["kind"] % 2 == direction)]
            own = own_tabulations(margins, self.subjects, TRIANGLE_AXIS, LeftOut.zero, expected, self._channels)
            tabulations.append(with_sums(own, self.levels, parent_channels, sizes))
        between, detail = (each[each["subject"] != each["other"]] for each in (totals, pairs))
        detail = detail[(detail["sex"] >= 0) | (detail["high"] - detail["low"] < TRIANGLE_AXIS.length)]
        details = dict(iter(detail.groupby(["home", "year"])))
        summed = [pd.DataFrame({name: [] for name in ("depth", "year", "origin", "destination", "channel", "moves")})]
        for (home, year), block in grouped(totals, "home", "year"):
            source = self.levels[home]
            has_rows = np.isin(np.arange(len(source)), block["subject"])
            both = pd.concat(
                [between[(between["home"] == home) & (between["year"] == year)], details.get((home, year))]
            )
            for level in self.levels[1 : source.depth + 1]:
                summed.append(self._add_pairs(tabulations, both, has_rows, source, level, year, expected))
            if source.subdivided.any():
                for each in tabulations:
                    each[source.depth + 1, year] += self._moves_inside(totals, source, year)
        ordered = [
            defaultdict(list, {key: weakest_first(found) for key, found in each.items()}) for each in tabulations
        ]
        return Moves((ordered[IN], ordered[OUT]), pd.concat(summed, ignore_index=True))

    def _in_region(self, level: Level) -> Mask:
        inside = np.asarray(level.codes == self.region)
        for groups in level.group_sets:
            inside = inside | groups.areas.each(np.asarray(groups.codes == self.region), False).astype(bool)
        return inside if level.above is None else inside | self._in_region(level.above)[level.parents.subject]

    def _channels(self, home: int, kind: int) -> tuple[int, ...]:
        """The channels that a named end stands for. None, where they do not follow that border."""
        level, end = self.subjects.homes[home][0], ENDS[kind // 2]
        if end == "abroad":
            return level.channels_named("abroad")
        if end != "rest_of_country" and self.subjects.is_group(home):
            return ()
        if end == "anywhere":
            return level.channels_named(*CHANNELS)
        inside = self._in_region(level)
        ends_above = any((self._in_region(each) & ~each.subdivided).any() for each in self.levels[: level.depth])
        if inside.all() and not ends_above:
            country: Sequence[str] = ("outside",)
        elif (inside == level.subdivided).all() and not ends_above:
            country = ("outside", "edge_within", "edge_across")
        elif inside.sum() == 1 and self.region in level.codes:
            country = CHANNELS[1:]
        elif level.above is not None and self.region in level.above.codes:
            country = ("outside", "across", "edge_across")
        elif self._in_region(self.levels[0]).all() and not self.levels[0].has_outside:
            country = ()
        else:
            return ()
        return level.channels_named(*(country if end == "rest_of_country" else set(CHANNELS[1:]) - set(country)))

    def _add_pairs(
        self,
        tabulations: list[Tabulations],
        rows: pd.DataFrame,
        has_rows: Mask,
        source: Level,
        level: Level,
        year: int,
        expected: Expected | None,
    ) -> pd.DataFrame:
        """Add the margins that pairs of `source` areas give to a level at or above it. Returns that level's pairs."""
        ancestor = source.ancestors(level)
        covered = np.isin(np.arange(len(level)), ancestor)
        for between in self.levels[level.depth : source.depth]:
            covered[between.ancestors(level)[~between.subdivided]] = False
        seen = covered & ~np.isin(np.arange(len(level)), ancestor[~has_rows])
        origin, destination = ancestor[rows["subject"]], ancestor[rows["other"]]
        rows = rows.assign(home=level.depth, kind=level.channel_between(origin, destination))
        counts = [level.partners(weights.astype(float)) for weights in (~covered, ~seen, np.ones(len(level)))]
        kept = (origin != destination) & seen[origin] & covered[destination]
        for channel in level.channels_named(*INTERNAL):
            uncovered, unseen, partners = (each[level.channels[channel]] for each in counts)
            speaks = {OUT: seen & (uncovered == 0), IN: covered & (unseen < partners)}
            for direction, ends in ((IN, destination), (OUT, origin)):
                zeros = _total_rows(
                    subject=np.flatnonzero(speaks[direction]), home=level.depth, year=year, kind=channel
                )
                margins = rows.assign(subject=ends)[kept & (rows["kind"] == channel) & speaks[direction][ends]]
                found = own_tabulations(
                    pd.concat([zeros, margins]),
                    self.subjects,
                    TRIANGLE_AXIS,
                    LeftOut.zero,
                    expected,
                    lambda home, kind: (kind,),
                )
                share = unseen / np.maximum(partners, 1) * speaks[IN] * (direction == IN)
                tabulations[direction][level.depth, year] += [
                    replace(each, depth=source.depth, is_sum=source is not level, unseen=share if share.any() else None)
                    for each in found[level.depth, year]
                ]
        pairs = rows.assign(origin=origin, destination=destination)[kept & (rows["series"] == 0) & (rows["sex"] < 0)]
        pairs = pairs[pairs["high"] - pairs["low"] == TRIANGLE_AXIS.length]
        sums = pairs.groupby(["origin", "destination"], as_index=False)["count"].sum(skipna=False)
        sums["channel"] = np.array(level.channels)[
            level.channel_between(sums["origin"].to_numpy(), sums["destination"].to_numpy())
        ]
        return sums.rename(columns={"count": "moves"}).assign(depth=level.depth, year=year, source_depth=source.depth)

    def _moves_inside(self, totals: pd.DataFrame, parents: Level, year: int) -> list[Tabulation]:
        """A parent's moves inside it, less those inside its children, are the moves between its children."""
        level = self.levels[parents.depth + 1]
        inside = totals[(totals["subject"] == totals["other"]) & (totals["year"] == year)]
        own, children = np.full(len(parents), np.nan), np.where(level.subdivided, np.nan, 0.0)
        for values, depth in ((own, parents.depth), (children, level.depth)):
            rows = inside[inside["home"] == depth]
            values[rows["subject"]] = rows["count"]
        target = np.where(level.parents.members > 1, own - level.parents.total(children), np.nan)
        channels = level.channels_named("within", "edge_within")
        if not channels or not (target >= 0).any():
            return []
        tabulation = Tabulation(
            level.parents,
            np.array([0]),
            np.where(target >= 0, target, np.nan)[:, None, None],
            channels,
            codes=parents.codes,
            provisional=np.zeros(len(parents), dtype=bool),
            depth=parents.depth,
        )
        return [tabulation]


def parent_channels(level: Level, channels: tuple[int, ...]) -> tuple[int, ...]:
    families = [family for family in level.families if set(family.channels) <= set(channels)]
    if sum(len(family.channels) for family in families) != len(channels):
        return ()
    return tuple(sorted(channel for family in families for channel in family.parent_channels))


def _total_rows(**columns: object) -> pd.DataFrame:
    whole = {"sex": -1, "low": 0, "high": TRIANGLE_AXIS.length, "series": 0, "source": 1}
    return pd.DataFrame({**whole, "count": 0.0, "provisional": False, **columns})


def _pair_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """One total for each pair and year: its row for everyone if it has one, else the sum of its fullest detail."""
    pair = ["home", "year", "subject", "other"]
    part = [*pair, "series", "sex", "first_month", "nationality"]
    rows = rows.sort_values([*part, "low", "high"], ascending=[True] * (len(part) + 1) + [False])
    group = rows.groupby(part).ngroup().to_numpy()
    reach = group * 1000 + rows["high"].to_numpy()
    rows = rows[reach > np.concatenate([[-1], np.maximum.accumulate(reach)[:-1]])[: len(reach)]]
    is_whole = (rows["sex"] < 0) & (rows["series"] == 0) & (rows["high"] - rows["low"] == TRIANGLE_AXIS.length)
    grouped = rows.assign(is_whole=is_whole, by_sex=rows["sex"] >= 0).groupby([*pair, "is_whole", "series", "by_sex"])
    sums = pd.concat([grouped["count"].sum(skipna=False), grouped["provisional"].any()], axis=1).reset_index()
    sums["is_whole"] &= sums["count"].notna()
    best = sums.sort_values(["is_whole", "count"], na_position="first", kind="stable").drop_duplicates(
        pair, keep="last"
    )
    return _total_rows(**{name: best[name] for name in (*pair, "count", "provisional")})
