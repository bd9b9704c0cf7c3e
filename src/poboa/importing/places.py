"""Match the publishers' labels of places to a folder's areas and groups."""

import re
from collections import Counter, defaultdict

from poboa.inputs import words
from poboa.inputs.area_tables import Geography
from poboa.inputs.numbers import Fault

# INE and IGE number Spain's communities as they do its provinces: 12 is both Galicia and Castellón.
_COMMUNITIES = {
    1: ("ES61", "andalucia"),
    2: ("ES24", "aragon"),
    3: ("ES12", "asturias"),
    4: ("ES53", "balears"),
    5: ("ES70", "canarias"),
    6: ("ES13", "cantabria"),
    7: ("ES41", "castilla leon"),
    8: ("ES42", "castilla mancha"),
    9: ("ES51", "cataluna"),
    10: ("ES52", "valenciana"),
    11: ("ES43", "extremadura"),
    12: ("ES11", "galicia"),
    13: ("ES30", "madrid"),
    14: ("ES62", "murcia"),
    15: ("ES22", "navarra"),
    16: ("ES21", "pais vasco"),
    17: ("ES23", "rioja"),
    18: ("ES63", "ceuta"),
    19: ("ES64", "melilla"),
}
_SPAIN = {"espana", "spain", "nacional", "nacional total", "national total"}
_SMALL_WORDS = {"a", "o", "as", "os", "el", "la", "las", "los", "de", "do", "da", "dos", "das", "del", "y", "e"}
_TITLES = {"comunidad", "comunitat", "foral", "principado", "region", "illes"}
_LEVEL_WORDS = (("provinc",), ("comarca",), ("municip", "concello"))
_NUMBERED = re.compile(r"(?s)([0-9]+)(?:[\s-]+(.*))?")


def name_key(name: str) -> str:
    """`Coruña, A` and `A Coruña` have one key."""
    tokens = set(words.fold(name).split("_"))
    return " ".join(sorted(tokens - _SMALL_WORDS - _TITLES or tokens))


def _community(number: str, key: str, hint: str) -> tuple[str, str] | None:
    """The community that a label stands for, by its name and number or by being in a column of communities."""
    if not number:
        named = [community for community in _COMMUNITIES.values() if community[1] == key]
        return named[0] if named and not hint.startswith("provinc") else None
    community = _COMMUNITIES.get(int(number)) if len(number) <= 2 else None
    only_communities = re.search("comunidad|communit|ccaa", hint) and "provinc" not in hint
    return community if community and (community[1] == key or only_communities) else None


class Places:
    """The folder's places by code and by name."""

    def __init__(self, geography: Geography) -> None:
        areas, groups = geography.tables["areas"].frame, geography.tables["area_groups"].frame
        self.names = dict.fromkeys(geography.successors, "") | geography.areas | geography.groups
        self.parents = dict(zip(areas["area_code"], areas["parent_code"], strict=True))
        self.depths = geography.depths
        self._groups = set(geography.groups)
        self._levels = dict(zip(areas["area_code"], areas["level"], strict=True))
        self._levels |= dict(zip(groups["group_code"], groups["kind"], strict=True))
        self._by_name = defaultdict(list)
        for code in self._levels:
            self._by_name[name_key(self.names[code])].append(code)

    def match(self, texts: list[str], dimension: str, *, ordinals: bool) -> list[str | Fault | None]:
        """Each label's code, or None if the folder does not have the place.

        With `ordinals`, as in IGE's tables of moves, a numbered label is a comarca and a plain one a province.
        """
        votes = Counter(self._levels[code] for text in texts for code in self._by_name.get(name_key(text), []))
        hint = "provincia" if ordinals else words.fold(dimension)
        return [self._match(text, hint, votes, ordinals) if text else None for text in texts]

    def differs_in_name(self, label: str, code: str) -> bool:
        """Whether a label matched by its code has no word in common with the folder's name."""
        numbered = _NUMBERED.fullmatch(label)
        if not numbered or numbered[1] != code or not numbered[2] or not self.names[code]:
            return False
        return not set(name_key(numbered[2]).split()) & set(name_key(self.names[code]).split())

    def named_in(self, text: str) -> list[str]:
        """The places just under the root, and groups, that a title mentions."""
        title = f"_{words.fold(text)}_"
        large = [code for code in self._levels if self.depths.get(code, 1) == 1]
        return [code for code in large if f"_{words.fold(self.names[code])}_" in title]

    def _match(self, label: str, hint: str, votes: Counter[str], ordinals: bool) -> str | Fault | None:
        if label in self.names:
            return label
        numbered = _NUMBERED.fullmatch(label)
        number, name = (numbered[1], numbered[2] or "") if numbered else ("", label)
        key = name_key(name)
        if key in _SPAIN and not number.strip("0"):
            return next((code for spain in sorted(_SPAIN) for code in self._large(spain)), self._known("ES"))
        if community := _community(number, key, hint):
            nuts, community_key = community
            return self._known(nuts) or next(iter(self._large(community_key)), None)
        if not number:
            return self._by_plain_name(key, hint, votes)
        if ordinals and len(number) <= 2 and name_key(self.names.get(number, "")) != key:
            return self._one(self._of_level(self._by_name.get(key, []), ("comarca",)))
        if _community(number, name_key(self.names.get(number, "")), ""):
            return None  # The folder uses this number for a community, and the label is a province's.
        return self._known(number)

    def _known(self, code: str) -> str | None:
        return code if code in self.names else None

    def _large(self, key: str) -> list[str]:
        """A country or a community is a group, the root or just under it: never a village of the same name."""
        codes = [code for code in self._by_name.get(key, []) if self.depths.get(code, 0) <= 1]
        return sorted(codes, key=lambda code: (code not in self._groups, self.depths.get(code, 0)))

    def _of_level(self, codes: list[str], starts: tuple[str, ...]) -> list[str]:
        return [code for code in codes if words.fold(self._levels[code]).startswith(starts)]

    def _by_plain_name(self, key: str, hint: str, votes: Counter[str]) -> str | Fault | None:
        """Among namesakes, take the level that the dimension names, or else the one that fits most of its labels."""
        codes = self._by_name.get(key, [])
        starts = tuple(start for level in _LEVEL_WORDS if any(start in hint for start in level) for start in level)
        if starts and any(words.fold(level).startswith(starts) for level in set(self._levels.values())):
            return self._one(self._of_level(codes, starts) or self._large(key))
        best = max((votes[self._levels[code]] for code in codes), default=0)
        return self._one([code for code in codes if votes[self._levels[code]] == best])

    def _one(self, codes: list[str]) -> str | Fault | None:
        if len(codes) > 1:
            choices = " or ".join(f"{code} ({self._levels[code]})" for code in codes)
            return Fault(f"may be {choices}. Say which with --map 'LABEL=CODE'.")
        return codes[0] if codes else None
