"""Read a column of dates, deciding from all of it whether the day or the month comes first."""

import re
from collections.abc import Sequence
from datetime import date

from poboa.inputs import limits
from poboa.inputs.numbers import Fault, Reading, read_wholes
from poboa.inputs.words import MONTHS, fold, is_blank

_MIDNIGHT = re.compile(r"[T ](0?0:00(:00(\.0+)?)?|12:00(:00)? AM) ?(Z|UTC|[-+]\d\d(:?\d\d)?)?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_DAY_THEN_NAME = re.compile(r"(?P<day>\d\d?)(?:o|st|nd|rd|th)?_?(?:de_)?(?P<month>[a-z]+)_?(?:del?_)?(?P<year>\d{4})")
_NAME_THEN_DAY = re.compile(r"(?P<month>[a-z]+)_(?P<day>\d\d?)(?:st|nd|rd|th)?_(?P<year>\d{4})")
_SPLIT_YEAR = re.compile(r"(\d{4}) ?[-/\u2013] ?(\d\d|\d{4})")


def read_years(texts: Sequence[str]) -> Reading:
    """`2015/16`, `2015-16` and `2015-2016` are the year that begins in 2015."""

    def read(text: str) -> int | Fault | None:
        match = _SPLIT_YEAR.fullmatch(text)
        if match is None:
            return read_wholes([text]).values[0]
        if str(int(match[1]) + 1).endswith(match[2]):
            return int(match[1])
        return Fault("is not one year. Write the year in which it begins, or two that follow, such as 2015/16.")

    return Reading([read(text) for text in texts])


def read_dates(texts: Sequence[str]) -> Reading:
    texts = [_MIDNIGHT.sub("", text) for text in texts]
    pairs = [(int(match[1]), int(match[2])) for text in texts if (match := _YEAR_LAST.fullmatch(text))]
    day_first = _day_comes_first(pairs)
    note = None
    if day_first is not None and any(first != second for first, second in pairs):
        note = f"dates were read as {'day/month' if day_first else 'month/day'}/year."
    return Reading([None if is_blank(text) else _read_date(text, day_first) for text in texts], note)


def _day_comes_first(pairs: list[tuple[int, int]]) -> bool | None:
    """A number over 12 is a day. Failing that, stocks are counted on the first of a month: 01/07 is 1 July."""
    if any(first > 12 for first, _ in pairs):
        return None if any(first <= 12 < second for first, second in pairs) else True
    if any(second > 12 for _, second in pairs):
        return False
    return True if all(first in (1, second) for first, second in pairs) else None


def _read_date(text: str, day_first: bool | None) -> date | Fault:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := _YEAR_LAST.fullmatch(text):
        first, second, year = map(int, match.groups())
        if day_first is None and first != second:
            return Fault("may have the day or the month first, and the column does not tell. Write it as YYYY-MM-DD.")
        day, month = (first, second) if day_first else (second, first)
    elif (match := _DAY_THEN_NAME.fullmatch(fold(text)) or _NAME_THEN_DAY.fullmatch(fold(text))) and (
        match["month"] in MONTHS
    ):
        year, month, day = int(match["year"]), MONTHS[match["month"]], int(match["day"])
    elif re.fullmatch(r"\d{4}", text):
        return Fault(f"is a year, not a date. For 1 January, write {text}-01-01.")
    else:
        return Fault("is not a date with a four-digit year. Write it as YYYY-MM-DD.")
    if not limits.FIRST_YEAR <= year <= limits.LAST_YEAR:
        return Fault(f"is outside the limits of {limits.FIRST_YEAR} to {limits.LAST_YEAR}. Check the year.")
    try:
        return date(year, month, day)
    except ValueError:
        return Fault("is not a day of the calendar. Write it as YYYY-MM-DD.")
