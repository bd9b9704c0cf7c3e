"""Decide which of the folder's areas the records of each province and municipality count for."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

import pandas as pd

from poboa.importing.place_names import SPAIN, divisions
from poboa.importing.places import Places
from poboa.importing.vocabulary import fold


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


def residences(found: Collection[int], year: int, places: Places, scope: str | None) -> Residences:
    """`found` are the places that the year's records name. Areas outside `scope` get no rows."""
    named: dict[str, set[str]] = defaultdict(set)
    for place in found:
        named[f"{place // 1000:02}"].add(f"{place:05}")
    own_towns: dict[str, set[str]] = defaultdict(set)
    for code in filter(_is_town, places.depths):
        own_towns[code[:2]].add(code)
    above = _areas_of_provinces(set(named), set(own_towns), places)
    rows, provinces, towns, unknown, sparse, has_all_towns = [], set(), set(), [], [], True
    for number, codes in named.items():
        province, own = above.get(number), own_towns[number]
        town_of = {code: _today(code, places) for code in codes if code in places.names}
        unplaced = {code for code in codes - set(town_of) if province or code.endswith("000")}
        is_sparse = not unplaced and 2 * len(set(town_of.values())) < len(own)
        if unplaced or is_sparse:
            has_all_towns &= not own
            town_of = {code: town for code, town in town_of.items() if _is_whole(town, codes, year, places)}
        else:
            towns |= own - _not_yet_split(year, places)
        towns |= set(town_of.values())
        provinces |= {above[each] for each in named if each in above} if province and unplaced else set()
        unknown += sorted(code for code in unplaced if own and not code.endswith("000"))
        sparse += [number] * is_sparse
        for code in codes:
            in_region = _is_in_region(code, province, bool(own), places)
            areas = [area if area and _is_in(area, scope, places) else None for area in (province, town_of.get(code))]
            rows.append((int(code), *areas, in_region))
    by_place = pd.DataFrame(rows, columns=["place", "province", "town", "in_region"])
    by_place = by_place.astype({"place": "int32", "province": "str", "town": "str", "in_region": "boolean"})
    provinces, towns = ({area for area in each if _is_in(area, scope, places)} for each in (provinces, towns))
    return Residences(by_place, provinces, towns, has_all_towns, unknown, sparse)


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
        return None if has_towns and code.endswith("000") else False
    if places.lies_in(province, places.region):
        return True
    parts = places.members.get(places.region) or [places.region]
    return None if any(province in places.ancestors(part) for part in parts) else False
