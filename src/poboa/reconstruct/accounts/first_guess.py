"""A first guess of every January, which gives the first exposures and the ages that no row gives."""

import numpy as np

from poboa.method.ages import AGES, SEXES
from poboa.method.levels import Level
from poboa.numerics.arrays import SOLE_CHANNEL, Array, ratio
from poboa.numerics.raking import LEAST_PEOPLE, parent_cells, rake
from poboa.numerics.steady import from_known_years, smooth_ages
from poboa.reconstruct.accounts.account import Above
from poboa.reconstruct.accounts.error_model import FirstStock
from poboa.reconstruct.accounts.history import Coverage, History
from poboa.reconstruct.accounts.known_stocks import KnownStocks
from poboa.reconstruct.evidence.fitting import shape_prior
from poboa.reconstruct.evidence.observations import VITAL_EVENTS, Observations
from poboa.reconstruct.evidence.tabulations import best_totals
from poboa.reconstruct.stable import stable_shares, with_open_group_continued


def first_guess(
    observations: Observations, level: Level, years: range, stocks: KnownStocks, above: Above | None
) -> History:
    """Each area keeps, relative to its parent, the ages of its nearest stocks in the finest detail."""
    januaries = range(years[0], years[-1] + 2)
    is_fitted = stocks.is_finest | (np.arange(len(januaries))[:, None] == stocks.anchor)
    fitted = np.zeros((len(januaries), len(level), len(SEXES), len(AGES)))
    parents = np.array([above.population[year] + LEAST_PEOPLE for year in januaries]) if above else None
    for index in np.flatnonzero(is_fitted.any(axis=1)).tolist():
        if parents is None:
            stable = _stable(observations, years, januaries[index], stocks.totals[index, 0])
            fitted[index] = rake(*shape_prior(stable[None] + LEAST_PEOPLE, stocks.rows_at_parents_level[index]))[
                SOLE_CHANNEL
            ]
            if stocks.has_ages[index].all():
                fitted[index] = with_open_group_continued(fitted[index], stable, stocks.detail.open_age[index].item())
        else:
            fitted[index] = _within_parent(observations, stocks, index, parents[index])
    population = fitted
    if not is_fitted.all():
        around = np.ones(1) if parents is None else parents[:, level.parents.subject]
        shares = fitted if parents is None else np.minimum(fitted / around, 1)
        population = np.where(is_fitted[..., None, None], fitted, from_known_years(shares, is_fitted) * around)
    sizes = population.sum(axis=(2, 3))
    totals = np.array([best_totals(rows, len(level)).counts for rows in stocks.rows_at_parents_level])
    growth = from_known_years(np.nan_to_num(ratio(totals, sizes, 1.0), nan=1.0) - 1, ~np.isnan(totals)) + 1
    return History.without_events(years, population * growth[..., None, None])


def first_stock(
    guess: History, path: History, stocks: KnownStocks, coverage: Coverage, above: Above | None
) -> FirstStock:
    """The prior of the first January: the guess, or for an area with ages its parent's structure.

    The solution starts from the prior, bent smoothly towards the `path` so far.
    """
    has_own_ages, found = stocks.bands.max(axis=0) > 1, path.population[0]
    is_like_parent, prior = has_own_ages & (above is not None), guess.population[0] + LEAST_PEOPLE
    if above is not None:
        parents = stocks.level.parents.each(above.population[path.years[0]]) + LEAST_PEOPLE
        parents *= ratio(*(each.sum(axis=(1, 2), keepdims=True) for each in (prior, parents)))
        prior = np.where(is_like_parent[:, None, None], parents, prior)
    shows_moves = is_like_parent & ~coverage.net_ages.any(axis=0)
    factor = np.divide(*(smooth_ages(each) + 1 for each in (found, prior)))
    return FirstStock(prior * factor, prior * factor * (1 - np.log(factor)), has_own_ages, is_like_parent, shows_moves)


def _within_parent(observations: Observations, stocks: KnownStocks, index: int, parents: Array) -> Array:
    """The parent's structure, fitted to the rows. Siblings without rows have what is left of the parent."""
    level, sizes = stocks.level, observations.sizes[stocks.level.depth]
    prior = level.parents.each(parents) * (sizes / level.parents.each(level.parents.total(sizes)))[:, None, None]
    shaped, rows = shape_prior(prior[None] + LEAST_PEOPLE, stocks.rows_at_parents_level[index])
    return rake(shaped, [parent_cells(level.parents, parents), *rows], sweeps=20)[SOLE_CHANNEL]


def _stable(observations: Observations, years: range, year: int, total: float) -> Array:
    """[1, sex, age]: the stable population of the top area's nearest known crude rates."""
    top = observations.levels[0]
    total = observations.sizes[top.depth].sum() if np.isnan(total) else total
    usual = [each for each in years if each not in observations.settings.excluded_mortality_years]
    nearest_first = sorted(usual, key=lambda each: abs(each - year))
    counts = (
        [best_totals(observations.events[event][top.depth, each], 1).counts.item() for each in nearest_first]
        for event in VITAL_EVENTS
    )
    births, deaths = (next((each for each in own if each >= 0), np.nan) / max(total, 1) for own in counts)
    return total * stable_shares(observations.standards["mortality"].rates(year), births, deaths)[None]
