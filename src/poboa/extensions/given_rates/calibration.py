"""Scaling the hypotheses until the projection, after its correction factors, has the given rates.

It is done once, before any scenario. Targets and controls then act on the given rates as they would on fitted ones.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa

from poboa.extensions.given_rates.families import Families
from poboa.extensions.given_rates.graduation import GivenPath, given_path
from poboa.extensions.given_rates.rows import Series, read_series
from poboa.extensions.given_rates.schedules import LEAST_WEIGHT, PARTS, SCHEDULES, DepartureFactors
from poboa.extensions.projection.held_migration import RATE_FLOOR
from poboa.extensions.projection.hypotheses import ExtendedHypotheses
from poboa.extensions.projection.projected import Projected
from poboa.findings import Findings
from poboa.method.ages import FERTILE_AGES
from poboa.numerics.arrays import Array, ratio

MAX_ROUNDS = 6  # for each level that has given rates
TOLERANCE = 1e-4  # rounds stop when no area's events differ by a larger share, summed over sexes and ages
MISSED = 0.01  # a larger share is recorded
NEGLIGIBLE_RATE = 1e-6  # a miss is measured against at least this, since a given rate may be zero


class GivenRates:
    def __init__(
        self, rows: pa.Table, hypotheses: Sequence[ExtendedHypotheses], years: range, findings: Findings
    ) -> None:
        self.hypotheses, self.years, self.findings = hypotheses, years, findings
        levels = [each.level for each in hypotheses]
        self.series = read_series(rows.to_pandas(), levels, years, findings) if rows.num_rows else {}
        self.departures: dict[int, DepartureFactors] = {}  # by depth
        self.paths: dict[tuple[str, str], GivenPath] = {}  # by schedule and area or group
        self.wanted: dict[tuple[str, int], Array] = {}  # by part and depth; NaN where no row gives the rate

    def calibrate(self, project: Callable[[int], list[Projected]]) -> None:
        """`project` runs the levels down to a depth, with no assumptions or controls.

        Levels are taken from the top down, so that an area's fitted rates already follow those given for its parent.
        """
        if "fertility" in self.series:
            for each in self.hypotheses:
                each.fertility += RATE_FLOOR * np.isin(each.starts, FERTILE_AGES)
        parts = sorted({part for name in self.series for part in PARTS[name]})
        for depth in sorted({each.depth for series in self.series.values() for each in series}):
            for above in range(depth + 1):
                self.departures.setdefault(above, DepartureFactors(self.hypotheses[above]))
            levels = project(depth)
            fitted = {name: [SCHEDULES[name].rates(each) for each in levels] for name in {*self.series, *parts}}
            for _ in range(MAX_ROUNDS):
                self._set_wanted(levels[depth], {name: rates[depth] for name, rates in fitted.items()})
                if max(self._missed(part, levels[own]).max() for part, own in self.wanted) < TOLERANCE:
                    break
                for part in parts:
                    self._scale(part, levels, fitted[part])
                levels = project(depth)

    def record_use(self, projected: Projected) -> None:
        """For a level of the central scenario: the rates that it was given, and the years in which it lacks them."""
        for name in self.series:
            rates, exposure = SCHEDULES[name].rates(projected), SCHEDULES[name].exposure(projected)
            for each in self._series_of(name, projected):
                self._record_series(name, each, *_pooled(rates, exposure, each))

    def _record_series(self, name: str, series: Series, found: Array, exposure: Array) -> None:
        """The figures are numbers of events."""
        path, codes, years = self.paths[name, series.code], [series.code], np.array(self.years)
        first, last = series.rows["year"].min(), series.rows["year"].max()
        message = f"Rates are given from {first} to {last}. Any sex or age that they leave out keeps its fitted rate."
        self.findings.add("rates_given", name, codes, message)
        for year in path.disagreeing_years:
            message = "Rows that overlap disagree, and the widest gave way."
            self.findings.add("rates_not_used", name, codes, message, year, is_warning=True)
        given, used = (
            np.sum(each * exposure, axis=(1, 2), where=~np.isnan(path.rates)) for each in (path.rates, found)
        )
        is_missed = _share_missed(path.rates, found, exposure) > MISSED
        for index in np.flatnonzero(is_missed & (years >= min(first, years[-1])) & (years <= last)).tolist():
            message = "These rates gave way to controls, targets or other given rates."
            self.findings.add("rates_missed", name, codes, message, self.years[index], given[index], used[index], True)

    def _series_of(self, name: str, projected: Projected) -> list[Series]:
        return [each for each in self.series[name] if each.depth == projected.hypotheses.level.depth]

    def _set_wanted(self, projected: Projected, fitted: dict[str, Array]) -> None:
        """The members of a group keep their differentials. `fitted` is by schedule and part."""
        depth, starts = projected.hypotheses.level.depth, projected.hypotheses.starts
        for name in self.series:
            schedule, exposure = SCHEDULES[name], SCHEDULES[name].exposure(projected)
            for each in self._series_of(name, projected):
                together, people = _pooled(fitted[name], exposure, each)
                path = given_path(schedule, each.rows, together, people, starts, self.years)
                self.paths[name, each.code] = path
                for part in PARTS[name]:
                    wanted = self.wanted.setdefault((part, depth), np.full(exposure.shape, np.nan))
                    own = path.rates[:, None] * ratio(fitted[part][:, each.areas], together[:, None], 1.0)
                    wanted[:, each.areas] = np.where(np.isnan(own), wanted[:, each.areas], own)

    def _missed(self, name: str, projected: Projected) -> Array:
        schedule, wanted = SCHEDULES[name], self.wanted[name, projected.hypotheses.level.depth]
        return _share_missed(wanted, schedule.rates(projected), schedule.exposure(projected))

    def _scale(self, name: str, levels: Sequence[Projected], fitted: Sequence[Array]) -> None:
        """From the bottom up: given cells take the factor that they need, and the others that of their sub-areas.

        A factor of NaN marks a rate that nothing has set.
        """
        schedule, from_below = SCHEDULES[name], np.array(np.nan)
        wanted = [self.wanted.get((name, depth), each * np.nan) for depth, each in enumerate(fitted)]
        families = {depth: Families(schedule, levels[depth], levels[depth - 1]) for depth in range(1, len(levels))}
        is_given = [~np.isnan(each) for each in wanted]
        is_bound = [is_given[0]]  # given for the area, or for one around it
        for depth, own in families.items():
            is_bound.append(is_given[depth] | own.inherited(is_bound[-1]))
        for depth in reversed(range(len(levels))):
            rates = schedule.rates(levels[depth])
            factors = np.where(is_given[depth], ratio(wanted[depth], rates, 1.0), from_below)
            if depth:
                own = families[depth]
                factors = own.with_siblings_kept(factors, ratio(fitted[depth], rates, 1.0), is_bound[depth - 1])
                from_below = own.parents_factors(factors)
                factors = own.with_siblings_giving_way(factors, is_given[depth - 1])
            schedule.scale(levels[depth], self.departures[depth], np.nan_to_num(factors, nan=1.0))


def _pooled(rates: Array, exposure: Array, series: Series) -> tuple[Array, Array]:
    """[year, sex, cell]: the rates and the exposure of a series' areas together."""
    weights = exposure[:, series.areas] + LEAST_WEIGHT
    return np.average(rates[:, series.areas], axis=1, weights=weights), exposure[:, series.areas].sum(axis=1)


def _share_missed(wanted: Array, found: Array, exposure: Array) -> Array:
    """The absolute differences in events, summed over sexes and ages, as a share of those wanted or found."""
    missed, events = (
        np.nansum(each * (exposure + LEAST_WEIGHT), axis=(-2, -1))
        for each in (np.abs(wanted - found), np.maximum(wanted, found) + NEGLIGIBLE_RATE)
    )
    return ratio(missed, events)
