"""A projected level as long tables."""

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.extensions.projection.hypotheses import ExtendedHypotheses
from poboa.extensions.projection.projected import Projected
from poboa.extensions.scenarios.paths import STREAMS_BY_CHANNEL
from poboa.method.ages import AGES, FEMALE, SEXES, with_newborn
from poboa.method.levels import DIRECTIONS, EXTERNAL
from poboa.method.year import Year
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.bands import band_widths
from poboa.numerics.long_tables import Axes, Parts, long_table
from poboa.reconstruct.evidence.rows import NATIONALITIES
from poboa.settings import Resolved

WRITTEN_AS_ZERO = 1e-8  # persons: a smaller count comes only from the floors on rates and exposure


def _persons(values: list[Array] | Array) -> Array:
    array = np.asarray(values)
    return np.where(np.abs(array) < WRITTEN_AS_ZERO, 0.0, array)


def _last_ages(starts: np.ndarray) -> np.ndarray:
    """The last age of each band; the open one has 999, which SQL makes null."""
    return np.append(starts[1:] - 1, 999)


def stock_table(scenario: str, projected: Projected, settings: Resolved) -> pa.Table:
    level, starts = projected.hypotheses.level, projected.hypotheses.starts
    fixed = projected.hypotheses.fixed
    axes: Axes = {"scenario": [scenario], "level": [level.name], "year": [*settings.years, settings.years.stop]}
    return long_table(
        {**axes, "area_code": level.codes, "sex": SEXES, "age_from": starts},
        age_to=_last_ages(starts),
        population=_persons(projected.stocks + (fixed.stocks if fixed else 0)),
    )


def level_tables(scenario: str, projected: Projected, settings: Resolved) -> Parts:
    hypotheses, populations = projected.hypotheses, projected.stocks
    yield "stocks", stock_table(scenario, projected, settings)
    for index, year in enumerate(projected.years):
        when = {"scenario": [scenario], "year": [settings.base_year + index]}
        yield "cells", _cells(when, hypotheses, index, year, (populations[index] + populations[index + 1]) / 2)
        yield "factors", _factors(when, hypotheses, year)
        axes = {
            **when,
            "direction": DIRECTIONS,
            "channel": hypotheses.level.channels,
            "area_code": hypotheses.level.codes,
        }
        moves = [each.sum(axis=(2, 3)) for each in (year.step.arrivals, year.step.departures)]
        yield "flows", long_table(axes, moves=_persons(moves))


def _by_age(values: Array) -> Array:
    """A period measure on the axis of cohorts, where -1 is no age."""
    return with_newborn(values, np.full(values.shape[:-1], np.nan))


def _cells(when: Axes, hypotheses: ExtendedHypotheses, index: int, year: Year, exposure: Array) -> pa.Table:
    level, step, cohorts = hypotheses.level, year.step, np.array([-1, *hypotheses.starts])
    fertility, women = np.full((2, *exposure.shape), np.nan)
    fertility[:, FEMALE], women[:, FEMALE] = step.rates.fertility[SOLE_CHANNEL].sum(axis=1), step.women
    flows = {"cohort_start": step.start, **level.flows(step.arrivals, step.departures), "population_end": year.end}
    if fixed := hypotheses.fixed:
        added = {
            "cohort_start": fixed.start,
            "immigration": fixed.immigration,
            "emigration": fixed.emigration,
            "population_end": fixed.end,
        }
        flows |= {name: flows[name] + people[index] for name, people in added.items()}
    return long_table(
        {**when, "area_code": level.codes, "sex": SEXES, "age_from": cohorts},
        age_to=_last_ages(cohorts),
        deaths=_persons(step.deaths),
        **{name: _persons(moves) for name, moves in flows.items()},
        adjustment=_persons(year.end - step.end),
        exposure=_by_age(exposure),
        death_rate=_by_age(year.death_rates),
        fertility_rate=_by_age(fertility),
        women=_by_age(women),
    )


def _factors(when: Axes, hypotheses: ExtendedHypotheses, year: Year) -> pa.Table:
    """Corrected over assumed events, for all the sub-areas of each parent together."""
    level, step, assumed, exposure = hypotheses.level, year.step, year.assumed, year.step.exposure
    cohorts = np.array([-1, *hypotheses.starts])
    pairs = {
        "fertility": (_by_age(step.births), _by_age(assumed.fertility[SOLE_CHANNEL] * step.women[:, None])),
        "mortality": (step.deaths, assumed.mortality[SOLE_CHANNEL] * exposure),
        "ageing": (year.moved, year.end * hypotheses.ageing * (band_widths(cohorts, len(AGES)) > 1)),
    }
    for channel in sorted(
        {channel for family in level.families for channel in family.channels} or level.channels_named(*EXTERNAL)
    ):
        pairs[f"{level.channels[channel]}_out"] = (step.departures[channel], assumed.departures[channel] * exposure)
        pairs[f"{level.channels[channel]}_in"] = (step.arrivals[channel], assumed.arrivals[channel])
    corrected, expected = (
        np.array([level.parents.total(each) for each in side]) for side in zip(*pairs.values(), strict=True)
    )
    cells = {"area_code": (level.above or level).codes, "sex": SEXES, "age_from": cohorts}
    axes = {**when, "level": [level.name], "component": list(pairs), **cells}
    return long_table(axes, factor=ratio(corrected, _persons(expected), np.nan)).drop_null()


def nationality_table(scenario: str, projected: Projected, is_split: bool, settings: Resolved) -> pa.Table:
    """Moves abroad. Without any knowledge of nationality there are no rows."""
    axes = {"scenario": [scenario], "area_code": projected.hypotheses.level.codes, "year": settings.years}
    immigration, emigration = (
        _persons(projected.events[name][..., STREAMS_BY_CHANNEL["abroad"]]) for name in ("immigration", "emigration")
    )
    table = long_table(
        {**axes, "sex": SEXES, "nationality": NATIONALITIES}, immigration=immigration, emigration=emigration
    )
    return table if is_split else table.slice(0, 0)


def pair_table(scenario: str, projected: Projected, pairs: pd.DataFrame | None, settings: Resolved) -> pa.Table:
    level = projected.hypotheses.level
    if pairs is None:
        pairs = pd.DataFrame(columns=[*range(settings.horizon), "origin", "destination", "channel"], dtype=int)
    codes = level.codes.to_numpy()
    table = long_table(
        {"scenario": [scenario], "pair": range(len(pairs)), "year": settings.years},
        origin=codes[pairs["origin"], None],
        destination=codes[pairs["destination"], None],
        channel=np.array(level.channels)[pairs["channel"], None],
        moves=_persons(pairs[list(range(settings.horizon))].to_numpy(float)),
    )
    return table.drop_columns("pair")
