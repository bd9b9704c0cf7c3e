"""Settings: what there are, and how the edition, `dataset.yml` and the command line combine into one set."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import pandas as pd
import pyarrow as pa
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from poboa.errors import PoboaError
from poboa.inputs.year_start import YearStart


def _as_list(value: Any) -> Any:
    if isinstance(value, str):
        return [item.strip(" '\"") for item in re.sub(r"^\s*\[|\]\s*$", "", value).split(",") if item.strip()]
    return [str(item) for item in value] if isinstance(value, list) else [] if value is None else [str(value)]


Year = Annotated[int, Field(ge=1800, le=2200)]
Span = Annotated[int, Field(ge=1, le=100)]
Age = Annotated[int, Field(ge=1, le=100)]
Share = Annotated[float, Field(gt=0, lt=1)]
Weight = Annotated[float, Field(ge=0, le=1)]
Damping = Annotated[float, Field(gt=0, le=1)]
Names = Annotated[list[str], BeforeValidator(_as_list)]


class Settings(BaseModel):
    """Each is described in docs/settings.md. None leaves a window unbounded, or a year to be taken from the data."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    edition: Annotated[Literal["current", "2010", "2012", "2016"], BeforeValidator(str)] = "current"
    method: Literal["official", "refined"] = "official"
    base_year: Year | None = None
    horizon: Span = 15
    year_start: Annotated[str, BeforeValidator(lambda text: str(YearStart.parse(text)))] = "01-01"
    controls: str | None = None
    controls_bind: Literal["all", "central"] = "all"
    assumptions: str | None = None
    interval_calibration: str | None = None
    scenarios: Names = []
    grouped_levels: Names = []
    excluded_mortality_years: Annotated[list[Year], BeforeValidator(_as_list)] = []

    fertility_origin_year: Year | None = None
    fertility_first_year: Year | None = None
    fertility_last_year: Year | None = None
    area_fertility_origin_year: Year | None = None
    area_fertility_first_year: Year | None = None
    area_fertility_last_year: Year | None = None
    small_area_fertility_origin_year: Year | None = None
    small_area_fertility_first_year: Year | None = None
    small_area_fertility_last_year: Year | None = None
    fertility_years: Span | None = None
    anchor_years: Span = 3
    male_birth_share: Share = 0.515639997

    mortality_first_year: Year | None = None
    infant_mortality_first_year: Year | None = None
    mortality_years: Span | None = None
    brass_years: Span = 4
    brass_first_age: Age = 40
    brass_last_age: Age = 95
    small_area_brass_last_age: Age = 99

    internal_window_years: Span = 4
    internal_window_last_year: Year | None = None
    foreign_window_years: Span = 4
    foreign_window_last_year: Year | None = None
    internal_model: Literal["hold", "regression"] = "hold"
    emigration_model: Literal["hold", "regression"] = "hold"
    emigration_convergence: Annotated[float, Field(ge=0, le=1)] = 0.0
    convergence_year: Year | None = None

    structure_first_year: Year | None = None
    structure_years: Span | None = None
    min_trend_years: Annotated[int, Field(ge=3, le=100)] = 4
    min_events: Annotated[float, Field(gt=0, allow_inf_nan=False)] = 50
    estimates_border: Literal["region", "parent"] = "region"
    first_semester_share: Share = 0.5
    single_age_threshold: Annotated[int, Field(ge=0, le=2_000_000_000)] = 50_000

    # The refinements. These defaults are those of `official`; seeds/methods.csv has those of `refined`.
    exact_balance: bool = False
    single_ages: bool = False
    shrink_to_parent: bool = False
    observed_sex_ratio: bool = False
    fertility_damping: Damping = 1.0
    mortality_damping: Damping = 1.0
    one_off_deviations: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 0
    steady_net_migration: bool = False
    follow_later_totals: bool = False
    combine_forecasts: bool = False
    cohort_weight: Weight = 0.2
    trend_weight: Weight = 0.65
    swing_weight: Weight = 0.55
    swing_damping: Weight = 0.75
    growth_saturation: Annotated[float, Field(ge=0, le=100)] = 3.0
    top_migration_weight: Weight = 0.8


class Resolved(Settings):
    """The settings of one build, with the base year fixed."""

    base_year: Year
    is_as_of: bool
    region: str
    edition_targets: str | None = None  # the edition's own set of assumptions, where it applies
    unused_edition_targets: str | None = None  # and where it cannot

    @property
    def years(self) -> range:
        """The years whose events are projected."""
        return range(self.base_year, self.base_year + self.horizon)

    def uses_january_formula(self, level: str) -> bool:
        return level in self.grouped_levels and not self.exact_balance

    def is_grouped(self, level: str) -> bool:
        return level in self.grouped_levels and not self.single_ages

    @classmethod
    def read(cls, relation: Any) -> "Resolved":
        """From the `settings` model."""
        return cls.of(relation.to_arrow_table())

    @classmethod
    def of(cls, table: pa.Table) -> "Resolved":
        """In a result of format 1, only the method says whether every level is in single ages."""
        [row] = table.to_pylist()
        return cls(**{"single_ages": row["method"] == "refined", **row})


def check_settings(values: Mapping[str, Any]) -> Settings:
    """Parse settings, or name every one that is unknown or out of range."""
    given = {str(key): value for key, value in values.items()}
    for key, value in given.items():
        field = Settings.model_fields.get(key)
        if field and field.default is None and isinstance(value, str) and value.lower() in ("", "none", "null"):
            given[key] = None
    try:
        settings = Settings(**given)
    except ValidationError as error:
        raise PoboaError("\n".join(_explain(dict(problem)) for problem in error.errors())) from None
    _check_windows(settings)
    return settings


def _explain(problem: Mapping[str, Any]) -> str:
    name = problem["loc"][0]
    if problem["type"] != "extra_forbidden":
        return f"Setting {name} is {problem['input']!r}. {problem['msg'].replace('Value error, i', 'I')}."
    close = difflib.get_close_matches(name, Settings.model_fields, n=1)
    return f"Unknown setting {name!r}. " + (f"Did you mean {close[0]!r}?" if close else "See docs/settings.md.")


@dataclass
class Presets:
    """The seeds that give settings their defaults."""

    editions: pd.DataFrame
    methods: pd.DataFrame
    targets: pd.DataFrame  # `edition_targets`


def combine(presets: Presets, chosen: Mapping[str, Any]) -> Settings:
    """What the user has `chosen` overrides the method's defaults and the edition's."""
    named = check_settings(chosen)
    defaults: dict[str, Any] = {}
    for kind, table in (("edition", presets.editions), ("method", presets.methods)):
        own = table[table[kind] == getattr(named, kind)]
        defaults |= dict(zip(own["parameter"], own["value"], strict=True))
    return check_settings({**defaults, **chosen})


def check_grouped_levels(grouped: list[str], levels: list[str]) -> None:
    """`levels` are the tree's, from the top."""
    unknown = [name for name in grouped if name not in levels]
    if unknown:
        raise PoboaError(f"Setting grouped_levels names {unknown[0]!r}, but the levels are: {', '.join(levels)}.")
    if set(grouped) != set(levels[1:][max(len(levels) - 1 - len(set(grouped)), 0) :]):
        raise PoboaError(
            "Setting grouped_levels must name the lowest levels, with no gap and not the top one: single ages "
            f"cannot follow from age groups. From the top, the levels are: {', '.join(levels)}."
        )


def _check_windows(settings: Settings) -> None:
    if settings.brass_first_age >= min(settings.brass_last_age, settings.small_area_brass_last_age):
        raise PoboaError("Setting brass_first_age must be below brass_last_age and small_area_brass_last_age.")
    for prefix in ("", "area_", "small_area_"):
        origin, first, last = (
            getattr(settings, f"{prefix}fertility_{edge}_year") or getattr(settings, f"fertility_{edge}_year")
            for edge in ("origin", "first", "last")
        )
        if origin and first and origin >= first:
            raise PoboaError(
                f"Setting {prefix}fertility_origin_year ({origin}) must be before the first year ({first})."
            )
        if first and last and first > last:
            raise PoboaError(f"Setting {prefix}fertility_first_year ({first}) is after the last year ({last}).")
