"""A tree of areas of very uneven size, and the routes between its leaves."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from poboa.evaluation.synthetic.people import Floats, Integers
from poboa.evaluation.synthetic.scenario import Scenario

LEVELS = ["country", "province", "district", "municipality"]
PARTNERS = 6  # routes that each leaf opens; as many again are opened to it
TINY_SIZE = 15


@dataclass(frozen=True)
class Routes:
    """Sparse destinations, sorted by origin. `share` sums to 1 for each origin."""

    origin: Integers
    destination: Integers
    share: Floats
    mobility: Floats  # [leaf]: the out-migration rate relative to the average leaf's; 0 with nowhere to go

    def choose(self, origins: Integers, rng: np.random.Generator) -> Integers:
        first, end = np.searchsorted(self.origin, origins), np.searchsorted(self.origin, origins, side="right")
        edges = np.append(0, self.share.cumsum())
        route = np.searchsorted(edges, rng.uniform(edges[first], edges[end]), side="right") - 1
        return self.destination[np.minimum(route, end - 1)]


@dataclass(frozen=True)
class Territory:
    """Leaves are numbered in the order of `areas`."""

    areas: pd.DataFrame
    size: Integers  # [leaf]: people at the start
    province: Integers  # [leaf]: the number of its second-level area
    within: Routes  # to leaves of the same province
    between: Routes  # to leaves of other provinces

    @property
    def leaf_codes(self) -> list[str]:
        return self.areas["area_code"].tolist()[-len(self.size) :]


def make_territory(scenario: Scenario, rng: np.random.Generator) -> Territory:
    leaves, each = scenario.leaves, scenario.leaves // scenario.provinces
    province = np.arange(leaves) // each
    size = _sizes(scenario, rng)
    place = rng.uniform(0, 5, (scenario.provinces, 2))[province] + rng.uniform(0, 2, (leaves, 2))
    origin = np.repeat(np.arange(leaves), PARTNERS)
    first = province[origin] * each
    near = first + (origin + rng.integers(1, max(each, 2), len(origin))) % each
    far = (first + each + rng.integers(max(leaves - each, 1), size=len(origin))) % leaves
    leaving = province[far] != province[origin]
    within = _routes(origin[near != origin], near[near != origin], size, place)
    between = _routes(origin[leaving], far[leaving], size, place)
    return Territory(_areas(scenario.areas), size, province, within, between)


def _areas(sub_areas: tuple[int, ...]) -> pd.DataFrame:
    rows: list[tuple[str, str, str, str | None]] = [("S", "Synthetic country", LEVELS[0], None)]
    parents = ["S"]
    for depth, count in enumerate(sub_areas, start=1):
        level = LEVELS[depth] if depth < len(LEVELS) else f"level_{depth + 1}"
        pairs = [(f"{parent}-{k + 1:0{len(str(count))}}", parent) for parent in parents for k in range(count)]
        rows += [(code, f"Synthetic {level} {code[2:]}", level, parent) for code, parent in pairs]
        parents = [code for code, _ in pairs]
    return pd.DataFrame(rows, columns=["area_code", "name", "level", "parent_code"])


def _sizes(scenario: Scenario, rng: np.random.Generator) -> Integers:
    """Log-normal sizes, with one leaf in ten tiny and none empty."""
    weight = rng.lognormal(0, 1.2, scenario.leaves)
    tiny = np.arange(scenario.leaves) % 10 == 3
    weight[tiny] = weight[~tiny].sum() * min(TINY_SIZE / scenario.people, 0.1 / scenario.leaves)
    return 1 + rng.multinomial(scenario.people - scenario.leaves, weight / weight.sum())


def _routes(ends: Integers, other_ends: Integers, size: Integers, place: Floats) -> Routes:
    """Two-way routes whose flow grows with both sizes and falls with distance. A pair's two flows nearly balance."""
    origin, destination = np.unique([np.append(ends, other_ends), np.append(other_ends, ends)], axis=1)
    distance = np.linalg.norm(place[origin] - place[destination], axis=1)
    pull = size[destination] / (size[origin] + size[destination]) / (1 + distance)
    total = np.bincount(origin, pull, minlength=len(size)).astype(np.float64)
    return Routes(origin, destination, pull / total[origin], total / total.mean() if len(origin) else total)
