"""Backtest six countries, each with the weights and the intervals that the other five give."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, fields
from multiprocessing import get_context
from pathlib import Path

import duckdb
import pandas as pd

from accuracy import tables
from accuracy.countries import COUNTRIES, Country
from accuracy.weights import Trial, fit_weights, mape
from poboa.evaluation.backtest import intervals
from poboa.evaluation.backtest.launches import launch_spans
from poboa.evaluation.backtest.outcomes import MODELS, Truth
from poboa.evaluation.backtest.run import WORKERS, Plan, backtest
from poboa.extensions.refined.combination import Weights, target_totals
from poboa.runtime.replay import Project
from poboa.settings import Settings

HORIZON = 10
SHIPPED = Weights(*(Settings.model_fields[each.name].default for each in fields(Weights)))


def run_trials(root: Path, out: Path, pool: ProcessPoolExecutor) -> list[Trial]:
    project, running = Project.compile(out / "compiled"), []
    for country in COUNTRIES:
        with project.run(country.data(root), {}, MODELS) as session:
            truth = Truth.read(session)
        spans = launch_spans(truth, list(country.launches), HORIZON)
        running += [pool.submit(Trial.run, project, root, country, years, truth) for years in spans]
    trials = []
    for each in running:
        trials.append(each.result())
        print(f"{len(trials):3}/{len(running)} {trials[-1].country.name}, from {trials[-1].years[0]}", file=sys.stderr)
    return trials


def weights_without_each(trials: list[Trial], pool: ProcessPoolExecutor) -> dict[Country, Weights]:
    samples = [[trial for trial in trials if trial.country != country] for country in COUNTRIES]
    *left_out, of_all = pool.map(fit_weights, [*samples, trials])
    rows = [*zip((f"without {each.name}" for each in COUNTRIES), left_out, strict=True), ("all six", of_all)]
    tables.show(
        "Weights", pd.DataFrame([{"fitted": name, **asdict(each)} for name, each in [*rows, ("shipped", SHIPPED)]])
    )
    return dict(zip(COUNTRIES, left_out, strict=True))


def in_sample(trials: list[Trial]) -> pd.DataFrame:
    rows = [
        (
            trial.country.name,
            trial.truth.levels[depth].name,
            trial.years[0],
            horizon,
            mape(totals[depth][horizon], actual),
        )
        for trial in trials
        for totals in [target_totals(trial.forecasts, SHIPPED)]
        for depth, horizon, actual, _ in trial.cases()
    ]
    return pd.DataFrame(rows, columns=["country", "level", "launch_year", "horizon", "shipped"])


def read_results(out: Path, query: str, lowest_only: bool) -> pd.DataFrame:
    parts = []
    for country in COUNTRIES:
        with duckdb.connect(out / country.folder / "backtest.duckdb", read_only=True) as result:
            levels = result.sql("select level from backtest_areas group by level order by max(depth)").df()["level"]
            table = result.sql(query).df().assign(country=country.name)
            parts.append(table[table["level"].isin(levels[-country.scored_levels :]) | (not lowest_only)])
    return pd.concat(parts, ignore_index=True)


def evenly_sampled(errors: pd.DataFrame) -> pd.DataFrame:
    """For fitting: as many errors of each country, for each method and age group."""
    each = errors.groupby(["method", "age_group", "country"])
    return each.sample(intervals.MOST_ERRORS // len(COUNTRIES), replace=True, random_state=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds spain and world")
    parser.add_argument("--out", type=Path, default=Path("output/accuracy"))
    args = parser.parse_args()
    root, out = args.data.resolve(), args.out.resolve()
    if absent := [country.folder for country in COUNTRIES if not country.data(root).is_dir()]:
        parser.error(f"{root} lacks {', '.join(absent)}")
    with ProcessPoolExecutor(WORKERS, get_context("spawn")) as pool:
        trials = run_trials(root, out, pool)
        weights = weights_without_each(trials, pool)
    for country in COUNTRIES:
        plan = Plan(list(country.launches), HORIZON, estimates=False)
        backtest(country.data(root), out / country.folder, asdict(weights[country]), plan)
    with duckdb.connect() as session:
        session.register("summary", read_results(out, "from backtest_summary", lowest_only=True))
        tables.show_errors(session, in_sample(trials))
    errors = read_results(out, intervals.LOG_ERRORS, lowest_only=False)
    sample = evenly_sampled(errors)
    tables.show_coverage(intervals.left_out_widths(errors, "country", sample))
    intervals.calibration(sample).to_csv(out / "shipped_calibration.csv", index=False)
    print(f"\nThe intervals' calibration on all six is in {out / 'shipped_calibration.csv'}")


if __name__ == "__main__":
    main()
