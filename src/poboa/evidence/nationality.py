"""Moves abroad by nationality, for the top two levels: what the national and provincial models need."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa

from poboa.evidence.moves import MoveRows
from poboa.evidence.rows import Subjects
from poboa.evidence.tabulations import known
from poboa.frames.findings import Findings
from poboa.frames.long_tables import long_table, stack
from poboa.geography.levels import DIRECTIONS, Level
from poboa.kernels.ages import SEXES, TRIANGLES, band_sums
from poboa.kernels.raking import rake
from poboa.settings import Resolved

NATIONALITIES = ("foreign", "national")


def moves_by_nationality(
    levels: Sequence[Level], moves: pd.DataFrame, age_groups: Sequence[int], settings: Resolved
) -> pa.Table:
    """`moves` are the staged rows to and from abroad. Where they give no sex or age, moves are spread evenly."""
    subjects, starts = Subjects(levels), np.sort(age_groups)
    keys = {"direction": DIRECTIONS[:1], "nationality": NATIONALITIES[:1], "year": [0], "area_code": levels[0].codes}
    tables = [long_table({**keys, "sex": SEXES, "age_from": starts}, moves=0.0).slice(0, 0)]
    moves = moves[moves["nationality"].notna() | (moves["count"] == 0)]
    arrives = moves["origin"] == "abroad"
    home = np.where(arrives, *(subjects.locate(moves[end])["home"] for end in ("destination", "origin")))
    for nationality in NATIONALITIES:
        # Where a level's rows name this nationality, an area with only the other's rows had none of it.
        is_own = (moves["nationality"] == nationality).fillna(False)
        rows = moves.assign(count=moves["count"].where(is_own, 0.0), nationality=None)
        rows = rows[is_own.groupby([home, arrives, moves["year"]]).transform("any").astype(bool)]
        if rows.empty:
            continue
        found = MoveRows(rows.reset_index(drop=True), subjects, settings.region, Findings()).in_months()
        for direction, tabulations in zip(DIRECTIONS, found.tabulations, strict=True):
            for (depth, year), own in sorted(tabulations.items()):
                level = levels[depth]
                if depth <= 1 and year < settings.base_year and (areas := known(own, (1, len(level)))[0]).any():
                    cube = rake(np.ones((1, len(level), len(SEXES), TRIANGLES)), own)[0]
                    keys = {
                        "direction": [direction],
                        "nationality": [nationality],
                        "year": [year],
                        "area_code": level.codes[areas],
                    }
                    tables.append(
                        long_table({**keys, "sex": SEXES, "age_from": starts}, moves=band_sums(cube[areas], 2 * starts))
                    )
    return stack(tables)
