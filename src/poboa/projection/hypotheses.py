"""A level's hypotheses as arrays, read from the tables of the stages before the projection."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from poboa.fits.parameters import age_bands
from poboa.frames.long_tables import dense
from poboa.geography.levels import DIRECTIONS, IN, OUT, Level
from poboa.kernels.ages import (
    AGES,
    COHORTS,
    SEXES,
    band_sums,
    band_widths,
    cohort_counts,
    cohort_rates,
    cohort_starts,
    spread,
    with_newborn,
)
from poboa.kernels.arrays import Array, Index, Mask, ratio
from poboa.kernels.routing import Pairs, Pool
from poboa.projection import destinations
from poboa.projection.derived_flows import Turnover, Window, with_net_age_pattern
from poboa.projection.fixed import Fixed
from poboa.projection.migration_factors import migration_factors
from poboa.settings import Resolved

TRACE = 1e-12  # a rate or a share that is no flow, but lets a correction factor make one
YOUNGER_PEOPLE = np.interp(AGES, [60, 100], [1, 0.01])  # turns standard rates into a profile of arrivals
SOURCES = (
    "base_population",
    "assumed_fertility_rates",
    "assumed_death_rates",
    "migration_intensities",
    "migration_calendars",
    "destination_shares",
    "foreign_shares",
    "net_migration_outlook",
    "ageing_shares",
    "window_net_migration",
    "counted_flows",
    "migration_persistence",
    "destination_ages",
    "fixed_cohorts",
    "male_birth_share",
    "standard_schedules",
)


@dataclass
class Hypotheses:
    level: Level
    starts: Index  # the first age of each band
    population: Array  # [area, sex, band]
    fertility: Array  # [year, area, band]
    mortality: Array  # [year, area, sex, cohort]
    period_mortality: Array  # [year, area, sex, band]
    departures: Array  # rates, [channel, area, sex, cohort]
    arrivals: Array  # persons, likewise
    turnover: Turnover | None
    fixed: Fixed | None
    male_birth_share: float
    inside_ratio: Array | None  # [parent]: the comarcas' moves inside their province, per person; NaN if uncounted
    migration_factor: Array  # [year, area]: a factor on all arrivals, and its inverse on all departures
    intensity: Array  # [direction, channel, area, sex]
    leaving_shares: Array | None  # [channel, area, sex]: the comarcas' constant shares of their parent's departures
    foreign: Array  # the share of foreigners in the moves abroad, [direction, area, sex, cohort]
    ageing: Array  # R, [area, sex, cohort]
    shares: dict[int, sparse.csr_array]  # destination shares, for the channels whose pairs were observed
    routes: dict[int, Pool | Pairs]


def read_hypotheses(levels: Sequence[Level], read: Callable[[str], pa.Table], settings: Resolved) -> list[Hypotheses]:
    """`read` gives a table by its name."""
    tables = {name: read(name) for name in SOURCES}
    groups = np.sort(read("age_groups")["age_from"].to_numpy())
    result: list[Hypotheses] = []
    foreign = np.full((len(DIRECTIONS), 1, len(SEXES), len(groups)), np.nan)
    for level in levels:
        own = dense(
            tables["foreign_shares"],
            {"direction": DIRECTIONS, "area_code": level.codes, "sex": SEXES, "age_from": groups},
            "foreign_share",
        )[0]
        foreign = np.where(np.isnan(own), foreign[:, level.parents.subject], own)
        # Leavers of unknown nationality are taken to be like those who arrive.
        by_age = spread(np.where(np.isnan(foreign), foreign[IN], foreign), groups, len(AGES))
        result.append(_read_level(level, age_bands(level, settings, groups), tables, by_age, settings))
    return result


def _read_level(
    level: Level, starts: Index, tables: dict[str, pa.Table], foreign: Array, settings: Resolved
) -> Hypotheses:
    cells, years = {"area_code": level.codes, "sex": SEXES}, {"year": settings.years}
    single = dense(tables["base_population"], {**cells, "age": AGES}, "population")[0]
    fertility = dense(
        tables["assumed_fertility_rates"], {**years, "area_code": level.codes, "age_from": starts}, "rate", default=0
    )[0]
    mortality, period = dense(
        tables["assumed_death_rates"], {**years, **cells, "age_from": [-1, *starts]}, "cohort_rate", "period_rate"
    )

    flows = {"direction": DIRECTIONS, "channel": level.channels, **cells}
    intensity, distribution = dense(
        tables["migration_intensities"], flows, "intensity", "distribution_share", default=0
    )
    is_first_grouped = (
        level.above is not None and settings.is_grouped(level.name) and not settings.is_grouped(level.above.name)
    )
    by_age = (
        intensity[..., None]
        * dense(tables["migration_calendars"], {**flows, "age": AGES}, "calendar_share", default=0)[0]
    )
    bands, weights = cohort_starts(starts), with_newborn(single, single[..., 0]) + 1e-6
    trace = TRACE * level.possible[:, :, None, None]
    standard = tables["standard_schedules"].filter(pc.field("schedule") == "migration")
    calendar = dense(standard, {"sex": SEXES, "age": AGES}, "rate")[0] * YOUNGER_PEOPLE
    names = ("years", "arrivals", "departures", "exposure")
    window = Window(*dense(tables["window_net_migration"], {**cells, "age": COHORTS}, *names, default=0))
    flow_axes = {"direction": DIRECTIONS, "channel": level.channels, "area_code": level.codes}
    uncounted, lacks_ages = dense(tables["counted_flows"], flow_axes, "is_counted", "has_move_ages", default=1) == 0
    arrivals, departures = with_net_age_pattern(
        cohort_counts(by_age[IN]), cohort_rates(by_age[OUT]), window, *lacks_ages
    )
    exposure = window.steady_exposure
    weights = np.where(lacks_ages[OUT, ..., None, None], exposure + 1e-6, weights)
    departures = band_sums(departures * weights, bands) / band_sums(weights, bands) + trace
    arrivals = band_sums(arrivals, bands) + trace * band_sums(cohort_counts(calendar / calendar.mean()), bands) * (
        1 + single.sum(axis=(1, 2), keepdims=True)
    )
    turnover = Turnover.of(arrivals, departures, band_sums(exposure, bands), *uncounted) if uncounted.any() else None

    ageing = dense(tables["ageing_shares"], {**cells, "age_from": [-1, *starts]}, "ageing_share")[0]
    ageing = np.where(band_widths(bands, len(AGES) + 1) == 1, 1.0, np.clip(ageing, 1e-3, 1.0))
    ageing[..., -1] = 0
    shares = destinations.total_shares(level, tables["destination_shares"])
    pairs_by_age = destinations.moves_by_age(level, tables["destination_ages"])
    leavers = departures * band_sums(with_newborn(single, single[..., 0]) + 1e-6, bands)
    return Hypotheses(
        level=level,
        starts=starts,
        population=band_sums(single, starts),
        fertility=fertility,
        mortality=mortality,
        period_mortality=period[..., 1:],
        departures=departures,
        arrivals=arrivals,
        turnover=turnover,
        fixed=Fixed.read(tables["fixed_cohorts"], level, starts, settings),
        male_birth_share=tables["male_birth_share"]["share_used"][0].as_py()
        if tables["male_birth_share"].num_rows
        else settings.male_birth_share,
        inside_ratio=_inside_ratio(level, departures, band_sums(window.exposure, bands), uncounted)
        if is_first_grouped and window.years.any()
        else None,
        migration_factor=migration_factors(
            level, tables["net_migration_outlook"], tables["migration_persistence"], settings
        ),
        intensity=intensity,
        leaving_shares=distribution[OUT] if is_first_grouped else None,
        foreign=with_newborn(foreign[..., starts], foreign[..., 0]),
        ageing=ageing,
        shares=shares,
        routes=destinations.routes(level, starts, shares, pairs_by_age, leavers, arrivals),
    )


def _inside_ratio(level: Level, departures: Array, exposure: Array, uncounted: Mask) -> Array | None:
    if "within" not in level.channels:
        return None
    channel, parents = level.channels.index("within"), level.parents
    moves, people = (
        parents.total(each.sum(axis=(1, 2))) for each in (departures[channel] * exposure, exposure[..., 1:])
    )
    return np.where(parents.total(uncounted[OUT, channel] * 1.0) > 0, np.nan, ratio(moves, people, np.nan))
