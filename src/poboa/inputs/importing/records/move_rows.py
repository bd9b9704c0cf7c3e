"""Rows of migration from one year's counted moves, for the provinces and for the towns.

A row between two areas says that the other areas of their level had no such moves. So towns get such rows only
where none is masked. Otherwise each named town gets its moves with abroad, the rest of the country and the rest of
the region, which the file gives whole.
"""

import duckdb
import pandas as pd

from poboa.inputs.importing.places import Places
from poboa.inputs.importing.records.cell_counts import Detail, event_rows
from poboa.inputs.importing.records.record_counts import ABROAD
from poboa.inputs.importing.records.residences import Residences

_ENDS = ("origin", "destination")


def move_rows(
    database: duckdb.DuckDBPyConnection, homes: Residences, detail: Detail, places: Places
) -> list[pd.DataFrame]:
    """The database has the year's records in `usable`, and their places in `homes`."""
    frames = []
    recorded: dict[str, set[str]] = {end: set() for end in _ENDS}  # A kind of move with no record stays unknown.
    for level, areas, has_pairs in (("province", homes.provinces, True), ("town", homes.towns, homes.has_all_towns)):
        if not areas:
            continue
        is_divided = not homes.by_place["in_region"].isna().any()
        inside = {area for area in areas if is_divided and places.lies_in(area, places.region)}
        _place_moves(database, level, inside)
        if has_pairs:
            frames += _pairs(database, areas, detail)
        for own, far in (_ENDS, _ENDS[::-1]):
            recorded[far] |= _unpaired_ends(database, own, far, has_pairs)
            for word in sorted(recorded[far]):
                covered = {"abroad": areas, "anywhere": areas - inside}.get(word, inside)
                frames += _margins(database, own, far, word, covered, detail)
            recorded[far] &= {"abroad", "rest_of_country"}
    return frames


def _place_moves(database: duckdb.DuckDBPyConnection, level: str, inside: set[str]) -> None:
    """Make `moves`, whose ends are the level's areas. Each end also has the word by which the other end knows it."""

    def word(far: str, own: str) -> str:
        return f"""case
            when usable.{far} = {ABROAD} then 'abroad'
            when {own}s.{level} not in (select area from inside) then 'anywhere'
            when {far}s.in_region then 'rest_of_region'
            else 'rest_of_country'
        end"""

    database.execute("create or replace table inside as select unnest(?::varchar[]) as area", [sorted(inside)])
    database.execute(
        f"""
        create or replace view moves as
        select
            usable.* exclude (origin, destination),
            origins.{level}::varchar as origin,
            destinations.{level}::varchar as destination,
            {word("origin", "destination")} as origin_word,
            {word("destination", "origin")} as destination_word
        from usable
        left join homes as origins on usable.origin = origins.place
        left join homes as destinations on usable.destination = destinations.place
        """
    )


def _pairs(database: duckdb.DuckDBPyConnection, areas: set[str], detail: Detail) -> list[pd.DataFrame]:
    """An area with no move to or from the others gets a zero for one of them, which says so of them all."""
    moves = "from moves where origin is not null and destination is not null"
    rows = event_rows(database, moves, "origin, destination", detail)
    between = rows[rows["origin"] != rows["destination"]]
    if between.empty or not detail.is_whole_year:
        return [rows]
    ordered = sorted(areas)
    neighbours = list(zip(ordered, ordered[1:] + ordered[:1], strict=True))
    origins, destinations = (set(between[end].unique()) for end in _ENDS)
    idle = [pair for pair in neighbours if pair[0] not in origins or pair[1] not in destinations]
    return [rows, pd.DataFrame(idle, columns=list(_ENDS)).assign(count=0.0)]


def _unpaired_ends(database: duckdb.DuckDBPyConnection, own: str, far: str, has_pairs: bool) -> set[str]:
    """The named ends that this direction needs, for the moves that no row between two areas gives."""
    is_unpaired = f"{far} is null" if has_pairs else f"{own} is distinct from {far}"
    query = f"select distinct {far}_word from moves where {own} is not null and {is_unpaired}"
    return {word for (word,) in database.execute(query).fetchall()}


def _margins(
    database: duckdb.DuckDBPyConnection, own: str, far: str, word: str, areas: set[str], detail: Detail
) -> list[pd.DataFrame]:
    """The moves of these areas whose far end is `word`. `anywhere` takes in those with abroad too."""
    is_of_kind = f"{own} not in (select area from inside)" if word == "anywhere" else f"{far}_word = '{word}'"
    is_crossing = f"{own} is not null and {own} is distinct from {far}"
    moves = f"select * replace ('{word}' as {far}) from moves where {is_crossing} and {is_of_kind}"
    rows = event_rows(database, moves, "origin, destination", detail)
    idle = sorted(areas - set(rows[own].unique())) if detail.is_whole_year else []
    return [rows, pd.DataFrame({own: idle, far: word, "count": 0.0})]
