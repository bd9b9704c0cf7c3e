"""A whole backtest, from an input folder to OUT/backtest.duckdb."""

import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from poboa.backtest import intervals, scoring
from poboa.backtest.launches import Launch
from poboa.backtest.simple import simple_forecasts
from poboa.backtest.truth import Stocks, read_truth
from poboa.errors import PoboaError
from poboa.frames.long_tables import stack
from poboa.geography.levels import Level, read_levels
from poboa.runtime.replay import Project

METHODS = ("official", "refined")
OWN_SETTINGS = ("method", "base_year", "horizon", "scenarios")
WORKERS = 2


def backtest(
    data: Path, out: Path, settings: Mapping[str, Any], launches: Sequence[int], horizon: int, estimates: bool
) -> Path:
    """Write the errors, their summary and the intervals' calibration. No `launches` means the default ones."""
    for name in OWN_SETTINGS:
        if name in settings:
            raise PoboaError(f"A backtest chooses {name} itself. See --launches and --horizon.")
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out, prefix=".backtest-") as scratch:
        project = Project.compile(Path(scratch))
        with project.run(data, settings, ["stg_population", "stg_area_groups"]) as session:
            levels = read_levels(session.table("stg_areas").df(), session.table("stg_area_groups").df())
            truth = read_truth(session.table("stg_population").df(), levels)
        spans = _spans(truth[-1], levels[-1], launches, horizon)
        kinds = ("projection", "estimate")[: 1 + (estimates and len(levels) > 1)]
        jobs = [Launch(kind, method, years) for kind in kinds for years in spans for method in METHODS]
        tables = [
            scoring.errors("projection", method, level, forecast, stocks)
            for years in spans
            for level, stocks in zip(levels, truth, strict=True)
            for method, forecast in simple_forecasts(stocks, years).items()
        ]
        with ProcessPoolExecutor(WORKERS, get_context("spawn"), max_tasks_per_child=1) as pool:
            running = [pool.submit(job.run, project, data, settings, levels) for job in jobs]
            for number, (job, result) in enumerate(zip(jobs, running, strict=True), 1):
                for level, forecast, stocks in zip(levels, result.result(), truth, strict=True):
                    if job.kind == "projection" or level.depth >= min(2, len(levels) - 1):
                        tables.append(scoring.errors(job.kind, job.method, level, forecast, stocks))
                print(f"{number:3}/{len(jobs)} {job.kind}, {job.method}, from {job.years[0]}", file=sys.stderr)
        _write(stack(tables), Path(scratch))
        for name in ("interval_calibration.csv", "backtest.duckdb"):
            os.replace(Path(scratch) / name, out / name)
    return out / "backtest.duckdb"


def _spans(lowest: Stocks, level: Level, launches: Sequence[int], horizon: int) -> list[range]:
    """By default, every third year back from four years before the last stock, five at most."""
    known = np.array(lowest.years)[~np.isnan(lowest.totals).all(axis=1)].tolist()
    if len(known) < 2:
        raise PoboaError(f"A backtest needs stock rows for the level {level.name!r} on at least two Januaries.")
    usual = [year for year in range(known[-1] - 4, known[0] + 2, -3) if year in known][:5]
    for year in launches:
        if not known[0] <= year < known[-1]:
            raise PoboaError(
                f"A launch must be from {known[0]} to {known[-1] - 1}, to have stocks on both sides, not {year}."
            )
    return [range(year, min(year + horizon, known[-1]) + 1) for year in sorted(set(launches) or usual or known[-2:-1])]


def _write(errors: pa.Table, folder: Path) -> None:
    config = {"threads": "1", "storage_compatibility_version": "v1.2.0"}
    with duckdb.connect(folder / "backtest.duckdb", config=config) as session:  # type: ignore[arg-type]
        session.execute("set enable_progress_bar = false")
        session.from_arrow(errors).create("backtest_errors")
        session.sql(scoring.SUMMARY).create("backtest_summary")
        calibration, coverage = intervals.calibrate(session.sql(intervals.LOG_ERRORS).df())
        session.from_df(calibration).create("interval_calibration")
        session.from_df(coverage).create("interval_coverage")
    calibration.to_csv(folder / "interval_calibration.csv", index=False)
