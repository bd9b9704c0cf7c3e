"""Every scenario of a build, from the tables of the stages before it."""

from collections.abc import Callable, Sequence

import pandas as pd
import pyarrow as pa

from poboa.errors import PoboaError
from poboa.extensions.controls.corrections import Corrections
from poboa.extensions.controls.following import ControlledLevel
from poboa.extensions.controls.plausibility import record_implausible_migration
from poboa.extensions.controls.tabulations import Controls
from poboa.extensions.controls.targets import ControlTargets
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
        self._central_corrections: list[Corrections] | None = None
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
            for projected in self.run(own, name == CENTRAL):
                record_missed_targets(projected, name, self.settings.base_year, self.findings)
                if name == CENTRAL:
                    self.given.record_use(projected)
                yield from tables.level_tables(name, projected, self.settings)
                pairs = project_pairs(projected, pairs)
                yield "pairs", tables.pair_table(name, projected, pairs, self.settings)
                if projected.hypotheses.level.depth <= 1:
                    yield "nationality", tables.nationality_table(name, projected, is_split, self.settings)
        yield "findings", self.findings.table()

    def run(self, assumptions: pd.DataFrame, is_central: bool = False) -> list[Projected]:
        """One scenario, at every level. If controls do not bind it, it takes their corrections of central's rates."""
        if is_central or self.settings.controls_bind == "all":
            paths = self._paths(assumptions)
            controlled, corrections = self._follow_controls(paths)
            levels = self._project(paths, finished=controlled)
            if is_central:
                self._central_corrections = corrections
        else:
            corrections = self._corrections_of_central()
            levels = self._project(self._paths(assumptions, corrections), corrections)
        for projected in levels:
            for year, result in zip(self.settings.years, projected.years, strict=True):
                _record_limits(result, year, self.findings)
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

    def extensions(self, hypotheses: ExtendedHypotheses, paths: Paths) -> list[Extension]:
        """All that sets a level's rates before any control, in order."""
        every = [
            self.given.departures.get(hypotheses.level.depth),
            hypotheses.turnover,
            paths,
            MigrationFactors(hypotheses.migration_factor),
        ]
        return [each for each in every if each is not None]

    def _project(
        self, paths: Sequence[Paths], corrections: Sequence[Corrections] = (), finished: Sequence[Projected] = ()
    ) -> list[Projected]:
        """From the top down, as many levels as there are `paths`. The highest may have `corrections`, or be done."""
        result = list(finished)
        for depth in range(len(result), len(paths)):
            hypotheses, own = self.hypotheses[depth], paths[depth]
            every = [*self.extensions(hypotheses, own), *corrections[depth : depth + 1], ScenarioTargets(own.wanted)]
            result.append(
                Projected(hypotheses, own, project_level(hypotheses, result[-1].years if result else None, every))
            )
        return result

    def _follow_controls(self, paths: Sequence[Paths]) -> tuple[list[Projected], list[Corrections]]:
        """The levels down to the lowest with controls, and the corrections of their rates."""
        controls, base_year, paths = self.controls, self.settings.base_year, paths[: self.controls.depth + 1]
        if controls.partial_depth:
            siblings = self._projected(self._controlled(paths, controls.of_whole_levels()), paths)
            controls = controls.with_siblings(
                lambda measure, depth, year: siblings[depth].by_single_age(measure, year - base_year)
            )
        levels = self._controlled(paths, controls)
        for level, free in zip(levels, self._project(paths), strict=True):
            level.record_missed(self.findings)
            record_implausible_migration(level.years, free.years, self.controls, base_year, self.findings)
        return self._projected(levels, paths), [level.corrections for level in levels]

    def _controlled(self, paths: Sequence[Paths], controls: Controls) -> list[ControlledLevel]:
        levels: list[ControlledLevel] = []
        for hypotheses, own in zip(self.hypotheses, paths, strict=False):
            level = ControlledLevel(
                hypotheses,
                levels[-1].years if levels else None,
                self.extensions(hypotheses, own),
                ScenarioTargets(own.wanted),
                ControlTargets(controls, self.settings.base_year, hypotheses.fixed),
            )
            levels.append(level.solved())
        return levels

    def _projected(self, levels: Sequence[ControlledLevel], paths: Sequence[Paths]) -> list[Projected]:
        return [
            Projected(hypotheses, own, level.corrections.as_corrections(level.years))
            for hypotheses, own, level in zip(self.hypotheses, paths, levels, strict=False)
        ]

    def _corrections_of_central(self) -> list[Corrections]:
        if self._central_corrections is None:
            rows = _of_scenario(self.read("stg_assumptions").to_pandas(), CENTRAL)
            _, self._central_corrections = self._follow_controls(self._paths(rows))
        return self._central_corrections

    def _steer(self) -> None:
        """Solve for the migration factors that reach the combined or known totals. Every scenario then uses them."""
        totals, years = target_totals(self.cohort_forecasts(), weights_of(self.settings)), None
        for hypotheses, own in zip(self.hypotheses, totals, strict=True):
            steering = [hypotheses.turnover, Paths(hypotheses), SteerToTotals(hypotheses.migration_factor, own)]
            years = project_level(hypotheses, years, [each for each in steering if each is not None])

    def _paths(self, rows: pd.DataFrame, corrections: Sequence[Corrections] = ()) -> list[Paths]:
        settings, paths = self.settings, [Paths(each) for each in self.hypotheses]
        has_models = (
            "regression" in (settings.internal_model, settings.emigration_model) or settings.emigration_convergence > 0
        )
        if rows.empty and not has_models:
            return paths
        rows = rows.assign(area_code=rows["area_code"].fillna(self.levels[0].codes[0]))
        locate = {code: Place(level.depth, area) for level in self.levels for area, code in enumerate(level.codes)}
        depth = max([int(has_models), *(locate[code].depth for code in rows["area_code"])])
        baselines = self._project([Paths(each) for each in self.hypotheses[: depth + 1]], corrections)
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
