"""Moves abroad by nationality, for the top two levels: what the national and provincial models need."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.findings import Findings
from poboa.method.ages import SEXES, TRIANGLES
from poboa.method.levels import DIRECTIONS, Level
from poboa.numerics.arrays import SOLE_CHANNEL, Index
from poboa.numerics.bands import band_sums
from poboa.numerics.long_tables import Axes, long_table, stack
from poboa.numerics.raking import rake
from poboa.reconstruct.evidence.moves import MoveRows
from poboa.reconstruct.evidence.rows import NATIONALITIES, Subjects
from poboa.reconstruct.evidence.tabulations import Tabulation, known_areas
from poboa.settings import Resolved

DEEPEST = 1  # nationality is kept for the top area and the level under it


def moves_by_nationality(
    levels: Sequence[Level], moves: pd.DataFrame, age_groups: Sequence[int], settings: Resolved
) -> pa.Table:
    """`moves` are the staged rows to and from abroad. Where they give no sex or age, moves are spread evenly."""
    subjects, starts = Subjects(levels), np.sort(age_groups)
    no_rows = {"direction": [], "nationality": [], "year": np.empty(0, int), "area_code": []}
    tables = [long_table({**no_rows, "sex": SEXES, "age_from": starts}, moves=0.0)]
    for nationality, rows in _rows_by_nationality(moves, subjects):
        found, _ = MoveRows(rows, subjects, settings.region, Findings()).in_months()
        for direction, tabulations in zip(DIRECTIONS, found, strict=True):
            for (depth, year), own in sorted(tabulations.items()):
                if depth <= DEEPEST and year < settings.base_year:
                    keys = {"direction": [direction], "nationality": [nationality], "year": [year]}
                    tables += _in_age_groups(keys, own, levels[depth], starts)
    return stack(tables)


def _rows_by_nationality(moves: pd.DataFrame, subjects: Subjects) -> Iterator[tuple[str, pd.DataFrame]]:
    """Where a level's rows name a nationality, an area with only the other's rows had none of it."""
    moves = moves[moves["nationality"].notna() | (moves["count"] == 0)]
    arrives = moves["origin"] == "abroad"
    home = np.where(arrives, *(subjects.locate(moves[end])["home"] for end in ("destination", "origin")))
    for nationality in NATIONALITIES:
        is_own = (moves["nationality"] == nationality).fillna(False)
        rows = moves.assign(
            count=moves["count"].where(is_own, 0.0), below=moves["below"].where(is_own), nationality=None
        )
        rows = rows[is_own.groupby([home, arrives, moves["year"]]).transform("any").astype(bool)]
        if len(rows):
            yield nationality, rows.reset_index(drop=True)


def _in_age_groups(keys: Axes, rows: Sequence[Tabulation], level: Level, starts: Index) -> Iterator[pa.Table]:
    """The moves of the areas whose total is known, if there are any."""
    if (areas := known_areas(rows, level)).any():
        cube = rake(np.ones((1, len(level), len(SEXES), TRIANGLES)), rows)[SOLE_CHANNEL]
        axes = {**keys, "area_code": level.codes[areas], "sex": SEXES, "age_from": starts}
        yield long_table(axes, moves=band_sums(cube[areas], 2 * starts))
