"""The 2010 edition's models of migration, as paths: the two regressions, and differentials that converge."""

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.extensions.fits.migration import EXIT_TERMS, FALLBACK, INTENSITY_TERMS, monthly_series
from poboa.extensions.scenarios.paths import STREAMS, STREAMS_BY_CHANNEL
from poboa.extensions.scenarios.scenario import TOP, Scenario
from poboa.method.ages import SEXES
from poboa.method.levels import ABROAD, INTERNAL, OUT
from poboa.method.migration import converging_differential, project_exits, project_intensity
from poboa.numerics.arrays import ratio
from poboa.numerics.long_tables import dense
from poboa.settings import Resolved

FOREIGN = STREAMS.index("foreign")
PROVINCES = 1  # the depth of the level under the top, whatever its name
DECEMBERS = slice(11, None, 12)
NEGATIVE = "The regression's path goes below zero. " + FALLBACK


def follow_exit_regression(scenario: Scenario, parameters: pd.DataFrame, monthly: pa.Table, settings: Resolved) -> None:
    """Foreigners' emigration follows from their entries, spread evenly over each projected year."""
    fitted = parameters[parameters["model"] == "foreign_exits"].set_index("parameter")["value"]
    if not fitted.get("is_used"):
        return
    entries, exits = monthly_series(monthly, settings.base_year)
    future = np.repeat(scenario.current("immigration", TOP)[..., FOREIGN].sum(axis=1) / 12, 12)
    constant, lag, weight = (fitted[term] for term in EXIT_TERMS)
    volume = project_exits((constant, lag, weight), exits, entries, future)[DECEMBERS]
    if not (volume >= 0).all():
        scenario.findings.add("regression_negative", "emigration", scenario.paths[TOP.depth].level.codes, NEGATIVE)
        return
    factor = np.ones_like(scenario.paths[TOP.depth].emigration[TOP.area])
    factor[..., FOREIGN] = ratio(volume, scenario.current("emigration", TOP)[..., FOREIGN].sum(axis=1), 1.0)[:, None]
    scenario.change("emigration", TOP, factor)
    scenario.solved.add(("emigration", TOP))


def follow_intensity_regression(scenario: Scenario, parameters: pd.DataFrame) -> None:
    """Each second-level area's internal intensity follows from its lag and its foreign arrivals."""
    fitted = parameters[parameters["model"] == "internal_intensity"]
    if fitted.empty:
        return
    hypotheses = scenario.baselines[PROVINCES].hypotheses
    level, names = hypotheses.level, ["is_used", "last_intensity", "last_arrivals", *INTENSITY_TERMS]
    axes = {"parameter": names, "area_code": level.codes, "sex": SEXES}
    is_used, intensity, arrivals, *terms = dense(pa.Table.from_pandas(fitted), axes, "value").squeeze(axis=0)
    immigrants = scenario.baselines[PROVINCES].events["immigration"] * scenario.paths[PROVINCES].immigration
    future = immigrants[..., FOREIGN].mT
    path = project_intensity(np.stack(terms, axis=-1), intensity, arrivals, future)
    falls = (is_used > 0) & ~(path >= 0).all(axis=-1)
    scenario.findings.add("regression_negative", "internal_migration", level.where(falls.any(axis=1)), NEGATIVE)
    held = hypotheses.intensity[OUT, list(level.channels_named(*INTERNAL))].sum(axis=0)
    scenario.paths[PROVINCES].internal *= np.where(
        ((is_used > 0) & ~falls)[..., None], ratio(path, held[..., None], 1.0), 1.0
    ).mT


def converge_emigration(scenario: Scenario, settings: Resolved) -> None:
    """Each second-level area's intensity of emigration, relative to the top's, moves part of the way to 1."""
    top, areas = (each.hypotheses.intensity[OUT, ABROAD] for each in scenario.baselines[: PROVINCES + 1])
    differential = ratio(areas, top, 1.0)[:, None]
    last = max(settings.convergence_year or settings.years[-1], settings.base_year + 1)
    progress = np.interp(scenario.years, [settings.base_year, last], [0, settings.emigration_convergence])[:, None]
    factor = ratio(converging_differential(differential, progress), differential, 1.0)
    scenario.paths[PROVINCES].emigration[..., STREAMS_BY_CHANNEL["abroad"]] *= factor[..., None]
