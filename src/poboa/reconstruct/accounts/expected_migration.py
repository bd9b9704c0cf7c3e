"""The net migration by cohort that a year starts from, before the stocks correct it."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.method.ages import as_cohorts, by_cohort
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Mask
from poboa.numerics.balancing import Moves, NetMigration
from poboa.numerics.raking import LEAST_PEOPLE, rake
from poboa.numerics.steady import WINDOW_YEARS, beyond_chance, from_known_years, persistence, years_from_known
from poboa.numerics.two_cores import side_by_side
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.usual_moves import UsualMoves
from poboa.reconstruct.accounts.vital_rates import ROUGH_SWEEPS
from poboa.reconstruct.constants import LEAST_MOBILITY
from poboa.reconstruct.evidence.net_migration import partly_known_net
from poboa.reconstruct.evidence.observations import MOVES, Observations


def net_rows(observations: Observations, level: Level, coverage: Coverage, year: int, index: int) -> list[NetMigration]:
    """The year's net migration as rows give it. A total is met by the flows of unknown size, and ages by any."""
    claims = []
    for rows in observations.net_migration[level.depth, year]:
        is_given = coverage.total if rows.detail == 1 else coverage.single_ages
        free = [~is_given[event][index] & level.possible & rows.speaks_of for event in MOVES]
        if np.any(free) and not (rows.is_implied and not rows.is_sum):
            claims.append(NetMigration(rows, *free))
    return claims


class ExpectedMigration:
    """Arrays are [year, area, sex, cohort]."""

    def __init__(self, usual: UsualMoves, coverage: Coverage, guess: History) -> None:
        self.usual_moves, self.coverage, self.level = usual, coverage, usual.level
        years = side_by_side(lambda index: self._year(index, guess), range(len(guess.years)), guess.deaths[0].size)
        # What steady gross flows give; the same, once it meets the rows of net migration; and arrivals plus departures.
        self.usual, self.given, self.turnover = (np.array(each) for each in zip(*years, strict=True))

    def steady(self, history: History, residual: Array, has_residual: Mask) -> Array:
        """Years without evidence differ from the usual as the nearest years with some do, as far as that recurs.

        `residual` [year, area] is what the stocks show beyond the given total, in the years that have one.
        """
        coverage, people = self.coverage, history.population[:-1].sum(axis=(2, 3)) + LEAST_PEOPLE
        turnover = self.turnover
        migrant_ages = turnover / turnover.sum(axis=(2, 3), keepdims=True)
        has_total = has_residual | coverage.net_total
        rates = ((self.given - self.usual).sum(axis=(2, 3)) + residual * has_residual) / people
        windows_away = (1 + (years_from_known(has_total) - 1) / WINDOW_YEARS).clip(1, 99)
        total = from_known_years(rates, has_total) * people * persistence(rates, has_total, people[-1]) ** windows_away
        expected = self.given + migrant_ages * (total * ~has_total)[..., None, None]
        if coverage.net_ages.any() and not coverage.net_ages.all():
            per_person = _with_total(self.given - self.usual, 0, turnover) / people[..., None, None]
            pattern = from_known_years(per_person, coverage.net_ages) * people[..., None, None]
            pattern = _with_total(beyond_chance(pattern, turnover / 2), 0, turnover)
            expected += pattern * ~coverage.net_ages[..., None, None]
        return expected

    def _year(self, index: int, guess: History) -> tuple[Array, Array, Array]:
        usual, coverage, year, exposure = self.usual_moves, self.coverage, guess.years[index], guess.exposure(index)
        moves = Moves(*(rake(*usual.shaped(event, year, exposure), ROUGH_SWEEPS) for event in MOVES))
        people = people_about(guess.population[index])
        least = LEAST_MOBILITY * as_cohorts(usual.observations.standards["migration"].rates(year)) * people
        turnover = np.maximum(uniform_filter1d(by_cohort((moves.arrivals + moves.departures).sum(axis=0)), 3), least)
        before_rows = _net(moves)
        for claim in net_rows(usual.observations, self.level, coverage, year, index):
            claim.impose(moves)
        given = _with_total(_net(moves), self._total(year, _net(moves).sum(axis=(1, 2))), turnover)
        return before_rows, given, turnover

    def _total(self, year: int, usual: Array) -> Array:
        """[area]: the counted total. Where only some sub-areas have one, it replaces their share of the usual."""
        observations = self.usual_moves.observations
        given, unseen = partly_known_net(
            observations.net_migration, observations.levels, observations.sizes, self.level.depth, year
        )
        return given + unseen * usual


def _net(moves: Moves) -> Array:
    return by_cohort(moves.arrivals.sum(axis=0) - moves.departures.sum(axis=0))


def people_about(population: Array) -> Array:
    """By cohort, the people at about each age, by a moving average. It is never quite zero."""
    people = np.maximum(uniform_filter1d(population, 5), 0) + 1e-9 * population.mean(axis=-3, keepdims=True) + 1e-12
    return as_cohorts(people)


def _with_total(net: Array, total: Array | float, turnover: Array) -> Array:
    """Net migration [..., sex, cohort] brought to a total, at the ages at which people move."""
    return net + turnover * ((total - net.sum(axis=(-2, -1))) / turnover.sum(axis=(-2, -1)))[..., None, None]
