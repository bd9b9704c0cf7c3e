"""The area tree as levels, and the channels by which people move in and out of a level's areas.

A channel says where the other end of a move lies:

* `abroad`
* `outside`: in the country, in no area of this level
* `within`, `across`: in another area of this level, under the same parent or another
* `edge_within`, `edge_across`: likewise, where only one of the two areas is subdivided

For a comarca these are the four flows of Projections 2012, "migración interior gallega" and "exterior gallega": with
abroad, the rest of Spain, its own province and the other Galician provinces.
Only margins by channel are kept by sex and age, never pairs. They are enough to make every level sum to the next.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from poboa.numerics.arrays import Array, Index, Mask
from poboa.numerics.raking import Partition

EXTERNAL = ("abroad", "outside")
INTERNAL = ("within", "across", "edge_within", "edge_across")
CHANNELS = EXTERNAL + INTERNAL
DIRECTIONS = ("in", "out")
IN, OUT = 0, 1
ABROAD = 0  # the first channel of every level


@dataclass(frozen=True)
class Family:
    """Channels of a level whose flows sum, over a parent's sub-areas, to channels of the parent."""

    channels: tuple[int, ...]
    parent_channels: tuple[int, ...]

    def of_parent(self, moves: Array) -> Array:
        """[parent, sex, cohort]: the flow, from the parents' moves by channel."""
        return moves[list(self.parent_channels)].sum(axis=0)


@dataclass(frozen=True)
class GroupSet:
    """Groups of a level's areas that do not overlap."""

    codes: pd.Index
    areas: Partition


@dataclass(eq=False)
class Level:
    name: str
    codes: pd.Index
    above: "Level | None"
    parents: Partition
    subdivided: Mask
    has_outside: bool
    group_sets: list[GroupSet] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def depth(self) -> int:
        return 0 if self.above is None else self.above.depth + 1

    @cached_property
    def areas(self) -> Partition:
        return Partition.identity(len(self))

    @cached_property
    def has_edge(self) -> bool:
        return bool(self.subdivided.any() and not self.subdivided.all())

    @cached_property
    def channels(self) -> tuple[str, ...]:
        """The channels that exist at this level, in their order on a cube's first axis."""
        partners = self.partners(np.ones(len(self)))
        return (*EXTERNAL[: 1 + self.has_outside], *(name for name in INTERNAL if partners[name].any()))

    @cached_property
    def _code_array(self) -> np.ndarray:
        return self.codes.to_numpy()

    def where(self, areas: ArrayLike) -> np.ndarray:
        """The codes of the areas in a mask."""
        return self._code_array[np.asarray(areas)]

    def channels_named(self, *names: str) -> tuple[int, ...]:
        return tuple(channel for channel, name in enumerate(self.channels) if name in names)

    def flows(self, arrivals: Array, departures: Array) -> dict[str, Array]:
        """Moves by channel, as the four flows of the result tables."""
        external, internal = (list(self.channels_named(*names)) for names in (EXTERNAL, INTERNAL))
        return {
            "immigration": arrivals[external].sum(axis=0),
            "emigration": departures[external].sum(axis=0),
            "internal_in": arrivals[internal].sum(axis=0),
            "internal_out": departures[internal].sum(axis=0),
        }

    def partners(self, weights: Array) -> dict[str, Array]:
        """For each internal channel, the summed weight of the areas that each area can exchange with."""
        side = self.subdivided.astype(int)
        by_block = np.zeros((self.parents.size, 2))
        np.add.at(by_block, (self.parents.subject, side), weights)
        by_side = by_block.sum(axis=0)
        own, facing = by_block[self.parents.subject, side], by_block[self.parents.subject, 1 - side]
        sums = (own - weights, by_side[side] - own, facing, by_side[1 - side] - facing)
        return {name: np.maximum(values, 0) for name, values in zip(INTERNAL, sums, strict=True)}

    @cached_property
    def possible(self) -> Mask:
        """[channel, area]: whether the area has anyone to exchange with by that channel."""
        partners = self.partners(np.ones(len(self)))
        return np.array([partners.get(name, np.ones(len(self))) > 0 for name in self.channels])

    def channel_between(self, origin: Index, destination: Index) -> Index:
        """The channel of each pair of different areas."""
        across = self.parents.subject[origin] != self.parents.subject[destination]
        edge = self.subdivided[origin] != self.subdivided[destination]
        within, beyond, edge_within, edge_beyond = (
            self.channels.index(name) if name in self.channels else -1 for name in INTERNAL
        )
        return np.where(edge, np.where(across, edge_beyond, edge_within), np.where(across, beyond, within))

    @cached_property
    def own_pools(self) -> dict[int, tuple[Partition, Partition]]:
        """By internal channel, the pool that each area draws from and the one that it sends to.

        A channel that alone makes up a flow of the parents has none: it balances because theirs does.
        """
        inherited = {family.channels[0] for family in self.families if len(family.channels) == 1}
        side = self.subdivided.astype(int)
        pools = {}
        for channel in sorted(set(self.channels_named(*INTERNAL)) - inherited):
            name = self.channels[channel]
            block = 2 * self.parents.subject * name.endswith("within")
            facing = 1 - side if name.startswith("edge") else side
            size = int(block.max()) + 2
            pools[channel] = (Partition(block + side, size), Partition(block + facing, size))
        return pools

    @cached_property
    def families(self) -> list[Family]:
        if self.above is None:
            return []
        names = [
            (("abroad",), ("abroad",)),
            (("outside",), ("outside", "edge_within", "edge_across")),
            (("across", "edge_across"), ("within", "across")),
        ]
        families = [Family(self.channels_named(*own), self.above.channels_named(*parents)) for own, parents in names]
        return [family for family in families if family.channels and family.parent_channels]

    def ancestors(self, level: "Level") -> Index:
        """Each area's position in a level at or above this one."""
        if level is self or self.above is None:
            return np.arange(len(self))
        return self.above.ancestors(level)[self.parents.subject]


def read_levels(areas: pd.DataFrame, groups: pd.DataFrame | None = None) -> list[Level]:
    """Levels from the top down. `areas` has the columns of `stg_areas`."""
    levels: list[Level] = []
    for _, rows in areas.sort_values("area_code").groupby("depth"):
        above = levels[-1] if levels else None
        level = Level(
            name=rows["level"].iloc[0],
            codes=pd.Index(rows["area_code"]),
            above=above,
            parents=Partition(above.codes.get_indexer(pd.Index(rows["parent_code"])), len(above))
            if above
            else Partition.identity(1),
            subdivided=rows["area_code"].isin(areas["parent_code"]).to_numpy(),
            has_outside=above.has_outside or above.has_edge if above else bool(rows["is_part_of_country"].iloc[0]),
        )
        if groups is not None:
            level.group_sets = _disjoint_sets(level, groups[groups["area_code"].isin(level.codes)])
        levels.append(level)
    return levels


def _disjoint_sets(level: Level, groups: pd.DataFrame) -> list[GroupSet]:
    """Each group joins the first set of its kind in which none of its areas is yet taken."""
    sets = []
    for _, of_kind in groups.groupby("kind", dropna=False):
        waiting = {
            code: level.codes.get_indexer(pd.Index(rows["area_code"])) for code, rows in of_kind.groupby("group_code")
        }
        while waiting:
            codes: list[object] = []
            subject = np.full(len(level), -1)
            for code, members in list(waiting.items()):
                if (subject[members] < 0).all():
                    subject[waiting.pop(code)] = len(codes)
                    codes.append(code)
            sets.append(GroupSet(pd.Index(codes), Partition(subject, len(codes))))
    return sets
