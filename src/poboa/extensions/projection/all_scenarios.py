"""Every scenario of a build, from the tables of the stages before it."""

from collections.abc import Callable, Sequence

import pandas as pd
import pyarrow as pa

from poboa.errors import PoboaError
from poboa.extensions.controls.tabulations import Controls
from poboa.extensions.controls.targets import ControlTargets, record_missed_controls
from poboa.extensions.given_rates.calibration import GivenRates
from poboa.extensions.projection import tables
from poboa.extensions.projection.hypotheses import ExtendedHypotheses, read_hypotheses
from poboa.extensions.projection.pair_flows import project_pairs
from poboa.extensions.projection.projected import Projected
from poboa.extensions.refined.combination import CohortForecast, target_totals, weights_of
from poboa.extensions.refined.net_migration import MigrationFactors, SteerToTotals
from poboa.extensions.scenarios import migration_models
from poboa.extensions.scenarios.paths import Paths
from poboa.extensions.scenarios.scenario import Place, Scenario
from poboa.extensions.scenarios.targets import ScenarioTargets, record_missed_targets
from poboa.findings import Findings
from poboa.method.levels import read_levels
from poboa.method.loop import Extension, project_level
from poboa.method.year import Year
from poboa.numerics.long_tables import Parts
from poboa.settings import Resolved

CENTRAL = "central"
FIRST_MEASURES = ("total_fertility_rate", "life_expectancy", "immigration", "immigration_male_share")
LATER_MEASURES = ("emigration", "emigration_male_share", "internal_migration")  # the regressions come between


class Projection:
    def __init__(self, read: Callable[[str], pa.Table]) -> None:
        """`read` gives a table by the name of its model."""
        self.read, self.findings = read, Findings()
        self.settings = Resolved.of(read("settings"))
        self.levels = read_levels(read("stg_areas").to_pandas(), read("stg_area_groups").to_pandas())
        self.hypotheses = read_hypotheses(self.levels, read, self.settings)
        self.given = GivenRates(read("future_schedules"), self.hypotheses, self.settings.years, self.findings)
        self.controls = Controls(read("stg_controls").to_pandas(), self.levels)
        if self.settings.combine_forecasts or read("later_totals").num_rows:
            self._steer()
        self.given.calibrate(lambda depth: self._project([Paths(each) for each in self.hypotheses[: depth + 1]]))

    def tables(self) -> Parts:
        """The parts `cells`, `stocks`, `flows`, `pairs`, `factors`, `nationality` and `findings`."""
        rows = self.read("stg_assumptions").to_pandas()
        for name in self._scenario_names(rows):
            own = _of_scenario(rows, name)
            is_split = bool(self.read("foreign_shares").num_rows or own["nationality"].notna().any())
            pairs = None
            for projected in self.run(own):
                record_missed_targets(projected, name, self.settings.base_year, self.findings)
                if name == CENTRAL:
                    self.given.record_use(projected)
                yield from tables.level_tables(name, projected, self.settings)
                pairs = project_pairs(projected, pairs)
                yield "pairs", tables.pair_table(name, projected, pairs, self.settings)
                if projected.hypotheses.level.depth <= 1:
                    yield "nationality", tables.nationality_table(name, projected, is_split, self.settings)
        yield "findings", self.findings.table()

    def run(self, assumptions: pd.DataFrame) -> list[Projected]:
        """One scenario, at every level."""
        paths, controls, base_year = self._paths(assumptions), self.controls, self.settings.base_year
        if controls.partial_depth:
            free = self._project(paths[: controls.partial_depth + 1])
            controls = controls.with_siblings(
                lambda measure, depth, year: free[depth].by_single_age(measure, year - base_year)
            )
        levels = self._project(paths, controls)
        for projected in levels:
            for year, result in zip(self.settings.years, projected.years, strict=True):
                _record_limits(result, year, self.findings)
                record_missed_controls(result, year, self.findings)
        return levels

    def with_central(self, rows: pd.DataFrame, name: str) -> pd.DataFrame:
        """The build's central assumptions, and after them the rows of a new scenario."""
        own = _of_scenario(rows, name)
        if own.empty and not rows.empty:
            raise PoboaError(
                f"The assumptions have no rows for {name!r}. They name: {', '.join(rows['scenario'].unique())}."
            )
        central = _of_scenario(self.read("stg_assumptions").to_pandas(), CENTRAL)
        return pd.concat([central, own.assign(layer=own["layer"] + 2)])

    def _scenario_names(self, rows: pd.DataFrame) -> list[str]:
        defined = sorted(rows["scenario"].dropna().unique())
        for name in self.settings.scenarios:
            if name not in (CENTRAL, *defined):
                raise PoboaError(
                    f"Setting scenarios names {name!r}, which no assumptions define. "
                    "The shipped scenarios are central, low, high and no_migration."
                )
        return list(dict.fromkeys([CENTRAL, *(self.settings.scenarios or defined)]))

    def cohort_forecasts(self) -> list[CohortForecast]:
        """Every level without assumptions or controls."""
        free = self._project([Paths(each) for each in self.hypotheses])
        trends, later_totals = self.read("growth_trends"), self.read("later_totals")
        return [CohortForecast.of(each, trends, later_totals, self.settings) for each in free]

    def extensions(self, hypotheses: ExtendedHypotheses, paths: Paths, controls: Controls | None) -> list[Extension]:
        """All that acts inside the method's loop, in order. A control therefore holds over a scenario's target."""
        every = [
            self.given.departures.get(hypotheses.level.depth),
            hypotheses.turnover,
            paths,
            MigrationFactors(hypotheses.migration_factor),
            ScenarioTargets(paths.wanted),
            ControlTargets(controls, self.settings.base_year, hypotheses.fixed) if controls else None,
        ]
        return [each for each in every if each is not None]

    def _project(self, paths: Sequence[Paths], controls: Controls | None = None) -> list[Projected]:
        """From the top down, as many levels as there are `paths`."""
        result, years = [], None
        for hypotheses, own in zip(self.hypotheses, paths, strict=False):
            years = project_level(hypotheses, years, self.extensions(hypotheses, own, controls))
            result.append(Projected(hypotheses, own, years))
        return result

    def _steer(self) -> None:
        """Solve for the migration factors that reach the combined or known totals. Every scenario then uses them."""
        totals, years = target_totals(self.cohort_forecasts(), weights_of(self.settings)), None
        for hypotheses, own in zip(self.hypotheses, totals, strict=True):
            steering = [hypotheses.turnover, Paths(hypotheses), SteerToTotals(hypotheses.migration_factor, own)]
            years = project_level(hypotheses, years, [each for each in steering if each is not None])

    def _paths(self, rows: pd.DataFrame) -> list[Paths]:
        settings, paths = self.settings, [Paths(each) for each in self.hypotheses]
        has_models = (
            "regression" in (settings.internal_model, settings.emigration_model) or settings.emigration_convergence > 0
        )
        if rows.empty and not has_models:
            return paths
        rows = rows.assign(area_code=rows["area_code"].fillna(self.levels[0].codes[0]))
        locate = {code: Place(level.depth, area) for level in self.levels for area, code in enumerate(level.codes)}
        depth = max([int(has_models), *(locate[code].depth for code in rows["area_code"])])
        baselines = self._project([Paths(each) for each in self.hypotheses[: depth + 1]])
        [last] = self.read("immigration_slope").to_pylist()
        scenario = Scenario(
            baselines, paths, (last["last_moves"] or 0.0, last["slope"] or 0.0), settings, self.findings
        )
        scenario.apply(rows, locate, FIRST_MEASURES)
        if has_models:
            parameters = self.read("migration_parameters").to_pandas()
            migration_models.follow_exit_regression(scenario, parameters, self.read("monthly_foreign_moves"), settings)
            if len(self.levels) > 1:
                migration_models.follow_intensity_regression(scenario, parameters)
                migration_models.converge_emigration(scenario, settings)
        scenario.apply(rows, locate, LATER_MEASURES)
        scenario.set_targets()
        return paths


def _of_scenario(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rows for every scenario are the first `layer`, and this scenario's own go on top."""
    own = rows[rows["scenario"].isna() | (rows["scenario"] == name)]
    return own.assign(layer=own["scenario"].notna().astype(int))


def _record_limits(result: Year, year: int, findings: Findings) -> None:
    level, step = result.january.level, result.step
    emptied = level.where((step.emptied & (step.start > 0.01)).any(axis=(1, 2)))
    message = "The corrected rates would have taken more people than a cohort had, and were held at all of it."
    findings.add("cohort_emptied", "projection", emptied, message, year)
    if not step.has_settled:
        message = "Flows and correction factors did not settle. The last sweep's were used."
        findings.add("not_converged", "projection", level.codes[:1], message, year, is_warning=True)
