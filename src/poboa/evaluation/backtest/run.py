"""A whole backtest, from an input folder to OUT/backtest.duckdb and its page."""

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import duckdb
from threadpoolctl import threadpool_limits

from poboa.errors import PoboaError
from poboa.evaluation.backtest import intervals, scoring
from poboa.evaluation.backtest.launches import Forecast, Launch, launch_spans
from poboa.evaluation.backtest.outcomes import MODELS, Truth
from poboa.evaluation.backtest.simple import simple_forecasts
from poboa.evaluation.backtest.unscored import unscored
from poboa.inputs import read_description
from poboa.numerics.long_tables import stack
from poboa.outputs.report.backtest_page import backtest_page, read_areas
from poboa.outputs.report.boundaries import choose_boundaries
from poboa.runtime.progress import Progress
from poboa.runtime.replay import Project
from poboa.settings import Settings

METHODS = ("official", "refined")
OWN_SETTINGS = ("method", "base_year", "horizon", "scenarios")
WORKERS = 2


@dataclass
class Plan:
    """The options of `poboa backtest`."""

    launches: list[int] = field(default_factory=list)  # none means the default ones
    horizon: int = 10
    estimates: bool = True
    refinements: bool = False
    boundaries: Path | None = None


def backtest(data: Path, out: Path, settings: Mapping[str, Any], plan: Plan) -> Path:
    """Write the errors, their summary, the intervals' calibration and the page. Nothing is replaced until all are."""
    for name in OWN_SETTINGS:
        if name in settings:
            raise PoboaError(f"A backtest chooses {name} itself. See --launches and --horizon.")
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".backtest-") as folder, Progress("starting dbt") as progress:
        scratch = Path(folder)
        project = Project.compile(scratch)
        progress.step("estimating the past, to compare the launches with")
        with project.run(data, settings, [*MODELS, "methods"]) as session:
            truth = Truth.read(session)
            areas = session.sql("select area_code, name, level, depth, parent_code from stg_areas").to_arrow_table()
            refinements = [name for (name,) in session.sql("select parameter from methods").fetchall()]
        spans = launch_spans(truth, plan.launches, plan.horizon)
        launches = _launches(spans, plan.estimates and len(truth.levels) > 1, refinements * plan.refinements)
        with _connect(scratch / "backtest.duckdb") as result:
            result.from_arrow(areas).create("backtest_areas")
            boundaries = choose_boundaries(read_areas(result), plan.boundaries)
            result.from_df(unscored(truth, spans)).create("backtest_unscored")
            _write_errors(result, truth, spans, _run_all(launches, project, data, settings, truth, progress))
            progress.step("calibrating the intervals")
            intervals.write_calibration(result, scratch / "interval_calibration.csv")
            page = backtest_page(result, read_description(data), boundaries)
        (scratch / "backtest.html").write_text(page, encoding="utf-8")
        for name in ("interval_calibration.csv", "backtest.html", "backtest.duckdb"):
            os.replace(scratch / name, out / name)
    return out / "backtest.duckdb"


def _launches(spans: Sequence[range], estimates: bool, refinements: Sequence[str]) -> list[Launch]:
    """Each method from each year, and then `refined` without each of the `refinements` in turn."""
    kinds = ("projection", "estimate") if estimates else ("projection",)
    turned_off = [{name: Settings.model_fields[name].default} for name in refinements]
    return [
        *(Launch(kind, method, years) for kind in kinds for years in spans for method in METHODS),
        *(Launch("projection", "refined", years, without) for without in turned_off for years in spans),
    ]


def _run_all(
    launches: Sequence[Launch],
    project: Project,
    data: Path,
    settings: Mapping[str, Any],
    truth: Truth,
    progress: Progress,
) -> Iterator[tuple[Launch, Forecast]]:
    with ProcessPoolExecutor(WORKERS, get_context("spawn"), threadpool_limits, (1,)) as pool:
        running = [pool.submit(launch.run, project, data, settings, truth) for launch in launches]
        try:
            for number, (launch, result) in enumerate(zip(launches, running, strict=True), 1):
                step = f"{number:3}/{len(launches)} {launch.kind}, {launch.name}, from {launch.years[0]}"
                progress.step(step)
                yield launch, result.result()
                progress.tell(f"{step}: done")
        finally:
            pool.shutdown(cancel_futures=True)


def _write_errors(
    result: duckdb.DuckDBPyConnection,
    truth: Truth,
    spans: Sequence[range],
    forecasts: Iterator[tuple[Launch, Forecast]],
) -> None:
    errors = [
        scoring.errors("projection", method, level, forecast, stocks)
        for years in spans
        for level, stocks in zip(truth.levels, truth.stocks, strict=True)
        for method, forecast in simple_forecasts(stocks, years).items()
    ]
    details, volatility = [], []
    for launch, forecast in forecasts:
        for level, own, stocks in zip(truth.levels, forecast.stocks, truth.stocks, strict=True):
            if launch.kind == "projection" or level.depth >= min(2, len(truth.levels) - 1):
                errors.append(scoring.errors(launch.kind, launch.name, level, own, stocks))
            if launch.kind == "projection" and not launch.without:
                details.append(scoring.detailed_errors(launch.name, level, own, stocks))
        if forecast.volatility and not launch.without:
            labels = f"'{launch.name}' as method, {launch.years[0]} as launch_year, *"
            volatility.append(result.from_arrow(forecast.volatility).select(labels).to_arrow_table())
    for name, tables in (("errors", errors), ("detailed_errors", details), ("volatility", volatility)):
        result.from_arrow(stack(tables)).create(f"backtest_{name}")
    result.sql(scoring.SUMMARY).create("backtest_summary")


def _connect(file: Path) -> duckdb.DuckDBPyConnection:
    session = duckdb.connect(file, config={"threads": "1", "storage_compatibility_version": "v1.2.0"})
    return session.execute("set enable_progress_bar = false")
