"""A projected level as long tables."""

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.accounts.nationality import NATIONALITIES
from poboa.geography import DIRECTIONS, EXTERNAL, INTERNAL
from poboa.kernels.ages import AGES, FEMALE, SEXES, band_widths, with_newborn
from poboa.kernels.arrays import Array, ratio
from poboa.projection.scenarios import stream_moves
from poboa.projection.years import Projected
from poboa.settings import Resolved
from poboa.tables import Axes, long_table

SMALLEST = 1e-8  # persons: below this is only the trace that keeps a rate open to correction


def _persons(values: list[Array] | Array) -> Array:
    array = np.asarray(values)
    return np.where(np.abs(array) < SMALLEST, 0.0, array)


def _last_ages(starts: np.ndarray) -> np.ndarray:
    """The last age of each band; the open one has 999, which SQL makes null."""
    return np.append(starts[1:] - 1, 999)


def stock_table(scenario: str, projected: Projected, settings: Resolved) -> pa.Table:
    level, starts = projected.hypotheses.level, projected.hypotheses.starts
    axes: Axes = {"scenario": [scenario], "level": [level.name], "year": [*settings.years, settings.years.stop]}
    return long_table(
        {**axes, "area_code": level.codes, "sex": SEXES, "age_from": starts},
        age_to=_last_ages(starts),
        population=_persons(projected.stocks),
    )


def level_tables(scenario: str, projected: Projected, settings: Resolved) -> dict[str, pa.Table]:
    hypotheses, years = projected.hypotheses, projected.years
    level, starts, steps = hypotheses.level, hypotheses.starts, [year.step for year in years]
    when = {"scenario": [scenario], "year": settings.years}
    cells, cohorts = {"area_code": level.codes, "sex": SEXES}, np.array([-1, *starts])
    stocks = projected.stocks
    moves = [np.array([step.arrivals for step in steps]), np.array([step.departures for step in steps])]

    def by_age(values: Array) -> Array:
        return with_newborn(values, np.full(values.shape[:-1], np.nan))

    def of_women(values: list[Array]) -> Array:
        result = np.full(stocks[1:].shape, np.nan)
        result[:, :, FEMALE] = values
        return by_age(result)

    flows = {
        name: _persons(moves[direction][:, list(level.planes(*channels))].sum(axis=1))
        for channels, names in ((EXTERNAL, ("immigration", "emigration")), (INTERNAL, ("internal_in", "internal_out")))
        for direction, name in enumerate(names)
    }
    return {
        "cells": long_table(
            {**when, **cells, "age_from": cohorts},
            age_to=_last_ages(cohorts),
            cohort_start=_persons([step.start for step in steps]),
            deaths=_persons([step.deaths for step in steps]),
            **flows,
            adjustment=_persons([year.end - year.step.end for year in years]),
            population_end=_persons([year.end for year in years]),
            exposure=by_age((stocks[:-1] + stocks[1:]) / 2),
            death_rate=by_age(np.array([year.death_rates for year in years])),
            fertility_rate=of_women([step.rates.fertility[0].sum(axis=1) for step in steps]),
            women=of_women([step.women for step in steps]),
        ),
        "stocks": stock_table(scenario, projected, settings),
        "flows": long_table(
            {**when, "direction": DIRECTIONS, "channel": level.channels, "area_code": level.codes},
            moves=_persons(np.stack([each.sum(axis=(3, 4)) for each in moves], axis=1)),
        ),
        "factors": _factors(when, projected),
    }


def _factors(when: Axes, projected: Projected) -> pa.Table:
    """Corrected over assumed events, for all the children of each parent together."""
    hypotheses, level = projected.hypotheses, projected.hypotheses.level
    by_year = []
    for year in projected.years:
        step, assumed, exposure = year.step, year.assumed, year.step.exposure
        births = (step.births, assumed.fertility[0] * step.women[:, None])
        pairs = {
            "fertility": tuple(with_newborn(each, np.zeros(each.shape[:-1])) for each in births),
            "mortality": (step.deaths, assumed.mortality[0] * exposure),
            "ageing": (
                year.moved,
                year.end * hypotheses.ageing * (band_widths(np.array([-1, *hypotheses.starts]), len(AGES)) > 1),
            ),
        }
        for plane in sorted({plane for family in level.families for plane in family.planes} or level.planes(*EXTERNAL)):
            pairs[f"{level.channels[plane]}_out"] = (step.departures[plane], assumed.departures[plane] * exposure)
            pairs[f"{level.channels[plane]}_in"] = (step.arrivals[plane], assumed.arrivals[plane])
        sums = np.array([[level.parents.total(each) for each in pair] for pair in pairs.values()])
        by_year.append(ratio(sums[:, 0], _persons(sums[:, 1]), np.nan))
    above = level.above or level
    axes = {
        **when,
        "level": [level.name],
        "component": list(pairs),
        "area_code": above.codes,
        "sex": SEXES,
        "age_from": [-1, *hypotheses.starts],
    }
    return long_table(axes, factor=np.array(by_year)[:, None]).drop_null()


def nationality_table(scenario: str, projected: Projected, is_split: bool, settings: Resolved) -> pa.Table:
    """Moves abroad. Without any knowledge of nationality there are no rows."""
    axes = {"scenario": [scenario], "area_code": projected.hypotheses.level.codes, "year": settings.years}
    immigration, emigration = (_persons(stream_moves(projected, direction)[..., :2]) for direction in range(2))
    table = long_table(
        {**axes, "sex": SEXES, "nationality": NATIONALITIES}, immigration=immigration, emigration=emigration
    )
    return table if is_split else table.slice(0, 0)


def pair_table(scenario: str, projected: Projected, pairs: pd.DataFrame | None, settings: Resolved) -> pa.Table:
    level = projected.hypotheses.level
    if pairs is None:
        pairs = pd.DataFrame(columns=[*range(settings.horizon), "origin", "destination", "plane"], dtype=int)
    codes = level.codes.to_numpy()
    table = long_table(
        {"scenario": [scenario], "pair": range(len(pairs)), "year": settings.years},
        origin=codes[pairs["origin"], None],
        destination=codes[pairs["destination"], None],
        channel=np.array(level.channels)[pairs["plane"], None],
        moves=_persons(pairs[list(range(settings.horizon))].to_numpy(float)),
    )
    return table.drop_columns("pair")
