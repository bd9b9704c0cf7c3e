"""The day on which a data set's years begin."""

import re
from dataclasses import dataclass
from datetime import date

import pandas as pd

ONE_DAY = pd.Timedelta(days=1)
COMMON_YEAR = 2001  # any year without a 29 February


@dataclass(frozen=True)
class YearStart:
    month: int = 1
    day: int = 1

    @classmethod
    def parse(cls, text: object) -> "YearStart":
        """From `MM-DD`. Raises ValueError for anything else."""
        match = re.fullmatch(r"(\d\d?)-(\d\d?)", str(text).strip())
        try:
            day = date(COMMON_YEAR, int(match[1]), int(match[2])) if match else None
        except ValueError:
            day = None
        if day is None:
            raise ValueError("it must be a month and a day that every year has, such as 07-01 for 1 July")
        return cls(day.month, day.day)

    def __str__(self) -> str:
        return f"{self.month:02}-{self.day:02}"

    def model_dates(self, dates: "pd.Series[pd.Timestamp]") -> "pd.Series[pd.Timestamp]":
        """Dates as they would be if years began on 1 January. The eve of a reference date becomes that date."""
        index, days = pd.factorize(dates, use_na_sentinel=False)
        moved = [day if pd.isna(day) else self._model_date(day) for day in days]
        return pd.Series(pd.DatetimeIndex(moved).take(index), dates.index, dtype=dates.dtype)

    def model_months(self, months: "pd.Series[int]") -> "pd.Series[int]":
        """Months of the calendar, numbered from the one in which the year begins."""
        return (months - self.month) % 12 + 1

    def _model_date(self, day: pd.Timestamp) -> pd.Timestamp:
        year = day.year - ((day.month, day.day) < (self.month, self.day))
        start = pd.Timestamp(year, self.month, self.day)
        for months in (0, 6, 12):
            if start + pd.DateOffset(months=months) in (day, day + ONE_DAY):
                return pd.Timestamp(year, 1, 1) + pd.DateOffset(months=months)
        moved = day - pd.Timedelta(days=self.day - 1) - pd.DateOffset(months=self.month - 1)
        return max(moved, pd.Timestamp(year, 1, 2))


JANUARY = YearStart()


def suggested_year_start(dates: "pd.Series[pd.Timestamp]", current: YearStart) -> YearStart | None:
    """The day on which most stocks are dated, if they come on it year after year and none opens a year as it is."""
    days = pd.Series(dates.dropna().unique())
    if len(days) < 2 or (current.model_dates(days).dt.day_of_year == 1).any():
        return None
    days = days.mask(days.dt.is_month_end, days + ONE_DAY)
    usual = days.dt.strftime("%m-%d").value_counts()
    return YearStart.parse(usual.index[0]) if usual.iloc[0] >= max(2, len(days) / 2) else None
