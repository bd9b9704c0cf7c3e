"""Choosing the weights of the combined forecast on some countries, to test them on another."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from accuracy.countries import Country
from poboa.evaluation.backtest.outcomes import Truth
from poboa.evaluation.backtest.simple import simple_forecasts
from poboa.extensions.projection.all_scenarios import Projection
from poboa.extensions.refined.combination import CohortForecast, Weights, target_totals
from poboa.numerics.arrays import Array
from poboa.runtime.replay import Project

START = Weights(0.33, 0.33, 0.33, 0.5, 1.0, 0.5)
# Backtests reach ten years. Further ahead an area's ages decide its growth, so the cohorts always keep a say.
LEAST, MOST = Weights(0.2, 0, 0, 0, 0, 0), Weights(1, 1, 1, 1, 10, 1)
SHORT_HORIZON = 5


@dataclass
class Trial:
    """One launch: what the combination starts from, and what came true."""

    country: Country
    years: range
    forecasts: list[CohortForecast]
    truth: Truth

    @classmethod
    def run(cls, project: Project, root: Path, country: Country, years: range, truth: Truth) -> "Trial":
        settings = {"method": "refined", "combine_forecasts": False, "base_year": years[0], "horizon": len(years) - 1}
        with project.run(country.data(root), settings, project.parents["projection"]) as session:
            projection = Projection(lambda name: session.table(name).to_arrow_table())
            return cls(country, years, projection.cohort_forecasts(), truth)

    def cases(self) -> Iterator[tuple[int, int, Array, float]]:
        """The depth and horizon of each comparison, its true totals, and the MAPE of the best simple method."""
        for level in self.truth.levels[-self.country.scored_levels :]:
            stocks = self.truth.stocks[level.depth]
            simple = simple_forecasts(stocks, self.years).values()
            for horizon in sorted({min(SHORT_HORIZON, len(self.years) - 1), len(self.years) - 1}):
                actual = stocks.during(self.years).totals[horizon]
                errors = [mape(each.totals[horizon], actual) for each in simple]
                yield level.depth, horizon, actual, float(np.nanmin(errors))


def mape(forecast: Array, actual: Array) -> float:
    is_scored = (actual > 0) & ~np.isnan(forecast)
    return 100 * float(np.abs(forecast[is_scored] / actual[is_scored] - 1).mean()) if is_scored.any() else np.nan


def fit_weights(trials: Sequence[Trial]) -> Weights:
    """Those with the least geometric mean of our error over the best simple method's. Each country counts the same."""
    cases = [list(trial.cases()) for trial in trials]

    def loss(values: Array) -> float:
        logs: dict[Country, list[float]] = {}
        for trial, own in zip(trials, cases, strict=True):
            totals = target_totals(trial.forecasts, Weights(*values))
            ratios = [mape(totals[depth][horizon], actual) / simple for depth, horizon, actual, simple in own]
            logs.setdefault(trial.country, []).extend(np.log(ratios))
        return float(np.mean([np.mean(each) for each in logs.values()]))

    bounds = list(zip(astuple(LEAST), astuple(MOST), strict=True))
    best = minimize(loss, astuple(START), method="Powell", bounds=bounds, options={"xtol": 0.01, "ftol": 1e-4})
    return Weights(*best.x.round(2).tolist())
