"""How far a population register is followed: only in what no census, estimate or count of events gives."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from poboa.findings import Findings
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Mask, ratio
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.evidence.tabulations import Source, Tabulation, best_totals, known_areas


def weigh_registers(
    januaries: Sequence[list[Tabulation]], level: Level, coverage: Coverage, history: History | None, findings: Findings
) -> list[list[Tabulation]]:
    """Each January's rows, with the register's passed over or brought to the official level where they must be.

    Before an area's first official stock the register stands as it is. After it, only the register's changes count.
    Where migration is known not even those do, and its ages count only if no earlier stock has any.
    """
    registers = [[each for each in rows if each.source == Source.register] for rows in januaries]
    if not any(registers):
        return list(januaries)
    totals = np.array([best_totals(rows, len(level)).counts for rows in registers])  # [January, area]
    is_official = np.array([best_totals(rows, len(level)).sources < Source.register for rows in januaries])
    has_ages = np.array([known_areas(rows, level, ages=True) for rows in januaries])
    follows_known_moves = _after(is_official | ~np.isnan(totals)) & _a_year_on(coverage.net_total)
    is_passed_over = follows_known_moves & (_after(has_ages) | ~has_ages) & ~is_official
    is_rescaled = (_after(is_official) | follows_known_moves) & ~is_official
    if history is None:  # Its level is not yet known: until then it counts only as the first source of ages.
        scale = np.where(is_rescaled & (_after(has_ages) | ~has_ages), np.nan, 1.0)
    else:
        ties = _ties(~np.isnan(totals), is_official, follows_known_moves)
        offset = _offsets(history.population.sum(axis=(2, 3)) - totals, ties)
        scale = np.where(is_rescaled, ratio(np.maximum(totals + offset, 0), totals, 1.0), 1.0)
        message = "The register was not followed: the events, or an earlier official stock, say more."
        for index, areas in enumerate(is_passed_over & ~np.isnan(totals)):
            year = history.years[0] + index
            findings.add("register_not_used", "population", level.where(areas), message, year, totals[index, areas])
    scale[is_passed_over] = np.nan
    return [[_scaled(each, factors) for each in rows] for rows, factors in zip(januaries, scale, strict=True)]


def _ties(has_register: Mask, is_official: Mask, follows_known_moves: Mask) -> Mask:
    """Where the register's offset is measured: on official dates, and where its yearly change is not used."""
    is_first = ~_a_year_on(has_register[:-1]) & _a_year_on(is_official[:-1]) | ~_after(has_register)
    leads_to_official = np.zeros_like(is_official)
    leads_to_official[:-1] = (is_official & ~has_register)[1:] & _after(is_official)[:-1]
    return has_register & (is_official | follows_known_moves | is_first | leads_to_official)


def _offsets(differences: Array, ties: Mask) -> Array:
    """The path less the register: on the line between two ties, and level after the last."""
    januaries, offsets = np.arange(len(ties)), np.zeros(ties.shape)
    for area in np.flatnonzero(ties.any(axis=0)):
        offsets[:, area] = np.interp(januaries, januaries[ties[:, area]], differences[ties[:, area], area])
    return offsets


def _scaled(rows: Tabulation, factors: Array) -> Tabulation:
    if rows.source != Source.register or not rows.areas.is_identity or (factors == 1).all():
        return rows
    return replace(rows, target=rows.target * factors[:, None, None])


def _after(marked: Mask) -> Mask:
    """[January, area]: whether an earlier January is marked."""
    return _a_year_on(np.logical_or.accumulate(marked)[:-1])


def _a_year_on(marked: Mask) -> Mask:
    """What is marked in a year, on the January after it."""
    return np.concatenate([np.zeros_like(marked[:1]), marked])
