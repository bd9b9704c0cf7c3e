"""A level's migration as the windows give it: departures as rates and arrivals as numbers, in the level's bands."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poboa.extensions.derived_flows import Turnover, Window, corrected, with_net_after_corrections, with_net_age_pattern
from poboa.method.ages import AGES, ALREADY_BORN, COHORTS, SEXES, as_cohorts, cohort_counts
from poboa.method.levels import DIRECTIONS, IN, OUT, Level
from poboa.method.migration import arrival_counts, departure_rates, grouped_departure_rates
from poboa.numerics.arrays import Array, Index, Mask, ratio
from poboa.numerics.balancing import Moves
from poboa.numerics.bands import band_sums
from poboa.numerics.long_tables import dense

RATE_FLOOR = 1e-12  # added to every rate, since a correction factor cannot scale a zero
YOUNGER_PEOPLE = np.interp(AGES, [60, 100], [1, 0.01])  # turns standard rates into a profile of arrivals


@dataclass
class HeldMigration:
    level: Level
    bands: Index  # the first cohort of each
    arrivals: Array  # persons, [channel, area, sex, band of cohorts]
    departures: Array  # rates, likewise
    intensity: Array  # [direction, channel, area, sex]
    distribution: Array  # likewise: the area's share of its siblings' moves
    is_uncounted: Mask  # [direction, channel, area]: no row gives the flow
    window: Window
    corrected: Moves | None = None  # persons in the window's population, after the correction factors

    @classmethod
    def of(cls, level: Level, bands: Index, population: Array, read: Callable[[str], pa.Table]) -> "HeldMigration":
        """Each flow is its intensity times its calendar. `population` is the base, [area, sex, age]."""
        flows = {"direction": DIRECTIONS, "channel": level.channels, "area_code": level.codes}
        intensity, distribution = dense(
            read("migration_intensities"), {**flows, "sex": SEXES}, "intensity", "distribution_share", default=0
        )
        [calendar] = dense(
            read("migration_calendars"), {**flows, "sex": SEXES, "age": AGES}, "calendar_share", default=0
        )
        is_uncounted, lacks_ages = dense(read("counted_flows"), flows, "is_counted", "has_move_ages", default=1) == 0
        window = _read_window(level, read("window_net_migration"))
        arrivals, departures = with_net_age_pattern(
            arrival_counts(intensity[IN], calendar[IN]),
            departure_rates(intensity[OUT], calendar[OUT]),
            window,
            *lacks_ages,
        )
        # Rates whose ages were derived are weighted by the people to whom they were fitted.
        base = as_cohorts(population)
        people = np.where(lacks_ages[OUT, ..., None, None], window.steady_exposure, base) + 1e-6
        departures = grouped_departure_rates(departures, people, bands)
        floor, size = RATE_FLOOR * level.possible[:, :, None, None], 1 + population.sum(axis=(1, 2), keepdims=True)
        usual_ages = band_sums(_standard_arrivals(read("standard_schedules")), bands)
        arrivals = band_sums(arrivals, bands) + floor * usual_ages * size
        return cls(level, bands, arrivals, departures + floor, intensity, distribution, is_uncounted, window)

    @property
    def turnover(self) -> Turnover | None:
        if not self.is_uncounted.any():
            return None
        exposure = band_sums(self.window.steady_exposure, self.bands)
        return Turnover.of(self.arrivals, self.departures, exposure, *self.is_uncounted)

    @property
    def inside_ratio(self) -> Array | None:
        """[parent]: the moves between its sub-areas, per person. NaN where they are uncounted."""
        if "within" not in self.level.channels or not self.window.years.any():
            return None
        channel, parents = self.level.channels.index("within"), self.level.parents
        exposure = band_sums(self.window.exposure, self.bands)
        moves = parents.total((self.departures[channel] * exposure).sum(axis=(1, 2)))
        people = parents.total(exposure[..., ALREADY_BORN].sum(axis=(1, 2)))
        is_uncounted = parents.total(self.is_uncounted[OUT, channel] * 1.0) > 0
        return np.where(is_uncounted, np.nan, ratio(moves, people, np.nan))

    def under(self, above: "HeldMigration | None", balanced_flows: pa.Table) -> "HeldMigration":
        """With flows of unknown age that keep their net when they are corrected to those of the level `above`."""
        exposure = band_sums(self.window.steady_exposure, self.bands)
        if above is None or above.corrected is None:
            return replace(self, corrected=Moves(self.arrivals, self.departures * exposure))
        bands = np.searchsorted(above.bands, self.bands)
        parents = Moves(band_sums(above.corrected.arrivals, bands), band_sums(above.corrected.departures, bands))
        arrivals, departures = self.arrivals, self.departures
        flows = {"direction": DIRECTIONS, "channel": self.level.channels, "area_code": self.level.codes}
        [is_balanced] = dense(balanced_flows, flows, "is_balanced", default=0) > 0
        if is_balanced.any() and self.window.years.any():
            arrivals, departures = with_net_after_corrections(
                self.level, arrivals, departures, exposure, parents, is_balanced
            )
        moves = corrected(self.level, Moves(arrivals, departures * exposure), parents)
        return replace(self, arrivals=arrivals, departures=departures, corrected=moves)


def _read_window(level: Level, table: pa.Table) -> Window:
    axes = {"area_code": level.codes, "sex": SEXES, "age": COHORTS}
    return Window(*dense(table, axes, "years", "arrivals", "departures", "exposure", default=0))


def _standard_arrivals(schedules: pa.Table) -> Array:
    """[sex, cohort], with a mean of about 1: the ages of those who come to an area that has had no arrivals."""
    [rates] = dense(schedules.filter(pc.field("schedule") == "migration"), {"sex": SEXES, "age": AGES}, "rate")
    profile = rates * YOUNGER_PEOPLE
    return cohort_counts(profile / profile.mean())
