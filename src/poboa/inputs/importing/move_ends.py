"""Read the labels that name the far end of a move without being one of the folder's places."""

from poboa.inputs import words
from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.place_names import country_named, divisions
from poboa.inputs.importing.places import Match, Places
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.vocabulary import fold, means, mention, without

_BESIDE_AN_END = ("from", "towards", "total", "linking", "plain", "arrivals", "departures", "migration")
_KINDS_OF_MOVE = ("inside_country", "outside_region", "same_or_other_area")
# The end that is far from the area: arrivals have an origin.
_FAR_END = {"origin": ("arrivals", "from"), "destination": ("departures", "towards")}


def named_end(label: str) -> str | None:
    """`Ao estranxeiro` is `abroad`, and `Doutra CCAA` is `rest_of_country`."""
    if end := words.ENDS.get(words.squeeze(label)):
        return end
    for end, meanings in (("rest_of_country", ("other_community", "rest_of_country")), ("abroad", ("abroad",))):
        if mention(label, *meanings) and without(without(label, *meanings), *_BESIDE_AN_END) in ("", "autonoma"):
            return end
    return None


def is_foreign_place(label: str, places: Places) -> bool:
    country = country_named(label)
    return country != places.home_country if country else means(label, "continent")


def _parts(dimension: Dimension) -> list[str]:
    return [text for text in dimension.texts if not labels.is_total(text) and not labels.is_not_stated(text)]


def lists_countries(dimension: Dimension, places: Places) -> bool:
    parts = _parts(dimension)
    foreign = sum(dimension.read(text, lambda label: is_foreign_place(label, places)) for text in parts)
    return _is_named_for_countries(dimension) or 2 * foreign > len(parts)


def _is_named_for_countries(dimension: Dimension) -> bool:
    return any(mention(name, "country_name") for name in dimension.names)


def names_far_ends(dimension: Dimension, places: Places) -> bool:
    """Whether the labels are kinds of move, or foreign countries of which the folder has none."""
    if any(dimension.read(text, _is_kind_of_move) for text in dimension.texts):
        return True
    if not _parts(dimension):  # The total of `Emigración` is that of every kind of departure.
        return any(mention(name, "arrivals", "departures", "migration") for name in dimension.names)
    return dimension.role != "measure" and lists_countries(dimension, places) and not any(places.match(dimension))


def _is_kind_of_move(label: str) -> bool:
    return bool(named_end(label) or mention(label, "inside_country", "outside_region"))


def stated_direction(text: str) -> str | None:
    """The far end of the moves that a text speaks of: `origin` for immigration."""
    ends = [end for end, (moves, _) in _FAR_END.items() if mention(text, moves)]
    return ends[0] if len(ends) == 1 else None


def direction_of(dimension: Dimension, cube: Cube, request: Request) -> str | None:
    """Which end a dimension of far ends gives, by its own words, the title or the options."""
    first_words = [fold(text).partition("_")[0] for text in dimension.texts if named_end(text)]
    by_preposition = [end for end, (_, word) in _FAR_END.items() if any(means(first, word) for first in first_words)]
    by_option = [end for end in _FAR_END if getattr(request, end)]
    if all(any(mention(text, moves) for text in dimension.texts) for moves, _ in _FAR_END.values()):
        return None
    clues = (
        stated_direction(" ".join([*dimension.names, *dimension.texts])),
        by_preposition[0] if len(by_preposition) == 1 else None,
        stated_direction(cube.title),
        by_option[0] if len(by_option) == 1 else None,
    )
    return next(filter(None, clues), None)


def with_far_ends(dimension: Dimension, matches: list[Match], places: Places, is_abroad: bool) -> list[Match]:
    """Each label's end. `is_abroad` says that the title or an option has called the moves international.

    A total of moves may include those inside the area, so it is no end, unless it is a total of foreign countries.
    """
    texts = dimension.labels.texts
    ends = [dimension.read(text, named_end) for text in texts]
    if not lists_countries(dimension, places):
        return [
            None if labels.is_total(text) else end or match
            for text, end, match in zip(texts, ends, matches, strict=True)
        ]
    has_home = any(country_named(text) == places.home_country for text in texts if country_named(text))
    has_inland = has_home or any(dimension.read(text, _is_kind_of_move) for text in texts)
    total_is_abroad = (is_abroad or _is_named_for_countries(dimension)) and not has_inland
    return [
        ("abroad" if total_is_abroad else None)
        if labels.is_total(text)
        else end or _unless_foreign(text, match, places)
        for text, end, match in zip(texts, ends, matches, strict=True)
    ]


def _unless_foreign(label: str, match: Match, places: Places) -> Match:
    """In a list of countries, Granada is not the province, and the home country is no one place."""
    return None if country_named(label) or is_foreign_place(label, places) else match


def region_is_one_community(places: Places) -> bool:
    """Whether `another community` can mean outside the folder's region."""
    inside = {code for code in divisions("provinces") if code in places.depths and places.lies_in(code, places.region)}
    return any(inside <= set(community.provinces) for community in divisions("communities").values())
