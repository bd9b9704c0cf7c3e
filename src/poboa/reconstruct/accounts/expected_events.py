"""What the least squares starts from: each year's expected events, and which of them the stocks may correct."""

import numpy as np

from poboa.method.ages import AGES, FEMALE, MOTHER_AGES, SEXES, by_cohort
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, Mask, ratio
from poboa.numerics.raking import LEAST_PEOPLE, rake
from poboa.reconstruct.accounts.cohort_model import ExpectedEvents
from poboa.reconstruct.accounts.detail import TOTAL, Detail
from poboa.reconstruct.accounts.expected_migration import ExpectedMigration, people_about
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.known_stocks import KnownStocks, before_last, between
from poboa.reconstruct.accounts.vital_rates import ROUGH_SWEEPS, VitalRates, at_risk
from poboa.reconstruct.constants import COVERAGE_ERROR, HIGHEST_RATE, SEX_MIGRATION_ERROR, TOTAL_MIGRATION_ERROR
from poboa.reconstruct.evidence.fitting import binding_rows


def expected_events(
    history: History,
    stocks: KnownStocks,
    coverage: Coverage,
    fertility: VitalRates,
    mortality: VitalRates,
    migration: ExpectedMigration,
) -> ExpectedEvents:
    """At the exposures of `history`, the path so far."""
    exposures = [history.exposure(year) for year in range(len(history.years))]
    by_mother, by_triangle = (
        np.array([own.events(*each) for each in enumerate(exposures)]) for own in (fertility, mortality)
    )
    births, deaths = by_mother.sum(axis=-1), by_cohort(by_triangle)
    knows_births, knows_deaths = (coverage.total[event][:, SOLE_CHANNEL] for event in ("births", "deaths"))
    death_rates = by_triangle / np.array([at_risk("deaths", each) for each in exposures])
    borrowed = np.array([mortality.borrowed(year) for year in history.years])
    turnover, women = migration.turnover, history.population[:-1, :, FEMALE, None]
    people = np.maximum(people_about(history.population[:-1]), turnover)  # An empty cohort has no finite rate.
    births_per_woman = _births_per_woman(by_mother, people) * ~knows_births[..., None, None]

    # A gap in the total is migration. Where that is counted it is births and deaths, and where they are, coverage.
    is_spanned, is_counted = between(stocks.is_known), counted_throughout(stocks, coverage.net_total)
    is_residual = is_spanned & ~coverage.net_total & ~stocks.is_break
    takes_gap = is_residual | stocks.is_break | is_fully_counted(stocks, coverage)
    has_free_sexes = takes_gap | (is_spanned & coverage.net_detail.is_total)
    change = births.sum(axis=2) + (migration.given - deaths).sum(axis=(2, 3))
    moves = turnover.sum(axis=(2, 3)) * takes_gap
    gaps = _gaps_in_totals(history, stocks, change, moves)
    level_ages = _level_ages(turnover, people, gaps, stocks.is_break)
    residual = (gaps * is_residual / len(SEXES))[..., None, None] * level_ages
    return ExpectedEvents(
        births=births,
        fixed_births=births - (births_per_woman * women).sum(axis=-1),
        births_per_woman=births_per_woman,
        deaths=deaths,
        death_probability=1 - cohort_survival(death_rates),
        borrowed_death_probability=1 - cohort_survival(borrowed),
        death_detail=coverage.death_detail,
        net_migration=migration.steady(history, gaps, is_residual) + residual,
        net_detail=coverage.net_detail.with_scheme(TOTAL, ~coverage.net_total & (~is_spanned | stocks.is_break)),
        people=people,
        turnover=turnover,
        coverage_error=np.where(is_counted & ~coverage.net_detail.is_total, COVERAGE_ERROR, 0.0),
        level_ages=level_ages,
        level_deviation=np.hypot(gaps, TOTAL_MIGRATION_ERROR * moves),
        sex_deviation=SEX_MIGRATION_ERROR * turnover.sum(axis=(2, 3)) * has_free_sexes,
        level_span=stocks.span,
        are_births_free=~knows_births & (before_last(stocks.has_ages) | is_counted),
        are_deaths_free=between(stocks.has_ages) | (is_counted & ~knows_deaths),
    )


def stock_targets(history: History, stocks: KnownStocks, is_solved: bool) -> tuple[Array, Detail]:
    """[January, area, sex, age]: the path so far, raked to the rows.

    Rows for groups of areas count once there is a solved path to share them by. An area without any keeps one total.
    """
    targets = np.array(
        [
            rake(stock[None] + LEAST_PEOPLE, binding_rows(rows), ROUGH_SWEEPS)[SOLE_CHANNEL]
            for stock, rows in zip(history.population, stocks.rows_at_parents_level, strict=True)
        ]
    )
    detail = stocks.detail if is_solved else Detail.of(stocks.rows, len(stocks.level))
    is_anchor = np.arange(len(targets))[:, None] == stocks.anchor
    return targets, detail.with_scheme(TOTAL, is_anchor & (detail.bands == 0))


def is_fully_counted(stocks: KnownStocks, coverage: Coverage) -> Mask:
    """[year, area]: the years between two known stocks between which every event's total is counted."""
    births, deaths = (coverage.total[event][:, SOLE_CHANNEL] for event in ("births", "deaths"))
    return counted_throughout(stocks, births & deaths & coverage.net_total)


def counted_throughout(stocks: KnownStocks, is_counted: Mask) -> Mask:
    """[year, area]: the years between two known stocks between which every year is marked."""
    return between(stocks.is_known) & (_span_totals(np.where(is_counted, 0.0, 1.0), stocks.span) == 0)


def cohort_survival(rates: Array) -> Array:
    """(1 - m/2) / (1 + m'/2) by cohort, from the death rates of the two triangles that it passes through."""
    half = np.minimum(rates, HIGHEST_RATE) / 2
    survival = np.ones((*rates.shape[:-1], rates.shape[-1] // 2 + 1))
    survival[..., 1:] -= half[..., 1::2]
    survival[..., :-1] /= 1 + half[..., ::2]
    survival[..., -1] /= 1 + half[..., -1]
    return survival


def _births_per_woman(by_mother: Array, people: Array) -> Array:
    """[year, area, child's sex, age]: the births that one more woman would add."""
    rates = np.zeros((*by_mother.shape[:-1], len(AGES)))
    rates[..., MOTHER_AGES] = by_mother / (people[:, :, FEMALE, None][..., MOTHER_AGES + 1] + 1)
    return rates


def _gaps_in_totals(history: History, stocks: KnownStocks, change: Array, moves: Array) -> Array:
    """[year, area]: what the known totals show beyond the expected `change`, shared among years by their `moves`."""
    totals = np.where(np.isnan(stocks.totals), history.population.sum(axis=(2, 3)), stocks.totals)
    return moves * ratio(_span_totals(np.diff(totals, axis=0) - change, stocks.span), _span_totals(moves, stocks.span))


def _span_totals(values: Array, span: Index) -> Array:
    """[year, area]: for each year, the sum over the years of its span."""
    return np.einsum("yza,za->ya", span[:, None] == span, values)


def _level_ages(turnover: Array, people: Array, gaps: Array, is_break: Mask) -> Array:
    """Age shares for a gap in the total: those of movers. A loss beyond the turnover, or a break, falls on everyone."""
    beyond = np.maximum(-gaps - turnover.sum(axis=(2, 3)) / 2, 0)
    weights = turnover + people * ratio(beyond, people.sum(axis=(2, 3)))[..., None, None]
    weights = np.where(is_break[..., None, None], people, weights)
    return weights / weights.sum(axis=-1, keepdims=True)
