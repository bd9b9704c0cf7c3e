"""Completing each year of a settled level: its events by channel, which follow the path and sum to the parent's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from poboa.method.ages import COHORT_STARTS, by_cohort, last_cohorts, next_ages, triangle_exposure, with_newborn
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.balancing import Margins, Moves, NetMigration, rake_moves
from poboa.numerics.raking import LEAST_PEOPLE, Boxes, parent_cells, rake
from poboa.numerics.two_cores import side_by_side
from poboa.reconstruct.accounts.account import Account, Cohorts, Events, not_negative
from poboa.reconstruct.accounts.expected_events import is_fully_counted
from poboa.reconstruct.accounts.expected_migration import net_rows
from poboa.reconstruct.accounts.known_stocks import before_last
from poboa.reconstruct.accounts.settling import Settled
from poboa.reconstruct.accounts.vital_rates import as_counts, at_risk
from poboa.reconstruct.evidence.fitting import binding_rows, fit, without_overruled
from poboa.reconstruct.evidence.observations import AXES, MOVES
from poboa.reconstruct.evidence.tabulations import Tabulation, record_differences

STOCK_SWEEPS = 1000  # of raking, at most: stocks must meet their rows and their parent to the person
MOST_FOR_COUNTED_MOVES = 10.0  # the factor by which one sweep may move counted migrants to or from a cohort


def parents_events(level: Level, event: str, parent: Events | None) -> list[Boxes]:
    """That sub-areas sum to their parent in births, deaths and each flow across its border."""
    if parent is None:
        return []
    if event not in MOVES:
        return [parent_cells(level.parents, parent[event][SOLE_CHANNEL])]
    return [
        parent_cells(level.parents, parent[event][list(family.parent_channels)].sum(axis=0), family.channels)
        for family in level.families
    ]


class Years:
    def __init__(self, settled: Settled) -> None:
        self.settled, self.level, self.above, self.history = settled, settled.level, settled.above, settled.history
        self.observations, self.coverage, self.findings = (
            settled.observations,
            settled.coverage,
            settled.observations.findings,
        )
        self.leads_to_stock = before_last(settled.stocks.is_known)  # [year, area]
        self.is_revised = (
            is_fully_counted(settled.stocks, self.coverage) & self.observations.settings.revise_intercensal
        )
        self.population = {settled.years[0]: self._fitted_stock(0, self.history.population[0])}

    def accounts(self) -> Iterator[tuple[int, Account]]:
        for index, year in enumerate(self.settled.years):
            yield year, self._account(index, year)

    def _account(self, index: int, year: int) -> Account:
        level, parent = self.level, self.above.accounts[year] if self.above else None
        start, aim = self.population[year], self._fitted_stock(index + 1, self.history.population[index + 1])
        exposure = triangle_exposure(start, aim)
        rows = {event: as_counts(event, self.observations.of(event, level, year), exposure) for event in AXES}
        events = self._vital_events(index, exposure, rows, parent)
        [births], [deaths] = events["births"], events["deaths"]
        survivors = with_newborn(start, births.sum(axis=-1)) - by_cohort(deaths)
        moves = self._moves(index, year, exposure, self._wanted_migration(index, survivors, aim, parent), parent)
        events |= dict(zip(MOVES, (moves.arrivals, moves.departures), strict=True))
        for event, cube in events.items():
            record_differences(self.findings, event, year, rows[event], cube)
        if net := [each for each in self.observations.net_migration[level.depth, year] if not each.is_implied]:
            record_differences(
                self.findings, "net_migration", year, net, (moves.arrivals - moves.departures).sum(axis=0)[None]
            )
        cohorts = Cohorts.of(start, events)
        end = np.where(self.is_revised[index, :, None, None], aim, next_ages(self._rolled(index, year, cohorts)))
        self.population[year + 1] = self._fitted_stock(index + 1, end)
        return Account(events, exposure, cohorts, self._end(year, cohorts, parent))

    def _fitted_stock(self, january: int, prior: Array) -> Array:
        """Raked to the rows of that January, and to the parent."""
        stocks, year = self.settled.stocks, self.settled.years[0] + january
        cube, rows = prior[None] + LEAST_PEOPLE, binding_rows(stocks.rows[january])
        if self.above is None:
            return rake(cube, rows, STOCK_SWEEPS)[SOLE_CHANNEL]
        cube, rows = without_overruled(cube, rows)
        parents = parent_cells(self.level.parents, self.above.population[year])
        return rake(cube, [*rows, parents], STOCK_SWEEPS)[SOLE_CHANNEL]

    def _vital_events(
        self, index: int, exposure: Array, rows: Mapping[str, Sequence[Tabulation]], parent: Account | None
    ) -> dict[str, Array]:
        priors = {
            own.event: own.rates[index] * at_risk(own.event, exposure)
            for own in (self.settled.fertility, self.settled.mortality)
        }
        priors["births"] *= ratio(self.history.births[index] + LEAST_PEOPLE, priors["births"].sum(axis=-1))[..., None]
        return {
            event: fit(
                prior[None],
                rows[event],
                AXES[event].cells_per_age,
                parents_events(self.level, event, parent.events if parent else None),
            )
            for event, prior in priors.items()
        }

    def _wanted_migration(self, index: int, survivors: Array, aim: Array, parent: Account | None) -> Array:
        """[area, sex, cohort]: what takes the survivors to the path, where that leads to a known stock."""
        history, coverage = self.history, self.coverage
        end = last_cohorts(aim, np.maximum(survivors, 0))
        residual = end - _shared(history.adjustment[index] * self.settled.stocks.is_break[index], end) - survivors
        wanted = np.where(
            self.leads_to_stock[index, :, None, None], residual, np.maximum(history.net_migration[index], -survivors)
        )
        wanted += _shared(np.nan_to_num(coverage.net_migration[index] - wanted.sum(axis=(1, 2))), end)
        if parent is None:
            return wanted
        # Sub-areas' net migration sums to their parent's. The difference goes where it is not counted.
        parents, is_free = self.level.parents, ~coverage.net_single_ages[index]
        wanted[~is_free] = history.net_migration[index, ~is_free]
        weights = (end + 1e-6) * (is_free * np.where(coverage.net_total[index], 1e-3, 1.0))[:, None, None]
        return wanted + weights * parents.each(
            ratio(parent.cohorts.net_migration - parents.total(wanted), parents.total(weights))
        )

    def _moves(self, index: int, year: int, exposure: Array, wanted: Array, parent: Account | None) -> Moves:
        level, coverage = self.level, self.coverage
        (arrivals, arrival_rows), (departures, departure_rows) = side_by_side(
            lambda event: self.settled.usual_moves.shaped(event, year, exposure), MOVES, exposure.size
        )
        parents = Margins(*(parents_events(level, event, parent.events if parent else None) for event in MOVES))
        free = [~coverage.single_ages[event][index] & level.possible for event in MOVES]
        residual = between_siblings = None
        if np.any(free):
            is_counted = any((coverage.total[event][index] & own).any() for event, own in zip(MOVES, free, strict=True))
            boxes = Boxes(level.areas, COHORT_STARTS, wanted)
            free_arrivals, free_departures = free
            largest_factor = MOST_FOR_COUNTED_MOVES if is_counted else np.inf
            residual = NetMigration(boxes, free_arrivals, free_departures, largest_factor=largest_factor)
            inside = np.isin(level.channels, ["within"])[:, None] & level.possible
            uncounted = (
                inside & ~coverage.total_in_group["moves_in"][index] & ~coverage.total_in_group["moves_out"][index]
            )
            if uncounted.any():
                between_siblings = replace(
                    residual, free_arrivals=uncounted, free_departures=uncounted, largest_factor=np.inf
                )
        given_net = net_rows(self.observations, level, coverage, year, index)
        rows = Margins(arrival_rows, departure_rows)
        return rake_moves(
            Moves(arrivals, departures), rows, parents, level.own_pools, given_net, residual, between_siblings
        )

    def _rolled(self, index: int, year: int, cohorts: Cohorts) -> Array:
        """The method's own formula, unless the migration was itself worked out from the stocks by the balance."""
        is_residual = self.leads_to_stock[index] & ~self.coverage.move_totals[index]
        by_method = cohorts.balance if is_residual.all() else cohorts.by_method(self.level, self.observations.settings)
        rolled = np.where(is_residual[:, None, None], cohorts.balance, by_method)
        return not_negative(rolled, self.level, "population", year, self.findings)

    def _end(self, year: int, cohorts: Cohorts, parent: Account | None) -> Array:
        """The next January by cohort. The two oldest share an age, and are split so as to sum to the parent's."""
        stock, rolled = self.population[year + 1], np.maximum(cohorts.balance, 0)
        usual = self.level.parents.each(parent.end) if parent else cohorts.start
        unexplained = last_cohorts(np.abs(stock - next_ages(rolled)) + LEAST_PEOPLE, usual)
        end = last_cohorts(stock, rolled + unexplained)
        if parent is not None:
            oldest = Boxes(self.level.areas, np.array([0]), stock[..., -1:])
            above = parent_cells(self.level.parents, parent.end[..., -2:])
            end[..., -2:] = rake(end[None, ..., -2:], [above, oldest], STOCK_SWEEPS)[SOLE_CHANNEL]
        return end


def _shared(totals: Array, people: Array) -> Array:
    """[area] shared among an area's cells in proportion to its people."""
    return people * ratio(totals, people.sum(axis=(1, 2)))[:, None, None]
