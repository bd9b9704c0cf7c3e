"""Give each figure its date, or its year and the part of it, on the folder's calendar."""

import re
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from poboa.inputs.dates import read_dates, read_years
from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.file_report import Report
from poboa.inputs.importing.labels import Fields
from poboa.inputs.importing.proofs.titles import heads
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.vocabulary import fold, mention
from poboa.inputs.numbers import Fault
from poboa.inputs.problems import Unreadable, quote
from poboa.inputs.year_start import JANUARY, YearStart

_MONTHS_IN = {"month": 1, "quarter": 3, "semester": 6}
_SPLIT_YEAR = re.compile(r"\d{4} ?[-/\u2013] ?(\d\d|\d{4})")
_DAY_OF_YEAR = re.compile(r"\d\d-\d\d")


def is_day_of_year(text: str | None) -> bool:
    """`--date 12-31` gives the day of a population that is labelled by years."""
    try:
        return bool(text and _DAY_OF_YEAR.fullmatch(text) and YearStart.parse(text))
    except ValueError:
        return False


def year_in_name(file: str) -> str | None:
    """A year that follows a word in the file's name: `ine_2002` is a table's number."""
    name = fold(Path(file).name.partition(".")[0])
    years = set(re.findall(r"[a-z]{4}(?<!tabla)(?<!taboa)(?<!table)_?((?:19|20)\d\d)(?=$|_[a-z])", name))
    return years.pop() if len(years) == 1 else None


def period_of_file(cube: Cube, request: Request, report: Report) -> str:
    """For a table with no periods: from --date, the title, or the file's name."""
    if request.date and not is_day_of_year(request.date):
        return request.date
    dates = r"\b(?:\d\d? (?:de )?[^\W\d]+ (?:de +)?|\d\d?[-/]\d\d?[-/])?(?:19|20)\d\d\b"
    in_title = {found if labels.read_period(found) else found[-4:] for found in re.findall(dates, cube.title)}
    for where, found in (("title", in_title), ("name", {year_in_name(cube.file)} - {None})):
        if len(found) == 1:
            period = str(found.pop())
            report.note(f"the file has no period: {quote(period)} is from its {where}; --date says otherwise")
            return period
    raise Unreadable("does not say when its figures are of. Give the year, or a population's date, with --date.")


def read_periods(
    dimension: Dimension, cube: Cube, request: Request, year_start: YearStart, report: Report
) -> list[Fields | Fault]:
    """What each label says. Events keep the calendar's years and months until `on_folder_calendar`."""
    texts = dimension.labels.texts
    are_split = year_start != JANUARY and request.subject != "population" and all(map(_is_split_year, dimension.texts))
    days = dict(zip(texts, read_dates(texts).values, strict=True))
    periods = [_read_period(text, dimension, days[text], are_split) for text in texts]
    if request.subject == "population":
        stocks = StockDates(cube, request, year_start, report)
        return [stocks.date_of(period) if period and isinstance(period, dict) else period for period in periods]
    if (
        year_start != JANUARY
        and not are_split
        and any(period == {"year": period.get("year")} for period in periods if isinstance(period, dict))
    ):
        report.note(f"each year was taken to begin on {year_start}, as the folder's do")
    is_day = Fault("is a day, but events are counted by year, semester, quarter or month.")
    return [is_day if isinstance(period, dict) and "date" in period else period for period in periods]


def _is_split_year(text: str) -> bool:
    return bool(_SPLIT_YEAR.fullmatch(text)) and isinstance(read_years([text]).values[0], int)


def _read_period(text: str, dimension: Dimension, day: object, are_split: bool) -> Fields | Fault:
    if not text:
        return {}
    if are_split:
        return {"year": int(text[:4])}
    if isinstance(day, date):
        return {"year": day.year, "date": day}
    if period := dimension.read(text, labels.read_period) or labels.read_period(dimension.codes.get(text, "")):
        return period
    if _is_split_year(text):
        return Fault("spans two calendar years. If it is twelve months, set year_start in the folder's dataset.yml.")
    return Fault("is not a known label of period. Rename it with --map 'LABEL=NEW', or drop it with 'LABEL='.")


class StockDates:
    """The day on which a population was counted, where its label gives only a year or a part of one."""

    def __init__(self, cube: Cube, request: Request, year_start: YearStart, report: Report) -> None:
        self._wordings = [cube.reference_day, cube.measure, heads(cube.title), cube.title]
        self._wordings += [name for dimension in cube.playing("period") for name in dimension.names]
        self._given = YearStart.parse(request.date) if is_day_of_year(request.date) else None
        self._year_start, self._report = year_start, report

    def date_of(self, period: Fields) -> Fields | Fault:
        status = {"status": period["status"]} if "status" in period else {}
        if "date" in period:
            return status | {"date": period["date"]}
        parts = [part for part in _MONTHS_IN if part in period]
        day = self._day_in_part(period, parts[0]) if parts else self._day_in_year(period["year"])
        if day is None:
            return Fault("is not a day. Say when the people were counted with --map 'LABEL=YYYY-MM-DD'.")
        return status | {"date": day}

    def _day_in_year(self, year: int) -> date | None:
        stated = next(filter(None, map(labels.read_day, self._wordings)), None)
        if self._given:
            (month, day), why = (self._given.month, self._given.day), "as --date says"
        elif stated:
            (month, day), why = stated, "as the file says"
        else:
            (month, day), why = (self._year_start.month, self._year_start.day), "for the file names no day"
        try:
            dated = date(year, month, day)
        except ValueError:
            return None
        self._report.note(f"a year alone was taken as its {dated.day} {dated:%B}, {why}; --date MM-DD says otherwise")
        return dated

    def _day_in_part(self, period: Fields, part: str) -> date | None:
        wording = " ".join(self._wordings)
        starts, ends = mention(wording, "period_start"), mention(wording, "period_end")
        if bool(starts) == bool(ends):
            return None
        self._report.note(f"each {part} was taken as its {'first' if starts else 'last'} day, as the file says")
        years, months = divmod((period[part] - bool(starts)) * _MONTHS_IN[part], 12)
        return date(period["year"] + years, months + 1, 1) - timedelta(days=bool(ends))


def on_folder_calendar(frame: pd.DataFrame, year_start: YearStart) -> pd.DataFrame:
    """A month, a quarter or a semester belongs to the year that began before it. Months keep their numbers."""
    if year_start == JANUARY:
        return frame
    for part, months in _MONTHS_IN.items():
        if frame[part].isna().all():
            continue
        if year_start.day != 1 or (year_start.month - 1) % months:
            raise Unreadable(f"has {part}s, which do not divide the folder's years: those begin on {year_start}.")
        shift = (year_start.month - 1) // months
        frame = frame.assign(year=frame["year"] - frame[part].between(1, shift).fillna(False).astype(int))
        if part != "month":
            frame[part] = (frame[part] - shift - 1) % (12 // months) + 1
    return frame


def as_projection_years(frame: pd.DataFrame, year_start: YearStart, report: Report) -> pd.DataFrame:
    """Controls have the population on the first day of each year, for which its eve may stand."""
    days = year_start.model_dates(frame["date"])
    opens_a_year = days.dt.day_of_year == 1
    report.leave(int((~opens_a_year).sum()), f"dated on another day than {year_start}, which controls do not take")
    return frame.assign(year=days.dt.year.astype("Int64"))[opens_a_year]


def without_finer_periods(frame: pd.DataFrame, key: list[str], report: Report) -> pd.DataFrame:
    """Add up the parts of a year that the table has no column for: quarters always, and for some tables all."""
    steps = [("quarter", 2)] + ([] if "month" in key else [("month", 12), ("semester", 2)])
    key = list(dict.fromkeys([*key, "quarter", "semester", "month"]))
    for part, needed in steps:
        if (is_part := frame[part].notna()).any():
            sums = _added_up(frame[is_part], part, needed, key, report)
            frame = pd.concat([frame[~is_part], sums], ignore_index=True)
            frame = frame[~(frame.duplicated(key) & (frame.index >= len(frame) - len(sums)))]
    return frame


def _added_up(parts: pd.DataFrame, part: str, needed: int, key: list[str], report: Report) -> pd.DataFrame:
    wholes = parts.assign(semester=(parts["quarter"] + 1) // 2) if part == "quarter" else parts.copy()
    wholes[part] = pd.array([None] * len(parts), dtype="Int64")
    groups = wholes.assign(part=parts[part]).groupby(key, dropna=False)
    is_whole = (groups["part"].transform("nunique") == needed) & (groups["part"].transform("size") == needed)
    wholes["count"] = groups["count"].transform("sum", skipna=False)
    wholes["status"] = groups["status"].transform("max")
    report.note(f"{part}s were added up into {'semesters' if part == 'quarter' else 'years'}")
    report.leave(int((~is_whole).sum()), f"in {part}s that do not make up a whole period")
    sums = wholes[is_whole].drop_duplicates(key)
    report.leave(int(is_whole.sum()) - len(sums), f"added into sums of {part}s")
    return sums
