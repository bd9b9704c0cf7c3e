"""Turn a cube's figures into rows of an input table, proving each step against the figures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.inputs.grid import Cells
from poboa.inputs.importing import dating, totals
from poboa.inputs.importing.breakdowns import reduce_breakdowns, total_of
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.label_fields import read_fields, with_ages_as_totals, with_open_ends
from poboa.inputs.importing.locating import locate, with_axes_as_ends
from poboa.inputs.importing.measures import by_control_measure, choose_measures
from poboa.inputs.importing.merging import without_repeats
from poboa.inputs.importing.options import apply_map, apply_where, stated_roles
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.proofs.addition import axes_of, check_sums, check_sums_of_places
from poboa.inputs.importing.proofs.titles import check_title, heads
from poboa.inputs.importing.proofs.totals_of_everyone import check_holds_nationals
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.roles import with_roles
from poboa.inputs.importing.target_folder import TargetFolder
from poboa.inputs.importing.vocabulary import mention
from poboa.inputs.problems import Log, Unreadable, quote


class Unsound(Exception):
    """Some labels could not be read. The log has them all."""


def translate(cube: Cube, folder: TargetFolder, request: Request, report: Report, log: Log) -> pd.DataFrame:
    """Rows with every column of the table. `status` is missing where neither the file nor the user gives it."""
    report.read = f"{len(cube.counts):,} figures in {cube.form}"
    has_several_measures = any(
        len(each.texts) > 1 for each in with_roles(cube, folder.places, request, {}).playing("measure")
    )
    cube, chosen = _as_requested(cube, folder.places, request, report)
    if request.table == "controls" and not request.measure:
        parts = [(replace(request, measure=each), part) for each, part in by_control_measure(cube, report).items()]
    else:
        parts = [(request, cube)]
    frames = []
    for own, part in parts:
        part = choose_measures(part, chosen, own, report)
        check_title(part, own.subject, own.table, has_several_measures, report)
        part = part if own.subject == "population" else with_ages_as_totals(part, report)
        part = _for_everyone(part, chosen, folder.places, own, report)
        frames.append(_proven(_rows(part, folder, own, report, log), folder, own, report))
    return pd.concat(frames, ignore_index=True)


def _as_requested(cube: Cube, places: Places, request: Request, report: Report) -> tuple[Cube, set[str]]:
    """The cube with its roles, after `--where` and `--map`; and the dimensions in which `--where` chose."""
    stated = stated_roles(cube, request)
    cube = with_roles(cube, places, request, stated)
    if request.table == "migration":
        cube = with_axes_as_ends(cube, report)
    cube, chosen = apply_where(cube, request, report)
    if request.renames:
        settled = {dimension.name: dimension.role for dimension in cube.dimensions if dimension.role != "other"}
        cube = with_roles(apply_map(cube, places, request, report), places, request, settled | stated)
    report.roles = [
        f"{dimension.name} as {dimension.role}: {examples(dimension.texts, 3)}"
        for dimension in cube.dimensions
        if dimension.texts
    ]
    return replace(cube, dimensions=[each for each in cube.dimensions if each.role != "remark"]), chosen


def _for_everyone(cube: Cube, chosen: set[str], places: Places, request: Request, report: Report) -> Cube:
    for dimension in cube.playing("nationality"):
        if total := total_of(dimension):
            check_holds_nationals(cube, dimension, total, places, report)
    return reduce_breakdowns(cube, chosen, places, request, report)


def _rows(cube: Cube, folder: TargetFolder, request: Request, report: Report, log: Log) -> pd.DataFrame:
    """A row for each figure of the folder's places, as its labels describe it."""
    errors = len(log.errors)
    located = locate(cube, folder.places, request, report, log)
    is_placed = located.notna().all(axis="columns").to_numpy()
    if len(log.errors) > errors:
        raise Unsound
    if np.isnan(cube.counts[is_placed]).all():
        raise nothing_to_import(report)
    cube, located = cube.take(is_placed), located[is_placed].astype("str").reset_index(drop=True)
    _check_signs(cube, request)
    if request.table == "net_migration":
        _check_is_whole_balance(cube, located, folder.places, report)
    frame = read_fields(_with_period(cube, request, report), request, folder.year_start, report, log).join(located)
    if len(log.errors) > errors:
        raise Unsound
    if frame["date" if request.subject == "population" else "year"].isna().any():
        raise Unreadable("has figures with a blank period. Fill it in, or remove those rows.")
    if request.status:
        frame["status"] = request.status
    if request.table == "population":
        return frame.assign(source=request.source or _source(cube, report))
    return _in_table_periods(frame.assign(measure=request.measure), folder, request, report)


def nothing_to_import(report: Report) -> Unreadable:
    left = f" Left: {'; '.join(report.left)}." if report.left else ""
    return Unreadable(f"has no known figure for the folder's areas.{left}")


def _check_signs(cube: Cube, request: Request) -> None:
    if request.table != "net_migration" and (is_negative := cube.counts < 0).any():
        row = int(is_negative.argmax())
        message = f"figure '{cube.counts[row]:g}' is negative. Import counts, not balances or changes."
        raise Unreadable(message, None if cube.lines is None else int(cube.lines[row]))


def _check_is_whole_balance(cube: Cube, located: pd.DataFrame, places: Places, report: Report) -> None:
    """Net migration is over all of an area's border. Only for a country is that the balance with abroad."""
    wording = heads(cube.measure if mention(cube.measure, "net_migration") else f"{cube.title}. {cube.measure}")
    abroad, inland = mention(wording, "abroad", "outside_region"), mention(wording, "inside_country")
    is_country = set(located["area_code"].unique()) == {places.country_area}
    if bool(abroad) != bool(inland) and not (abroad and is_country):
        report.doubt("everyone", f"holds only a part of net migration, by the word {quote(abroad or inland)}.")


def _with_period(cube: Cube, request: Request, report: Report) -> Cube:
    if not any(dimension.texts for dimension in cube.playing("period")):
        period = Cells([dating.period_of_file(cube, request, report)], np.zeros(len(cube.counts), dtype=np.int32))
        return replace(cube, dimensions=[*cube.dimensions, Dimension("period", period, role="period")])
    if request.date and not dating.is_day_of_year(request.date):
        raise Unreadable("has its own periods. Leave out --date; --where chooses among them, and --map changes one.")
    return cube


def _in_table_periods(frame: pd.DataFrame, folder: TargetFolder, request: Request, report: Report) -> pd.DataFrame:
    if request.subject == "population":
        return dating.as_projection_years(frame, folder.year_start, report)
    frame = dating.on_folder_calendar(frame, folder.year_start)
    return dating.without_finer_periods(frame, list(folder.table.key), report)


def _source(cube: Cube, report: Report) -> str:
    named = [source for source in ("register", "census") if mention(f"{cube.title} {cube.file}", source)]
    source, why = (named[0], "by the file's title or name") if len(named) == 1 else ("estimate", "the default")
    report.note(f"source is {source}, {why}; --source says otherwise")
    return source


def _proven(frame: pd.DataFrame, folder: TargetFolder, request: Request, report: Report) -> pd.DataFrame:
    """The rows to write, once their sums hold."""
    table, key = folder.table, list(folder.table.key)
    if frame.empty:
        raise nothing_to_import(report)
    frame = with_open_ends(frame[table.names], key)
    frame = _distinct(frame, folder, report)
    check_sums(frame, key, request.subject, report)
    if table.name == "migration":
        frame = totals.without_empty_diagonal(frame, report)
    else:
        check_sums_of_places(frame, key, folder.places, request.subject, report)
    frame, has_unstated = totals.without_not_stated(frame, key, report)
    if request.subject != "population":
        frame = totals.with_unknown_rest(frame, key, request.subject, report)
    if frame["count"].isna().all():
        raise nothing_to_import(report)
    return totals.drop_totals(frame, key, has_unstated, folder.places, report)


def _distinct(frame: pd.DataFrame, folder: TargetFolder, report: Report) -> pd.DataFrame:
    """Several labels of what is not stated are added together. Any other figure may only be repeated."""
    key = list(folder.table.key)
    is_unstated = np.zeros(len(frame), dtype=bool)
    for axis in axes_of(frame):
        is_unstated |= axis.is_not_stated(frame).to_numpy()
    if is_unstated.any():
        sums = frame[is_unstated].groupby(key, dropna=False)["count"].transform("sum")
        frame = frame.assign(count=frame["count"].mask(is_unstated, sums))
    distinct = without_repeats(frame, folder.table)
    report.leave(len(frame) - len(distinct), "given twice")
    return distinct
