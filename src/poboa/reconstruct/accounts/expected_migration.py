"""The net migration by cohort that a year starts from, before the stocks correct it."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.method.ages import as_cohorts, by_cohort
from poboa.method.levels import Level
from poboa.numerics.arrays import Array, Mask, ratio
from poboa.numerics.balancing import Moves, NetMigration
from poboa.numerics.raking import rake
from poboa.numerics.steady import WINDOW_YEARS, beyond_chance, from_known_years, persistence, years_from_known
from poboa.numerics.two_cores import side_by_side
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.known_stocks import KnownStocks, between
from poboa.reconstruct.accounts.usual_moves import UsualMoves
from poboa.reconstruct.accounts.vital_rates import ROUGH_SWEEPS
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

    def __init__(self, usual: UsualMoves, coverage: Coverage, guess: History, peaks: Array) -> None:
        """`peaks` [area, sex, cohort] is the net migration, per person, that keeps lasting peaks at their ages."""
        self.usual_moves, self.coverage, self.level = usual, coverage, usual.level
        self.usual = np.zeros_like(guess.deaths)  # what steady gross flows, and their rows, give
        self.given = np.zeros_like(guess.deaths)  # the same, once it meets the rows of net migration
        self.mobility = np.zeros_like(guess.deaths)  # moves in and out of unknown age, per person
        self.peaks = peaks
        side_by_side(lambda index: self._add_year(index, guess), range(len(guess.years)), peaks.size)

    def from_spans(self, history: History, stocks: KnownStocks, of_children: Array | float) -> Array:
        """Years outside the spans differ from the usual as the nearest years inside did, as far as that recurs."""
        coverage, people = self.coverage, history.population[:-1].sum(axis=(2, 3)) + 1e-9
        turnover = self.turnover(history)
        migrant_ages = ratio(turnover, turnover.sum(axis=(2, 3), keepdims=True))
        excess = history.net_migration - self.usual - of_children
        total = excess.sum(axis=(2, 3))
        has_total = between(stocks.is_known) & ~stocks.is_break | coverage.net_total
        has_ages = between(stocks.has_ages) | coverage.net_ages
        steady_total = from_known_years(total / people, has_total) * people * ~has_total
        steady_total *= persistence(total / people, has_total, people[-1]) ** (
            1 + (years_from_known(has_total) - 1) / WINDOW_YEARS
        ).clip(1, 99)
        expected = self.given + of_children + migrant_ages * steady_total[..., None, None]
        if has_ages.any() and not has_ages.all():
            per_person = (excess - migrant_ages * total[..., None, None]) / people[..., None, None]
            pattern = beyond_chance(from_known_years(per_person, has_ages) * people[..., None, None], turnover / 2)
            expected += _with_zero_total(pattern * (turnover > 0), turnover) * ~has_ages[..., None, None]
        return expected

    def turnover(self, history: History) -> Array:
        """The moves in and out whose ages are unknown."""
        return self.mobility * _people_about(history.population[:-1])

    def _add_year(self, index: int, guess: History) -> None:
        usual, coverage, year, exposure = self.usual_moves, self.coverage, guess.years[index], guess.exposure(index)
        moves = Moves(*(rake(*usual.shaped(event, year, exposure), ROUGH_SWEEPS) for event in MOVES))
        of_unknown_age = [~coverage.single_ages[event][index] & ~coverage.net_single_ages[index] for event in MOVES]
        turnover = by_cohort(
            sum(
                np.einsum("ca,casx->asx", chosen.astype(float), cube)
                for chosen, cube in zip(of_unknown_age, (moves.arrivals, moves.departures), strict=True)
            )
        )
        people = _people_about(guess.population[index])
        self.mobility[index] = ratio(np.maximum(uniform_filter1d(turnover, 3), 0) * (turnover > 0), people)
        peaks = self.peaks * guess.population[index].sum(axis=(1, 2), keepdims=True)
        peaks *= ~coverage.net_ages[index, :, None, None]
        peaks = _with_zero_total(_within_counted_moves(peaks, turnover, coverage.move_totals[index]), turnover)
        self.usual[index] = self.given[index] = _net(moves) + peaks
        if claims := net_rows(usual.observations, self.level, coverage, year, index):
            for claim in claims:
                claim.impose(moves)
            self.given[index] = _net(moves) + peaks
        self.given[index] += self._for_counted_parts(index, year, turnover)

    def _for_counted_parts(self, index: int, year: int, turnover: Array) -> Array:
        """Where only some of an area's parts have their net migration, it replaces their share of the usual."""
        observations = self.usual_moves.observations
        given, unseen = partly_known_net(
            observations.net_migration, observations.levels, observations.sizes, self.level.depth, year
        )
        change = given - (1 - unseen) * self.given[index].sum(axis=(1, 2))
        return turnover * ratio(change, turnover.sum(axis=(1, 2)))[:, None, None]


def _net(moves: Moves) -> Array:
    return by_cohort(moves.arrivals.sum(axis=0) - moves.departures.sum(axis=0))


def _people_about(population: Array) -> Array:
    """By cohort, the people at about each age, and in an empty area a trace of the level's."""
    people = np.maximum(uniform_filter1d(population, 5), 0) + 1e-9 * population.mean(axis=-3, keepdims=True) + 1e-12
    return as_cohorts(people)


def _within_counted_moves(net: Array, turnover: Array, is_counted: Mask) -> Array:
    """Where the moves are counted, no more than half of them can be net gains or losses."""
    room = turnover.sum(axis=(1, 2))
    share = np.minimum(ratio(room / 2, np.abs(net).sum(axis=(1, 2))), 1)
    return net * np.where(is_counted, share, room > 0)[:, None, None]


def _with_zero_total(net: Array, turnover: Array) -> Array:
    return net - turnover * ratio(*(each.sum(axis=(-2, -1), keepdims=True) for each in (net, turnover)))
