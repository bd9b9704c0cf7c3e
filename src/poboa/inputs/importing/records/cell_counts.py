"""Add up counted records into rows by month, sex and age, with a total wherever some of those are not stated."""

from dataclasses import dataclass

import duckdb
import pandas as pd

PARTS = {"month": 12, "semester": 2}


@dataclass(frozen=True)
class Detail:
    """What one year's rows are divided by. `part` is `month` or `semester`."""

    year: int
    part: str
    is_whole_year: bool
    open_age: int | None
    has_birth_years: bool
    has_nationalities: bool

    @property
    def is_stated(self) -> str:
        """In SQL. The open age group has no year of birth."""
        tests = ["age is not null"] + ["nationality is not null"] * self.has_nationalities
        tests += [f"(coalesce(birth_year, 0) > 0 or {self._is_open})"] * self.has_birth_years
        return " and ".join(tests)

    @property
    def _is_open(self) -> str:
        return "false" if self.open_age is None else f"age >= {self.open_age}"

    @property
    def columns(self) -> str:
        return f"""
            part as {self.part},
            sex,
            case when {self._is_open} then {self.open_age or 0} else age end as age_from,
            case when not {self._is_open} then age end as age_to,
            case when not {self._is_open} then birth_year end as birth_year,
            nationality
        """


def event_rows(database: duckdb.DuckDBPyConnection, events: str, subject: str, detail: Detail) -> pd.DataFrame:
    """`events` is a query of counted records that has the columns in `subject`."""
    part_of_totals = "" if detail.is_whole_year else f"part as {detail.part},"
    rows = database.execute(
        f"""
        with events as ({events})
        select {subject}, {detail.columns}, sum(count)::double as count
        from events
        where {detail.is_stated}
        group by all
        union all by name
        select {subject}, {part_of_totals} sex, sum(count)::double as count
        from events
        semi join (from events where not ({detail.is_stated})) using ({subject})
        group by all
        """
    ).df()
    return pd.concat([rows, *_telling_zeros(rows, detail)], ignore_index=True) if detail.is_whole_year else rows


def _telling_zeros(rows: pd.DataFrame, detail: Detail) -> list[pd.DataFrame]:
    """Rare events may miss January, or one nationality. A cell with a zero then shows that the rows are all there."""
    cells = rows[rows["age_from"].notna()]
    ends: dict[str, tuple[int | str, ...]] = {detail.part: (1, PARTS[detail.part]), "sex": ("M", "F")}
    ends |= {"nationality": ("national", "foreign")} if detail.has_nationalities else {}
    missing = [
        (name, value) for name, values in ends.items() for value in values if not cells[name].isin([value]).any()
    ]
    if not missing:
        return []
    first = cells.sort_values(list(cells.columns)).iloc[:1]
    return [first.assign(**{name: value, "count": 0.0}).astype(rows.dtypes) for name, value in missing]


def stock_rows(database: duckdb.DuckDBPyConnection, people: str, areas: set[str], open_age: int) -> pd.DataFrame:
    """Every sex and age of each area, since a population may have no gap."""
    return database.execute(
        f"""
        with people as ({people}),
        cells as (
            select area_code, sex, least(age, {open_age}) as age_from, sum(count) as count
            from people
            where age is not null
            group by all
        )
        select
            area_code, sex, age_from, nullif(age_from, {open_age}) as age_to, coalesce(count, 0)::double as count
        from (select unnest(?::varchar[]) as area_code)
        cross join (values ('M'), ('F')) as sexes (sex)
        cross join range({open_age + 1}) as ages (age_from)
        left join cells using (area_code, sex, age_from)
        union all by name
        select area_code, sex, sum(count)::double as count
        from people
        semi join (from people where age is null) using (area_code)
        group by all
        """,
        [sorted(areas)],
    ).df()
