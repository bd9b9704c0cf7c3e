"""Meeting a scenario's targets at any level, and saying where that could not be done.

`Paths.targets` holds them by measure and area: moves as [year, sex, stream], life expectancy as [year, sex] and total
fertility as [year].
"""

from dataclasses import replace

import numpy as np

from poboa.extensions.projection.hypotheses import Hypotheses
from poboa.extensions.projection.paths import STREAMS_BY_CHANNEL, Paths
from poboa.extensions.projection.projected import Projected
from poboa.findings import Findings
from poboa.method.ages import AGES, SEXES, band_widths
from poboa.method.levels import IN, OUT
from poboa.method.life_table import life_table, scale_to_life_expectancy
from poboa.method.step import Rates, Step
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.raking import Boxes

MOVES = {IN: "immigration", OUT: "emigration"}
NEAR_ENOUGH = 1e-4  # as a share of a rate
MISSED = {"immigration": 0.005, "emigration": 0.005, "total_fertility_rate": 0.005, "life_expectancy": 0.0005}
LARGEST_STEP = 3.0


def volume_targets(hypotheses: Hypotheses, paths: Paths, index: int, direction: int) -> list[Boxes]:
    """Numbers of migrants by area, sex and external channel."""
    level, found = hypotheses.level, []
    own = {area: moves[index] for (measure, area), moves in paths.targets.items() if measure == MOVES[direction]}
    for name, streams in STREAMS_BY_CHANNEL.items() if own else ():
        target = np.full((len(level), len(SEXES), 1), np.nan)
        for area, moves in own.items():
            target[area, :, 0] = moves[:, streams].sum(axis=-1)
        found += [Boxes(level.areas, np.array([0]), target, (channel,)) for channel in level.channels_named(name)]
    return found


def total_fertility(hypotheses: Hypotheses, step: Step, area: int) -> float:
    return float((step.rates.fertility[SOLE_CHANNEL, area] * band_widths(hypotheses.starts, len(AGES))).sum())


def nearer_to_targets(
    hypotheses: Hypotheses, paths: Paths, index: int, rates: Rates, step: Step, death_rates: Array
) -> Rates | None:
    """The rates, scaled by what the areas' fertility and life expectancy still lack. None if they lack nothing."""
    fertility, mortality = np.ones(len(hypotheses.level)), np.ones((len(hypotheses.level), len(SEXES)))
    for (measure, area), path in paths.targets.items():
        if measure == "total_fertility_rate":
            fertility[area] = ratio(path[index], total_fertility(hypotheses, step, area), 1.0)
        elif measure == "life_expectancy":
            mortality[area] = np.nan_to_num(
                scale_to_life_expectancy(death_rates[area], path[index], hypotheses.starts), nan=1.0
            )
    if max(np.abs(fertility - 1).max(), np.abs(mortality - 1).max()) < NEAR_ENOUGH:
        return None
    fertility, mortality = (each.clip(1 / LARGEST_STEP, LARGEST_STEP) for each in (fertility, mortality))
    return replace(
        rates, fertility=rates.fertility * fertility[:, None, None], mortality=rates.mortality * mortality[..., None]
    )


def record_missed_targets(projected: Projected, scenario: str, base_year: int, findings: Findings) -> None:
    for measure, area in sorted(projected.paths.stated):
        path = projected.paths.targets.get((measure, area))
        if path is None:
            continue
        wanted = path.mean(axis=1) if measure == "life_expectancy" else path.reshape(len(path), -1).sum(axis=1)
        reached = _reached(projected, measure, area)
        least = 0.5 if measure in MOVES.values() else 1e-3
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
        return np.array([total_fertility(hypotheses, year.step, area) for year in years])
    if measure == "life_expectancy":
        return life_table(np.array([year.death_rates[area] for year in years]), hypotheses.starts).e0.mean(axis=1)
    flows = (hypotheses.level.flows(year.step.arrivals[:, area], year.step.departures[:, area]) for year in years)
    return np.array([each[measure].sum() for each in flows])
