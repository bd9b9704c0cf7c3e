"""Meeting a scenario's targets at any level, and recording those that could not be met."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root

from poboa.extensions.projection.projected import Projected, total_fertility
from poboa.extensions.scenarios.paths import STREAMS_BY_CHANNEL
from poboa.findings import Findings
from poboa.method.ages import SEXES
from poboa.method.life_table import life_table
from poboa.method.loop import Extension
from poboa.method.step import Rates, Step, Targets
from poboa.method.year import January
from poboa.numerics.arrays import Array, Index, ratio
from poboa.numerics.raking import Boxes

RATE_TOLERANCE = 1e-4  # rates are revised until no factor on them is further from 1
LARGEST_REVISION = 3.0  # the largest such factor in one round
# A target counts as missed beyond this share of it.
MISSED = {"immigration": 0.005, "emigration": 0.005, "total_fertility_rate": 0.005, "life_expectancy": 0.0005}


@dataclass
class ScenarioTargets(Extension):
    """By measure and area: moves as [year, sex, stream], life expectancy as [year, sex] and the TFR as [year]."""

    wanted: dict[tuple[str, int], Array]

    def targets(self, january: January, rates: Rates) -> Targets:
        return Targets(arrivals=self._moves(january, "immigration"), departures=self._moves(january, "emigration"))

    def revised_rates(self, january: January, rates: Rates, step: Step, death_rates: Array) -> Rates:
        """Correction factors move an area's TFR and life expectancy, so its rates are scaled until both are met."""
        fertility, mortality = np.ones(len(january.level)), np.ones((len(january.level), len(SEXES)))
        for area, total in self._in_year(january, "total_fertility_rate").items():
            fertility[area] = ratio(total, total_fertility(january.hypotheses, step, area), 1.0)
        for area, e0 in self._in_year(january, "life_expectancy").items():
            factor = scale_to_life_expectancy(death_rates[area], e0, january.hypotheses.starts)
            mortality[area] = np.nan_to_num(factor, nan=1.0)
        if max(np.abs(fertility - 1).max(), np.abs(mortality - 1).max()) < RATE_TOLERANCE:
            return rates
        fertility, mortality = (each.clip(1 / LARGEST_REVISION, LARGEST_REVISION) for each in (fertility, mortality))
        return replace(
            rates,
            fertility=rates.fertility * fertility[:, None, None],
            mortality=rates.mortality * mortality[..., None],
        )

    def _in_year(self, january: January, measure: str) -> dict[int, Array]:
        return {area: path[january.index] for (name, area), path in self.wanted.items() if name == measure}

    def _moves(self, january: January, measure: str) -> list[Boxes]:
        """Numbers of migrants by area, sex and external channel."""
        level, own, found = january.level, self._in_year(january, measure), []
        for name, streams in STREAMS_BY_CHANNEL.items() if own else ():
            target = np.full((len(level), len(SEXES), 1), np.nan)
            for area, moves in own.items():
                target[area, :, 0] = moves[:, streams].sum(axis=-1)
            found += [Boxes(level.areas, np.array([0]), target, (channel,)) for channel in level.channels_named(name)]
        return found


def scale_to_life_expectancy(mx: Array, target: ArrayLike, ages: ArrayLike) -> Array:
    """The factor on all of `mx` that gives a life expectancy of `target` at the first age; NaN if none does."""
    shape = np.broadcast_shapes(mx.shape[:-1], np.shape(target))
    rates = np.broadcast_to(mx, (*shape, mx.shape[-1])).reshape(-1, mx.shape[-1])
    targets = np.broadcast_to(target, shape).ravel()

    def excess(log_factor: Array, rows: Index) -> Array:
        table = life_table(np.exp(log_factor)[..., None] * rates[rows], ages)
        return np.log(table.ex[..., 0] / targets[rows])

    with np.errstate(divide="ignore", invalid="ignore"):
        root = find_root(excess, (-10.0, 10.0), args=(np.arange(len(rates)),), tolerances={"xatol": 1e-12})
    return np.where(root.success, np.exp(root.x), np.nan).reshape(shape)


def record_missed_targets(projected: Projected, scenario: str, base_year: int, findings: Findings) -> None:
    for measure, area in sorted(projected.paths.stated):
        path = projected.paths.wanted.get((measure, area))
        if path is None:
            continue
        wanted = path.mean(axis=1) if measure == "life_expectancy" else path.reshape(len(path), -1).sum(axis=1)
        reached = _reached(projected, measure, area)
        least = 0.5 if measure in ("immigration", "emigration") else 1e-3
        message = (
            f"Scenario {scenario} misses its target: controls, other targets or the people there are do not allow it."
        )
        for index in np.flatnonzero(np.abs(reached - wanted) > np.maximum(MISSED[measure] * wanted, least)).tolist():
            code = projected.hypotheses.level.codes[area]
            findings.add(
                "target_missed", measure, [code], message, base_year + index, wanted[index], reached[index], True
            )


def _reached(projected: Projected, measure: str, area: int) -> Array:
    """[year]"""
    hypotheses, years = projected.hypotheses, projected.years
    if measure == "total_fertility_rate":
        return projected.total_fertility(area)
    if measure == "life_expectancy":
        return life_table(projected.death_rates(area), hypotheses.starts).e0.mean(axis=1)
    flows = (hypotheses.level.flows(year.step.arrivals[:, area], year.step.departures[:, area]) for year in years)
    return np.array([each[measure].sum() for each in flows])
