"""A level's hypotheses as arrays, read from the tables of the stages before the projection."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import pyarrow as pa
from scipy import sparse

from poboa.extensions.derived_flows import Turnover
from poboa.extensions.fits.parameters import age_bands
from poboa.extensions.fixed_population import Fixed
from poboa.extensions.projection import destinations
from poboa.extensions.projection.held_migration import HeldMigration
from poboa.extensions.refined.net_migration import migration_factors
from poboa.method.ages import AGES, ALREADY_BORN, COHORTS, SEXES, as_cohorts, cohort_starts
from poboa.method.levels import DIRECTIONS, IN, OUT, Level
from poboa.method.year import Hypotheses
from poboa.numerics.arrays import Array, Index
from poboa.numerics.bands import band_sums, band_widths, spread
from poboa.numerics.long_tables import dense
from poboa.settings import Resolved


@dataclass
class ExtendedHypotheses(Hypotheses):
    """The method's hypotheses, with what the extensions and the result tables need besides."""

    turnover: Turnover | None
    fixed: Fixed | None
    migration_factor: Array  # [year, area]: a factor on all arrivals, and its inverse on all departures
    intensity: Array  # [direction, channel, area, sex]
    foreign: Array  # the share of foreigners in the moves abroad, [direction, area, sex, cohort]
    shares: dict[int, sparse.csr_array]  # destination shares, for the channels whose pairs were observed


def read_hypotheses(
    levels: Sequence[Level], read: Callable[[str], pa.Table], settings: Resolved
) -> list[ExtendedHypotheses]:
    """`read` gives a table by its name."""
    read = cache(read)
    groups = np.sort(read("age_groups")["age_from"].to_numpy())
    result: list[ExtendedHypotheses] = []
    foreign = np.full((len(DIRECTIONS), 1, len(SEXES), len(groups)), np.nan)
    moves = None
    for level in levels:
        axes = {"direction": DIRECTIONS, "area_code": level.codes, "sex": SEXES, "age_from": groups}
        [own] = dense(read("foreign_shares"), axes, "foreign_share")
        foreign = np.where(np.isnan(own), foreign[:, level.parents.subject], own)
        # Leavers of unknown nationality are taken to be like those who arrive.
        by_age = spread(np.where(np.isnan(foreign), foreign[IN], foreign), groups, len(AGES))
        starts, cells = age_bands(level, settings, groups), {"area_code": level.codes, "sex": SEXES, "age": AGES}
        [population] = dense(read("base_population"), cells, "population")
        moves = HeldMigration.of(level, cohort_starts(starts), population, read).under(moves, read("balanced_flows"))
        result.append(_read_level(moves, starts, population, read, by_age, settings))
    return result


def _read_level(
    moves: HeldMigration,
    starts: Index,
    population: Array,
    read: Callable[[str], pa.Table],
    foreign: Array,
    settings: Resolved,
) -> ExtendedHypotheses:
    level = moves.level
    cells, years = {"area_code": level.codes, "sex": SEXES}, {"year": settings.years}
    [fertility] = dense(
        read("assumed_fertility_rates"), {**years, "area_code": level.codes, "age_from": starts}, "rate", default=0
    )
    mortality, period = dense(
        read("assumed_death_rates"), {**years, **cells, "age_from": [-1, *starts]}, "cohort_rate", "period_rate"
    )
    shares = destinations.total_shares(level, read("destination_shares"))
    pairs_by_age = destinations.moves_by_age(level, read("destination_ages"))
    leavers = moves.departures * band_sums(as_cohorts(population) + 1e-6, moves.bands)
    outlook, persistence = read("net_migration_outlook"), read("migration_persistence")
    is_like_comarcas = level.above and settings.is_grouped(level.name) and not settings.is_grouped(level.above.name)
    return ExtendedHypotheses(
        level=level,
        starts=starts,
        population=band_sums(population, starts),
        fertility=fertility,
        mortality=mortality,
        period_mortality=period[..., ALREADY_BORN],
        departures=moves.departures,
        arrivals=moves.arrivals,
        turnover=moves.turnover,
        fixed=Fixed.read(read("fixed_cohorts"), level, starts, settings),
        male_birth_share=_male_birth_share(read("male_birth_share"), settings),
        inside_ratio=moves.inside_ratio if is_like_comarcas else None,
        migration_factor=migration_factors(level, outlook, persistence, settings),
        intensity=moves.intensity,
        leaving_shares=moves.distribution[OUT] if is_like_comarcas else None,
        foreign=as_cohorts(foreign[..., starts]),
        ageing=_ageing_shares(read("ageing_shares"), level, starts),
        shares=shares,
        routes=destinations.routes(level, starts, shares, pairs_by_age, leavers, moves.arrivals),
    )


def _male_birth_share(table: pa.Table, settings: Resolved) -> float:
    """A result of format 1 has no such table."""
    return next(iter(table["share_used"].to_pylist())) if table.num_rows else settings.male_birth_share


def _ageing_shares(table: pa.Table, level: Level, starts: Index) -> Array:
    """R. Everyone moves up from a single age, and none from the open group."""
    [shares] = dense(table, {"area_code": level.codes, "sex": SEXES, "age_from": [-1, *starts]}, "ageing_share")
    shares = np.where(band_widths(cohort_starts(starts), len(COHORTS)) == 1, 1.0, np.clip(shares, 1e-3, 1.0))
    shares[..., -1] = 0
    return shares
