"""Give each figure its area, or the two ends of its move."""

from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.inputs import limits
from poboa.inputs.grid import Cells
from poboa.inputs.importing import labels
from poboa.inputs.importing.breakdowns import total_of
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.move_ends import region_is_one_community, stated_direction, with_far_ends
from poboa.inputs.importing.place_names import countries_in
from poboa.inputs.importing.places import Match, Places
from poboa.inputs.importing.proofs.place_labels import check_names_agree, check_none_is_missed
from poboa.inputs.importing.proofs.titles import heads
from poboa.inputs.importing.request import PLACE_ROLES, Request
from poboa.inputs.importing.vocabulary import fold, mention, pattern
from poboa.inputs.numbers import Fault, Reading
from poboa.inputs.parsing import report_faults
from poboa.inputs.problems import Log, Unreadable, quote

_ENDS = ("origin", "destination")


def with_axes_as_ends(cube: Cube, report: Report) -> Cube:
    """A square of moves with no names on its axes: origins run down, if the title names them first."""
    down = [each for each in cube.playing("area") if not each.name.startswith("columns")]
    across = [each for each in cube.playing("area") if each.name.startswith("columns")]
    if not down or not across or cube.playing(*_ENDS):
        return cube
    origin, destination = (pattern(f"{end}_name").search(fold(cube.title)) for end in _ENDS)
    if not origin or not destination or destination.start() < origin.start():
        raise Unreadable(
            f"has places both down ({quote(down[0].name)}) and across ({quote(across[0].name)}), and does not say "
            "which are the origins. Say so with --role 'DIMENSION=origin'."
        )
    report.note("origins were taken to run down and destinations across, as in the title; --role says otherwise")
    for role, dimensions in zip(_ENDS, (down, across), strict=True):
        for dimension in dimensions:
            cube = cube.with_dimension(replace(dimension, role=role))
    return cube


def locate(cube: Cube, places: Places, request: Request, report: Report, log: Log) -> pd.DataFrame:
    """The place columns of the table, missing where a figure is not of the folder's places."""
    found: dict[str, np.ndarray] = {}
    is_placed = np.ones(len(cube.counts), dtype=bool)
    for role in PLACE_ROLES:
        if cube.playing(role):
            found[role] = _match(cube, role, is_placed, places, request, report, log)
        if (given := getattr(request, role)) is not None:
            found[role] = _as_given(role, given, found.get(role), cube, is_placed, report)
        is_placed &= pd.notna(found.get(role, True))
    if request.table != "migration":
        return pd.DataFrame({"area_code": found["area"] if "area" in found else _whole_territory(cube, places, report)})
    return _ends(cube, found, places, request, report)


def _constant(code: str, cube: Cube) -> np.ndarray:
    return np.full(len(cube.counts), code, dtype=object)


def _as_given(
    role: str, given: str, own: np.ndarray | None, cube: Cube, is_placed: np.ndarray, report: Report
) -> np.ndarray:
    """Where the file names far ends itself, `--origin` and `--destination` can only choose among them."""
    if own is None:
        return _constant(given, cube)
    if given == "abroad" and pd.isna(own).all() and not any(map(total_of, cube.playing(role))):
        raise Unreadable(f"lists some {role}s, but no total of those abroad. Download the table with that total.")
    if role == "area" or given not in set(own):
        raise Unreadable(f"gives each figure's {role} itself. Leave out --{role}.")
    report.leave(int((is_placed & pd.notna(own) & (own != given)).sum()), f"with another {role} than {given}")
    return np.where(own == given, own, np.array(None))


def _finest_first(dimensions: list[Dimension], places: Places) -> list[Dimension]:
    """Of columns such as country, province and municipality, the finer is blank more often, or has more labels."""

    def coarseness(dimension: Dimension) -> tuple[int, ...]:
        depths = [places.depths.get(code, 0) for code in places.match(dimension) if isinstance(code, str)]
        return dimension.labels.where(bool).sum(), -len(dimension.texts), -max(depths, default=limits.LEVELS)

    return sorted(reversed(dimensions), key=coarseness) if len(dimensions) > 1 else dimensions


def _match(
    cube: Cube, role: str, is_placed: np.ndarray, places: Places, request: Request, report: Report, log: Log
) -> np.ndarray:
    """The finest column that names a place holds it. Figures already left for another role are not left again."""
    codes = np.full(len(cube.counts), None, dtype=object)
    open_rows = np.ones(len(codes), dtype=bool)
    left: list[str] = []
    dimensions = _finest_first(cube.playing(role), places)
    for whole in dimensions:
        is_last = whole is dimensions[-1]
        is_left_to_coarser = whole.labels.where(labels.is_total) & (not is_last)
        rows = np.flatnonzero(open_rows & whole.labels.where(bool) & ~is_left_to_coarser)
        open_rows[rows] = False
        dimension = replace(whole, labels=whole.labels.take(rows))
        matches = _matches(dimension, cube, places, request, report)
        lines = None if cube.lines is None else cube.lines[rows]
        report_faults(Reading(matches), dimension.labels, "place", cube.file, lines, log)
        known = [None if isinstance(match, Fault) else match for match in matches]
        codes[rows] = np.array(known, dtype=object)[dimension.labels.index]
        left += [text for text, match in zip(dimension.labels.texts, matches, strict=True) if match is None]
    is_left = pd.isna(codes) & is_placed
    report.has_other_places |= bool(np.nansum(np.abs(cube.counts[is_left])))
    why = "places" if role == "area" else "totals or kinds of moves, or places"
    report.leave(int(is_left.sum()), f"of {why} that the folder does not have: {examples(left) or 'unnamed'}")
    return codes


def _matches(dimension: Dimension, cube: Cube, places: Places, request: Request, report: Report) -> list[Match]:
    matches = places.match(dimension, ordinals=not cube.numbers_are_codes)
    if dimension.role != "area":
        is_abroad = getattr(request, dimension.role) == "abroad" or _says_abroad(cube)
        matches = with_far_ends(dimension, matches, places, is_abroad)
        if not region_is_one_community(places):
            others = dimension.labels.texts
            matches = [None if mention(t, "other_community") else m for t, m in zip(others, matches, strict=True)]
    if cube.numbers_are_codes:
        check_names_agree(dimension, matches, places, report)
    check_none_is_missed(dimension, matches, places, report)
    return matches


def _whole_territory(cube: Cube, places: Places, report: Report) -> np.ndarray:
    """A table with no places covers its publisher's whole territory, unless its title names a part."""
    territory = cube.territory or _territory_of_publisher(cube, places)
    [code] = places.match(Dimension("", Cells([territory], np.zeros(1, dtype=np.int32))))
    other_countries = countries_in(heads(cube.title)) - {places.home_country}
    if not isinstance(code, str) or set(places.named_in(cube.title)) - {code} or other_countries:
        perhaps = f" (perhaps all of {territory})" if territory else ""
        raise Unreadable(
            f"does not say which area its figures are of{perhaps}. "
            "If it is one of the folder's, give its code with --area."
        )
    report.note(f"the file has no places: taken as {code} ({places.names[code]}); --area says otherwise")
    return _constant(code, cube)


def _territory_of_publisher(cube: Cube, places: Places) -> str:
    """A table in Spanish is taken for INE's, unless it names another source."""
    wording = " ".join([cube.title, *(name for dimension in cube.dimensions for name in dimension.names)])
    if mention(cube.publisher, "spanish_office") or (not cube.publisher and mention(wording, "spanish_text")):
        return "España"
    root = places.names[places.root]
    is_named = f"_{fold(root)}_" in f"_{fold(f'{cube.publisher} {cube.title}')}_"
    is_alone = len(places.depths) == 1 and not countries_in(cube.publisher) - {places.home_country}
    return places.root if is_named or is_alone else ""


def _says_abroad(cube: Cube) -> bool:
    wording = heads(f"{cube.title}. {cube.measure}")
    return bool(mention(wording, "abroad")) and not mention(wording, "inside_country")


def _ends(cube: Cube, found: dict[str, np.ndarray], places: Places, request: Request, report: Report) -> pd.DataFrame:
    """The file's area is whichever end its other dimensions, its title and the options leave open."""
    far_end = stated_direction(heads(cube.measure)) or stated_direction(heads(cube.title))
    _check_options_against_title(cube, far_end, request, report)
    if "origin" not in found and "destination" not in found:
        if not far_end or not _says_abroad(cube):
            raise Unreadable(
                "does not say which way its moves go, or where their far end is. For arrivals give --origin, and for "
                "departures --destination: a code, or abroad, rest_of_country, rest_of_region or anywhere, "
                "whichever is true of every move in the file."
            )
        found[far_end] = _constant("abroad", cube)
        report.note(f"{far_end} is abroad, by the title {quote(cube.title or cube.measure)}")
    if all(end in found and not set(found[end]) & set(places.names) for end in _ENDS) and "area" in found:
        raise Unreadable("gives the far end of its moves itself. Leave out --origin and --destination.")
    missing = [end for end in _ENDS if end not in found]
    if missing:
        found[missing[0]] = found["area"] if "area" in found else _whole_territory(cube, places, report)
    elif "area" in found and len(set(found["area"])) > 1:
        raise Unreadable("has an area as well as both ends of each move. Give only the far end.")
    return pd.DataFrame({end: found[end] for end in _ENDS})


def _check_options_against_title(cube: Cube, far_end: str | None, request: Request, report: Report) -> None:
    wording = heads(f"{cube.title}. {cube.measure}")
    given = {end: getattr(request, end) for end in _ENDS if getattr(request, end) and not cube.playing(end)}
    if len(given) != 1 or cube.playing(*_ENDS):
        return
    [(end, code)] = given.items()
    if far_end not in (None, end):
        moves = "arrivals" if far_end == "origin" else "departures"
        report.doubt("subject", f"is about {moves} ({quote(wording.strip('. '))}), so its far end is not the {end}.")
    is_inland = mention(wording, "inside_country") and not mention(wording, "abroad")
    is_whole_country = code == "anywhere" and not cube.playing("area")
    if (is_inland and code in ("abroad", "anywhere")) or (
        _says_abroad(cube) and code != "abroad" and not is_whole_country
    ):
        report.doubt("subject", f"is about other moves ({quote(wording.strip('. '))}) than those with {end} {code}.")
