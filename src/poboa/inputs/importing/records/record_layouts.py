"""What a layout of records says: where each field is, and what its codes mean."""

from functools import cache
from pathlib import Path
from typing import Literal

import yaml
from pydantic import BaseModel, ConfigDict, PositiveInt, ValidationError, model_validator

from poboa.errors import PoboaError
from poboa.inputs.importing.vocabulary import read_data
from poboa.inputs.problems import quote

FieldName = Literal[
    "province",
    "municipality",
    "origin_province",
    "origin_municipality",
    "destination_province",
    "destination_municipality",
    "kind_of_move",
    "year",
    "month",
    "quarter",
    "day",
    "sex",
    "age",
    "birth_year",
    "birth_month",
    "birth_day",
    "nationality",
    "born_alive",
    "outcome",
    "lives_in",
]
_NEEDED = {
    "population": {"province", "sex", "age"},
    "births": {"province", "sex", "age", "year"},
    "deaths": {"province", "sex", "year"},
    "migration": {"origin_province", "destination_province", "sex", "year"},
}


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Field(_Strict):
    at: tuple[PositiveInt, PositiveInt] | None = None
    names: tuple[str, ...] = ()
    add: int = 0
    optional: bool = False


class Codes(_Strict):
    """INE's codes, unless a layout gives others."""

    male: int = 1
    female: int = 6
    national: int = 108  # In `nationality`.
    abroad: int = 66  # In the province of an end of a move.
    lapsed: int = 666  # In the municipality of a destination abroad: a foreigner's registration that was not renewed.
    alive: int = 1  # In `born_alive`.
    stillborn: int = 2  # In `outcome`.
    lives_abroad: int = 2  # In `lives_in`.
    from_abroad: str = "IE"  # In `kind_of_move`, as are the next two.
    to_abroad: str = "EE"
    inland: str = "MI"
    open_age: int | None = None  # The age that stands for itself and all above.
    open_age_code: int | None = None  # What is written for it, if not the age itself.


class RecordLayout(_Strict):
    title: str
    table: Literal["population", "births", "deaths", "migration"]
    fields: dict[FieldName, Field]
    length: PositiveInt | None = None
    codes: Codes = Codes()
    tested: bool = False
    caution: str = ""

    @model_validator(mode="after")
    def _has_needed_fields(self) -> "RecordLayout":
        missing = _NEEDED[self.table] - set(self.fields)
        if self.table != "population" and not {"month", "quarter"} & set(self.fields):
            missing.add("month")
        if "age" not in self.fields and not {"birth_year", "birth_month", "month"} <= set(self.fields):
            missing.add("age")
        if missing:
            raise ValueError(f"it lacks the fields {', '.join(sorted(missing))}")
        if self.length and not all(field.at or field.optional for field in self.fields.values()):
            raise ValueError("it has a length, so each field needs `at: [start, width]`")
        return self


@cache
def shipped_layouts() -> dict[str, RecordLayout]:
    return {name: RecordLayout.model_validate(entry) for name, entry in read_data("records/layouts.yml").items()}


def chosen_layout(name: str) -> RecordLayout:
    """What `--layout` names: one of ours, or a YAML file with a layout in the same form."""
    if name in shipped_layouts():
        return shipped_layouts()[name]
    if not Path(name).is_file():
        raise PoboaError(f"--layout {quote(name)} is neither a file nor one of {', '.join(shipped_layouts())}.")
    try:
        return RecordLayout.model_validate(yaml.safe_load(Path(name).read_bytes()))
    except yaml.YAMLError as failure:
        raise PoboaError(f"--layout {quote(name)} is not valid YAML: {failure}") from failure
    except ValidationError as failure:
        faults = "; ".join(f"{'.'.join(map(str, each['loc']))} {each['msg']}".strip() for each in failure.errors())
        raise PoboaError(f"--layout {quote(name)} is not a layout: {faults}.") from failure
