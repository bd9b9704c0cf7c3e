"""The input contract: each table's columns, what they may hold, and what identifies a row."""

from dataclasses import dataclass, replace
from typing import Literal

from poboa.inputs import limits

RESERVED_ENDS = ("abroad", "rest_of_country", "rest_of_region", "anywhere")
FLOW_MEASURES = ("immigration", "emigration")
INTERNAL_MEASURES = ("internal_in", "internal_out")
SHARE_MEASURES = ("immigration_male_share", "emigration_male_share")

Holds = Literal["text", "code", "choice", "sex", "whole", "count", "decimal", "date"]


@dataclass(frozen=True)
class Column:
    """`required`: the header must name it. `filled`: no cell may be blank. `default` stands for a blank."""

    name: str
    holds: Holds
    required: bool = True
    filled: bool = True
    choices: tuple[str, ...] = ()
    default: str | None = None
    bounds: tuple[float, float] = (0, limits.COUNT)


@dataclass(frozen=True)
class Table:
    """`key` names the columns in which two rows may not both agree."""

    name: str
    columns: tuple[Column, ...]
    key: tuple[str, ...]
    required: bool = False

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def _optional(column: Column) -> Column:
    return replace(column, required=False, filled=False)


def _blankable(column: Column) -> Column:
    return replace(column, filled=False)


def _choice(name: str, *choices: str) -> Column:
    return Column(name, "choice", choices=choices)


def _defaulted(name: str, default: str, *others: str) -> Column:
    return replace(_optional(_choice(name, default, *others)), default=default)


def _figures(name: str, *columns: Column, required: bool = False) -> Table:
    """A table of figures, in which all that says what a figure is about is the key."""
    not_key = {"status", "count", "rate", "ax", "value", "kind", "link"}
    return Table(name, columns, tuple(column.name for column in columns if column.name not in not_key), required)


_AREA = Column("area_code", "code")
_NAME = Column("name", "text")
_YEAR = Column("year", "whole", bounds=(limits.FIRST_YEAR, limits.LAST_YEAR))
_PERIOD = (
    _YEAR,
    _optional(Column("semester", "whole", bounds=(1, 2))),
    _optional(Column("month", "whole", bounds=(1, 12))),
)
_SEX = Column("sex", "sex")
_AGES = (Column("age_from", "whole", bounds=(0, limits.AGE)), Column("age_to", "whole", bounds=(0, limits.AGE)))
_SEX_AND_AGES = tuple(_optional(column) for column in (_SEX, *_AGES))
_BIRTH_YEAR = _optional(Column("birth_year", "whole", bounds=(limits.FIRST_YEAR - limits.AGE, limits.LAST_YEAR)))
_NATIONALITY = _optional(_choice("nationality", "national", "foreign"))
_STATUS = _defaulted("status", "definitive", "provisional")
_COUNT = _blankable(Column("count", "count"))

_TABLES = (
    Table(
        "areas",
        (_AREA, _NAME, Column("level", "text"), _blankable(Column("parent_code", "code"))),
        ("area_code",),
        required=True,
    ),
    Table(
        "area_groups",
        (Column("group_code", "code"), _NAME, Column("kind", "text"), _AREA),
        ("group_code", "area_code"),
    ),
    Table(
        "area_changes",
        (Column("old_code", "code"), Column("new_code", "code"), Column("date", "date")),
        ("old_code", "new_code", "date"),
    ),
    _figures(
        "population",
        _AREA,
        Column("date", "date"),
        *_SEX_AND_AGES,
        _BIRTH_YEAR,
        _defaulted("source", "estimate", "census", "register"),
        _STATUS,
        _COUNT,
        required=True,
    ),
    _figures("births", _AREA, *_PERIOD, *_SEX_AND_AGES, _STATUS, _COUNT),
    _figures("deaths", _AREA, *_PERIOD, *_SEX_AND_AGES, _BIRTH_YEAR, _STATUS, _COUNT),
    _figures(
        "migration",
        Column("origin", "code"),
        Column("destination", "code"),
        *_PERIOD,
        *_SEX_AND_AGES,
        _BIRTH_YEAR,
        _NATIONALITY,
        _STATUS,
        _COUNT,
    ),
    _figures(
        "net_migration", _AREA, _YEAR, *_SEX_AND_AGES, _STATUS, replace(_COUNT, bounds=(-limits.COUNT, limits.COUNT))
    ),
    _figures("fixed_population", _AREA, Column("date", "date"), *_SEX_AND_AGES, Column("count", "count")),
    _figures(
        "schedules",
        _choice("schedule", "mortality", "fertility", "migration", "emigration"),
        _optional(_AREA),
        _YEAR,
        *(_blankable(column) for column in (_SEX, *_AGES)),
        Column("rate", "decimal"),
        _optional(Column("ax", "decimal", bounds=(0, limits.AGE))),
    ),
    _figures(
        "controls",
        _choice("measure", "population", "births", "deaths", *FLOW_MEASURES, *INTERNAL_MEASURES),
        _AREA,
        _YEAR,
        *_SEX_AND_AGES,
        _COUNT,
    ),
    _figures(
        "assumptions",
        _optional(Column("scenario", "text")),
        _choice(
            "measure", "total_fertility_rate", "life_expectancy", *FLOW_MEASURES, "internal_migration", *SHARE_MEASURES
        ),
        _optional(_AREA),
        _YEAR,
        _optional(_SEX),
        _NATIONALITY,
        _defaulted("kind", "level", "ratio", "difference"),
        _defaulted("link", "linear", "step", "step_in_year", "parabola", "parabola_from_level", "cubic"),
        Column("value", "decimal", bounds=(-limits.COUNT, limits.COUNT)),
    ),
)
TABLES = {table.name: table for table in _TABLES}
GEOGRAPHY = ("areas", "area_groups", "area_changes")
