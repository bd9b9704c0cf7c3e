"""Decide which of the folder's areas the records of each province and municipality count for."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from poboa.inputs.importing.place_names import SPAIN, divisions
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.vocabulary import fold

MASKED = "000"
_MANY_RECORDS = 20


@dataclass(frozen=True)
class Residences:
    """For one year. `by_place` has each place's `province` and `town` in the folder, and if it is `in_region`.

    `provinces` and `towns` are the areas of which the file tells everything, so that no record means none.
    Provinces are listed only if the towns of some do not add up to it.
    `has_all_towns` is false if some are masked.
    """

    by_place: pd.DataFrame
    provinces: set[str]
    towns: set[str]
    has_all_towns: bool
    unknown_towns: list[str]
    sparse_provinces: list[str]


def _is_town(code: str) -> bool:
    return len(code) == 5 and code.isdigit()


@dataclass(frozen=True)
class Province:
    """One province's records. `codes` are its municipalities that they name, with `000` for those that are masked."""

    number: str
    area: str | None
    own_towns: set[str]
    codes: set[str]
    town_of: dict[str, str]

    @property
    def unplaced(self) -> set[str]:
        """The codes that count for none of the folder's towns, though they may lie inside the folder."""
        return {code for code in self.codes - set(self.town_of) if self.area or code.endswith(MASKED)}

    @property
    def has_few_towns(self) -> bool:
        return not self.unplaced and 2 * len(set(self.town_of.values())) < len(self.own_towns)


def residences(records: Mapping[int, int], year: int, places: Places, scope: str | None) -> Residences:
    """`records` counts the year's records by place. `scope` is the area that the user says the file covers."""
    provinces = _provinces(records, places)
    # A file that was cut down to some towns lacks the small ones. By chance alone, others would have a few records.
    may_be_a_selection = scope is None and min(records.values()) >= _MANY_RECORDS
    selected = [each.number for each in provinces if may_be_a_selection and each.has_few_towns]
    partial = {each.number for each in provinces if each.unplaced or each.number in selected}
    rows, towns = [], set()
    for each in provinces:
        town_of = each.town_of
        if each.number in partial:
            town_of = {code: town for code, town in town_of.items() if _is_whole(town, each.codes, year, places)}
        elif each.own_towns:
            towns |= each.own_towns - _not_yet_split(year, places)
        towns |= set(town_of.values())
        for code in each.codes:
            areas = [area if area and _is_in(area, scope, places) else None for area in (each.area, town_of.get(code))]
            rows.append((int(code), *areas, _is_in_region(code, each.area, bool(each.own_towns), places)))
    by_place = pd.DataFrame(rows, columns=["place", "province", "town", "in_region"])
    by_place = by_place.astype({"place": "int32", "province": "str", "town": "str", "in_region": "boolean"})
    needs_provinces = any(each.area and each.unplaced for each in provinces)
    return Residences(
        by_place,
        provinces=set(by_place["province"].dropna()) if needs_provinces else set(),
        towns={town for town in towns if _is_in(town, scope, places)},
        has_all_towns=not any(each.own_towns and each.number in partial for each in provinces),
        unknown_towns=sorted(
            code for each in provinces if each.own_towns for code in each.unplaced if not code.endswith(MASKED)
        ),
        sparse_provinces=selected,
    )


def _provinces(found: Collection[int], places: Places) -> list[Province]:
    named: dict[str, set[str]] = defaultdict(set)
    for place in found:
        named[f"{place // 1000:02}"].add(f"{place:05}")
    own_towns: dict[str, set[str]] = defaultdict(set)
    for code in filter(_is_town, places.depths):
        own_towns[code[:2]].add(code)
    areas = _areas_of_provinces(set(named), set(own_towns), places)
    return [
        Province(
            number,
            areas.get(number),
            own_towns[number],
            codes,
            town_of={code: _today(code, places) for code in codes if code in places.names},
        )
        for number, codes in sorted(named.items())
    ]


def _is_in(area: str, scope: str | None, places: Places) -> bool:
    return scope is None or places.lies_in(area, scope)


def _today(code: str, places: Places) -> str:
    """A merged municipality counts under its new code. One that was split keeps its own."""
    return code if code in places.split_codes else places.today(code)


def _changes_since(year: int, places: Places) -> pd.DataFrame:
    changes = places.geography.tables["area_changes"].frame
    return changes[changes["date"] > pd.Timestamp(date(year, 1, 1))]


def _is_whole(town: str, named: set[str], year: int, places: Places) -> bool:
    """A town of today is not all there if one of those that later merged into it is masked."""
    if town not in places.geography.successors.values():
        return True
    later = _changes_since(year, places)["old_code"]
    return all(old in named for old in later if _today(old, places) == town)


def _not_yet_split(year: int, places: Places) -> set[str]:
    changes = _changes_since(year, places)
    return {places.today(code) for code in changes["new_code"][changes["old_code"].isin(places.split_codes)]}


def _areas_of_provinces(numbers: set[str], with_towns: set[str], places: Places) -> dict[str, str]:
    """Each province's own area. In a folder with none, its community or Spain, if the file has all of that."""
    own = {number: _province(number, number in with_towns, places) for number in divisions("provinces")}
    if any(own.values()):
        return {number: code for number, code in own.items() if code}
    wholes = [(places.community(each), each.provinces) for each in divisions("communities").values()]
    if not any(code for code, _ in wholes) and places.home_country == SPAIN:
        wholes = [(places.country_area, tuple(own))]
    return {number: code for code, parts in wholes if code and set(parts) <= numbers for number in parts}


def _province(number: str, has_towns: bool, places: Places) -> str | None:
    """Other things are numbered as the provinces are, so the code alone is not enough."""
    division = divisions("provinces")[number]
    if number in places.depths:
        is_named = any(places.agrees(key, number) for key in division.keys)
        if is_named or has_towns or fold(places.levels[number]).startswith("provinc"):
            return number
    return places.province(division)


def _is_in_region(code: str, province: str | None, has_towns: bool, places: Places) -> bool | None:
    """None where the region is only a part of the province, and the municipality is masked."""
    if code in places.names:
        return places.lies_in(code, places.region)
    if province is None:
        return None if has_towns and code.endswith(MASKED) else False
    if places.lies_in(province, places.region):
        return True
    parts = places.members.get(places.region) or [places.region]
    return None if any(province in places.ancestors(part) for part in parts) else False
