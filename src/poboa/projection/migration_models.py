"""The 2010 edition's models of migration, as paths: the two regressions, and differentials that converge."""

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.fits.migration import EXIT_TERMS, FALLBACK, INTENSITY_TERMS, monthly_series
from poboa.frames.long_tables import dense
from poboa.geography.levels import INTERNAL, OUT
from poboa.kernels.ages import SEXES
from poboa.kernels.arrays import ratio
from poboa.kernels.regressions import project_exits, project_intensity
from poboa.projection.paths import STREAMS
from poboa.projection.scenarios import Scenario
from poboa.settings import Resolved

FOREIGN = STREAMS.index("foreign")


def follow_exit_regression(scenario: Scenario, parameters: pd.DataFrame, monthly: pa.Table, settings: Resolved) -> None:
    """Foreigners' emigration follows from their entries, spread evenly over each projected year."""
    fitted = parameters[parameters["model"] == "foreign_exits"].set_index("parameter")["value"]
    if not fitted.get("is_used"):
        return
    entries, exits = monthly_series(monthly, settings.base_year)
    future = np.repeat(scenario.current("immigration", 0, 0)[..., FOREIGN].sum(axis=1) / 12, 12)
    constant, lag, weight = (fitted[term] for term in EXIT_TERMS)
    volume = project_exits((constant, lag, weight), exits, entries, future)[11::12]
    if not (volume >= 0).all():
        codes = scenario.paths[0].level.codes
        scenario.findings.add(
            "regression_negative", "emigration", codes, f"The regression's path goes below zero. {FALLBACK}"
        )
        return
    factor = np.ones_like(scenario.paths[0].emigration[0])
    factor[..., FOREIGN] = ratio(volume, scenario.current("emigration", 0, 0)[..., FOREIGN].sum(axis=1), 1.0)[:, None]
    scenario.change("emigration", 0, 0, factor)
    scenario.solved.add(("emigration", 0, 0))


def follow_intensity_regression(scenario: Scenario, parameters: pd.DataFrame) -> None:
    """Each second-level area's internal intensity follows from its lag and its foreign arrivals."""
    fitted = parameters[parameters["model"] == "internal_intensity"]
    if fitted.empty:
        return
    hypotheses = scenario.baselines[1].projected.hypotheses
    level, names = hypotheses.level, ["is_used", "last_intensity", "last_arrivals", *INTENSITY_TERMS]
    axes = {"parameter": names, "area_code": level.codes, "sex": SEXES}
    is_used, intensity, arrivals, *terms = dense(pa.Table.from_pandas(fitted), axes, "value")[0]
    future = (scenario.baselines[1].events["immigration"] * scenario.paths[1].immigration)[..., FOREIGN].mT
    path = project_intensity(np.stack(terms, axis=-1), intensity, arrivals, future)
    falls = (is_used > 0) & ~(path >= 0).all(axis=-1)
    message = f"The regression's path goes below zero. {FALLBACK}"
    scenario.findings.add("regression_negative", "internal_migration", level.where(falls.any(axis=1)), message)
    held = hypotheses.intensity[OUT, list(level.channels_named(*INTERNAL))].sum(axis=0)
    scenario.paths[1].internal *= np.where(
        ((is_used > 0) & ~falls)[..., None], ratio(path, held[..., None], 1.0), 1.0
    ).mT


def converge_emigration(scenario: Scenario, settings: Resolved) -> None:
    """Each second-level area's intensity of emigration, relative to the top's, moves part of the way to 1."""
    top, areas = (each.projected.hypotheses.intensity[OUT, 0] for each in scenario.baselines[:2])
    differential = ratio(areas, top, 1.0)[:, None]
    last = max(settings.convergence_year or settings.years[-1], settings.base_year + 1)
    progress = np.interp(scenario.years, [settings.base_year, last], [0, settings.emigration_convergence])[:, None]
    scenario.paths[1].emigration[..., :2] *= ratio(differential + (1 - differential) * progress, differential, 1.0)[
        ..., None
    ]
