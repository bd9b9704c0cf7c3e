"""Match the publishers' labels of places to a folder's areas and groups."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from poboa.inputs.area_tables import Geography
from poboa.inputs.importing.data_cube import Dimension
from poboa.inputs.importing.place_names import (
    SPAIN,
    Division,
    country_named,
    division_named,
    divisions,
    name_key,
    name_keys,
)
from poboa.inputs.importing.vocabulary import fold, means
from poboa.inputs.numbers import Fault

Match = str | Fault | None

_LEVEL_WORDS = (("provinc",), ("comarca",), ("municip", "concello"))
_MUNICIPAL_WORDS = _LEVEL_WORDS[-1]
_CODE_FIRST = re.compile(r"(?s)([0-9]+)(?:[\s-]+(.*))?|([A-Z]{1,3}-?[0-9]+) +(.*)")
_CODE_LAST = re.compile(r"(?s)(.*\S) *\(([A-Z]{0,3}[0-9]{2,})\)")


@dataclass(frozen=True)
class PlaceLabel:
    """A code that is `beside` the name came from another column, and may be only a serial number."""

    code: str
    name: str
    beside: bool = False

    @property
    def shape(self) -> str:
        return re.sub("[0-9]", "9", self.code)


@dataclass(frozen=True)
class Column:
    """What all the labels of a dimension say of each one: its name, the levels that fit, the codes that are ours."""

    hint: str
    votes: Counter[str]
    own_shapes: set[str]
    has_ordinals: bool


def _digits(code: str) -> str:
    return re.sub(r"\D", "", code).lstrip("0")


class Places:
    """The folder's places by code and by name."""

    def __init__(self, geography: Geography, region: str | None = None) -> None:
        areas, groups = geography.tables["areas"].frame, geography.tables["area_groups"].frame
        self.geography = geography
        self.names = dict.fromkeys(geography.successors, "") | geography.areas | geography.groups
        self.depths, self.split_codes = geography.depths, geography.split_codes
        pairs = zip(areas["area_code"], areas["parent_code"], strict=True)
        self.parents = {code: parent for code, parent in pairs if pd.notna(parent)}
        self.root = min(self.depths, key=self.depths.__getitem__)
        self.region = region if region in self.names else self.root
        self.members: dict[str, list[str]] = defaultdict(list)
        for group, member in zip(groups["group_code"], groups["area_code"], strict=True):
            self.members[group].append(self.today(member))
        self.levels = dict(zip(areas["area_code"], areas["level"], strict=True))
        self.levels |= dict(zip(groups["group_code"], groups["kind"], strict=True))
        self._by_name, self._by_digits = defaultdict(list), defaultdict(list)
        for code in self.levels:
            self._by_digits[_digits(code)].append(code)
            for key in name_keys(self.names[code]):
                self._by_name[key].append(code)

    def today(self, code: str) -> str:
        return self.geography.successors.get(code, code)

    def ancestors(self, code: str) -> list[str]:
        """From the parent up."""
        return [self.parents[code], *self.ancestors(self.parents[code])] if code in self.parents else []

    def lies_in(self, code: str, whole: str) -> bool:
        """Whether an area is, or is a part of, another area or a group."""
        return bool({self.today(code), *self.ancestors(self.today(code))} & {whole, *self.members.get(whole, [])})

    def title(self, code: str) -> str:
        return f"{code} {self.names.get(code, '')}".strip()

    @cached_property
    def country_area(self) -> str | None:
        """The area that is a whole country."""
        if country_named(self.names[self.root]) or means(self.levels[self.root], "country_name"):
            return self.root
        return self._known(SPAIN) or next(iter(self._large("espana") + self._large("spain")), None)

    @cached_property
    def home_country(self) -> str | None:
        """The ISO code of the country in which the folder lies, if that can be told."""
        if self.country_area:
            return country_named(self.names[self.country_area]) or country_named(self.country_area)
        is_spanish = any(division_named(level, self.names[self.root]) for level in ("communities", "provinces"))
        return SPAIN if is_spanish else None

    def community(self, division: Division) -> str | None:
        named = (code for key in sorted(division.keys) for code in self._large(key))
        return self._known(division.nuts) or next(named, None)

    def match(self, dimension: Dimension, *, ordinals: bool = False) -> list[Match]:
        """Each label's code, or None if the folder does not have the place.

        With `ordinals`, as in IGE's tables of moves, a numbered label is a comarca and a plain one a province.
        """
        labels = [self.parse(text, dimension.codes.get(text, "")) for text in dimension.labels.texts]
        column = Column(
            hint="provincia" if ordinals else "_".join(map(fold, dimension.names)),
            votes=Counter(self.levels[code] for label in labels for code in self._named(label.name)),
            own_shapes={label.shape for label in labels if label.beside and self._by_code_and_name(label)},
            has_ordinals=ordinals,
        )
        matches = []
        for text, label in zip(dimension.labels.texts, labels, strict=True):
            match = self._match(label, column) if text else None
            if match is None and text in dimension.english:
                match = self._match(self.parse(dimension.english[text], dimension.codes.get(text, "")), column)
            matches.append(match)
        return matches

    def parse(self, text: str, code: str = "") -> PlaceLabel:
        """A label's code and name: `15030 Coruña, A`, `Oslo (0301)`, `..Tallinn`."""
        text = text.lstrip(".> ")
        first_word, _, rest = text.partition(" ")
        if text in self.names or text == code:
            return PlaceLabel(text, "")
        if first_word == code or (first_word in self.names and self.agrees(rest, first_word) and rest):
            return PlaceLabel(first_word, rest)
        if match := _CODE_FIRST.fullmatch(text):
            return PlaceLabel(match[1] or match[3], match[2] or match[4] or "")
        if (match := _CODE_LAST.fullmatch(text)) and match[2] in self.names:
            return PlaceLabel(match[2], match[1])
        return PlaceLabel(code, text, beside=bool(code))

    def agrees(self, name: str, code: str) -> bool:
        """Whether a name may be that of the area with this code: they share the start of a word, or it has none."""
        own = self.names[code]
        if not name or not own:
            return True
        starts = [{word[:5] for word in name_key(each).split()} for each in (name, own)]
        if starts[0] & starts[1]:
            return True
        province = division_named("provinces", name)
        if province and province is division_named("provinces", own):
            return True
        return code == self.country_area and self._is_the_country(name)

    def namesakes(self, name: str, code: str) -> list[str]:
        """The areas of this code's level that have this name."""
        return [other for other in self._named(name) if self.levels[other] == self.levels.get(code)]

    def named_in(self, text: str) -> list[str]:
        """The places just under the root, and groups, that a title mentions."""
        title = f"_{fold(text)}_"
        large = [code for code in self.levels if self.depths.get(code, 1) == 1]
        return [code for code in large if f"_{fold(self.names[code])}_" in title]

    def _match(self, label: PlaceLabel, column: Column) -> Match:
        if not label.name:
            return self._known(label.code) or self._by_other_code(label.code)
        if label.beside and (code := self._by_code_and_name(label)):
            return code
        if self._is_the_country(label.name) and (label.beside or not _digits(label.code)):
            return self.country_area
        if label.beside and label.shape not in {*column.own_shapes, "99999"} and not _community(label, column.hint):
            return self._match(PlaceLabel("", label.name), column) or self._known(label.code)
        if community := _community(label, column.hint):
            return self.community(community)
        return self._by_code(label, column) if label.code else self._by_plain_name(label.name, column)

    def _is_the_country(self, name: str) -> bool:
        if means(name, "whole_country"):
            return True
        return self.home_country is not None and country_named(name) == self.home_country

    def _by_other_code(self, code: str) -> str | None:
        """Eurostat's code for a part of Spain, or a country's."""
        if code.startswith(SPAIN) and (province := division_named("provinces", code)):
            return self.province(province)
        if code.startswith(SPAIN) and (community := division_named("communities", code)):
            return self.community(community)
        return self.country_area if code == self.home_country else None

    def province(self, province: Division) -> str | None:
        named = [code for key in sorted(province.keys) for code in self._of_level(self._named(key), ("provinc",))]
        return next(iter(named), None)

    def _by_code_and_name(self, label: PlaceLabel) -> str | None:
        """Where the name agrees, a code may have lost its zeros or have other letters: `KU005` is `005`."""
        if label.code in self.names and self.agrees(label.name, label.code):
            return label.code
        alike = set(self._by_digits.get(_digits(label.code) or "none", [])) & set(self._named(label.name))
        return alike.pop() if len(alike) == 1 else None

    def _by_code(self, label: PlaceLabel, column: Column) -> Match:
        own_key = name_key(self.names.get(label.code, ""))
        if column.has_ordinals and len(label.code) <= 2 and own_key != name_key(label.name):
            return self._one(self._of_level(self._named(label.name), ("comarca",)))
        if _community(PlaceLabel(label.code, own_key), ""):
            return None  # The folder uses this number for a community, and the label is a province's.
        return self._by_code_and_name(label) or self._known(label.code) or self._by_other_code(label.code)

    def _known(self, code: str) -> str | None:
        return code if code in self.names else None

    def _named(self, name: str) -> list[str]:
        whole = self._by_name.get(name_key(name))
        return whole or sorted({code for key in name_keys(name) for code in self._by_name.get(key, [])})

    def _large(self, key: str) -> list[str]:
        """A country or a community is a group, the root or just under it: never a village of the same name."""
        codes = [code for code in self._by_name.get(key, []) if self.depths.get(code, 0) <= 1]
        return sorted(codes, key=lambda code: (code not in self.members, self.depths.get(code, 0)))

    def _of_level(self, codes: list[str], starts: tuple[str, ...]) -> list[str]:
        return [code for code in codes if fold(self.levels[code]).startswith(starts)]

    def _by_plain_name(self, name: str, column: Column) -> Match:
        """Among namesakes, take the level that the dimension names, or else the one that fits most of its labels."""
        codes = self._named(name)
        if (division := division_named("provinces", name)) and (province := self.province(division)):
            codes = list(dict.fromkeys([*codes, province]))
        starts = tuple(start for level in _LEVEL_WORDS if any(each in column.hint for each in level) for start in level)
        if starts and (of_level := self._of_level(codes, starts)):
            return self._one(of_level)
        if starts == _MUNICIPAL_WORDS:  # A town is not the province or the community that is named after it.
            codes = [code for code in codes if not self._of_level([code], ("provinc", "comarca", "comun", "commun"))]
        elif starts and self._of_level(list(self.levels), starts):
            return self._one(self._large(name_key(name)))
        best = max((column.votes[self.levels[code]] for code in codes), default=0)
        return self._one([code for code in codes if column.votes[self.levels[code]] == best])

    def _one(self, codes: list[str]) -> Match:
        if len(codes) > 1:
            choices = " or ".join(f"{code} ({self.levels[code]})" for code in codes)
            return Fault(f"may be {choices}. Say which with --map 'LABEL=CODE'.")
        return codes[0] if codes else None


def _community(label: PlaceLabel, hint: str) -> Division | None:
    """The community that a label stands for, by its name and number or by being in a column of communities."""
    named = division_named("communities", label.name)
    if not label.code:
        is_also_smaller = division_named("provinces", label.name) and not re.search("comunidad|communit|ccaa", hint)
        return None if hint.startswith(("provinc", *_MUNICIPAL_WORDS)) or is_also_smaller else named
    community = divisions("communities").get(label.code.zfill(2))
    only_communities = re.search("comunidad|autonomous_communit|ccaa", hint) and "provinc" not in hint
    return community if community and (community is named or only_communities) else None
