"""Future migration (Projections 2012, "Proyección de los movimientos migratorios").

Intensities, calendars and shares are averages, and so are SQL models, in `models/migration`. This module has what
turns them into a year's rates and totals, and then the 2010 edition's paths and regressions, whose last axis is time.
"""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from poboa.errors import PoboaError
from poboa.method.ages import ALREADY_BORN, cohort_counts, cohort_rates
from poboa.method.step import Rates, Targets
from poboa.method.year import January
from poboa.numerics.arrays import SOLE_CHANNEL, Array, Index, ratio
from poboa.numerics.bands import band_sums
from poboa.numerics.least_squares import fit_instrumented
from poboa.numerics.raking import Boxes, parent_cells, rake

SHARE_FACTOR_BOUNDS = (0.5, 2.0)  # on the factor by which keeping its share changes an area's departure rates
MIN_ROWS = 6  # of a regression
EXIT_MONTHS, ENTRY_MONTHS = 12, 24


def departure_rates(intensity: Array, calendar: Array) -> Array:
    """e = ISE c, by cohort ("Movimientos interprovinciales"; "Movimientos con el extranjero", step 4)."""
    return cohort_rates(intensity[..., None] * calendar)


def grouped_departure_rates(rates: Array, people: Array, bands: Index) -> Array:
    """A group's e is the mean of its cohorts', weighted by their `people` (footnote 13 names the groups)."""
    return band_sums(rates * people, bands) / band_sums(people, bands)


def arrival_counts(volume: Array, profile: Array) -> Array:
    """IM = a number of people times their profile by age, by cohort ("Movimientos con el extranjero", last step).

    Below the top, the correction factors scale these to the parent's arrivals, so that they act as constant shares.
    """
    return cohort_counts(volume[..., None] * profile)


def with_constant_shares(january: January, rates: Rates) -> Rates:
    """Departure rates at which each comarca has its observed share of each flow that leaves its province.

    "Proyección de la migración exterior gallega", and "interior gallega" for the flows between provinces. Where
    `rates` differ from the hypotheses, the shares change in proportion. They set rates and are no target, since a
    small area may not have the people to keep its share.
    """
    hypotheses, parent, parents = january.hypotheses, january.parent, january.level.parents
    if parent is None or hypotheses.leaving_shares is None:
        return rates
    people, departures = rates.first_cohorts(january.population), rates.departures.copy()
    for flow in (flow for flow in january.level.families if len(flow.channels) == 1):
        [channel] = flow.channels
        parents_moves = parent.cohort_sums(flow.of_parent(parent.step.departures), hypotheses.starts)
        change = ratio(departures[channel].sum(axis=-1), hypotheses.departures[channel].sum(axis=-1))
        shares = hypotheses.leaving_shares[channel] * change
        wanted = shares * parents.each(ratio(parents_moves.sum(axis=-1), parents.total(shares), np.nan))
        at_own_rates = rake((departures[channel] * people)[None], [parent_cells(parents.for_counts, parents_moves)])
        factor = ratio(wanted, at_own_rates[SOLE_CHANNEL].sum(axis=-1), 1.0)
        departures[channel] *= np.nan_to_num(factor, nan=1.0).clip(*SHARE_FACTOR_BOUNDS)[..., None]
    return replace(rates, departures=departures)


def moves_inside_parents(january: January, rates: Rates) -> Targets:
    """The moves between a province's comarcas = their observed ratio to its population, times its population.

    The last paragraph of "Proyección de la migración interior gallega". Where `rates` differ from the hypotheses,
    the ratio changes in proportion.
    """
    hypotheses, parents, population = january.hypotheses, january.level.parents, january.population
    if hypotheses.inside_ratio is None:
        return Targets()
    channel = january.level.channels.index("within")
    now, held = (
        parents.total((each[channel, ..., ALREADY_BORN] * population).sum(axis=(1, 2)))
        for each in (rates.departures, hypotheses.departures)
    )
    moves = hypotheses.inside_ratio * parents.total(population.sum(axis=(1, 2))) * ratio(now, held, 1.0)
    return Targets(departures=[Boxes(parents, np.array([0]), moves[:, None, None], (channel,))])


def link(
    kind: str,
    start_year: float,
    start_value: float,
    end_year: float,
    end_value: float,
    years: ArrayLike,
    start_slope: float = 0.0,
) -> Array:
    """The value in each of `years`: `start_value` up to the start, the curve, then `end_value` from the end on.

    The curves are those of Projections 2010, "Movementos co estranxeiro", steps 1 and 2 of immigration.
    A `step` jumps at once, and a `step_in_year` in the end year. A `parabola` arrives level and a
    `parabola_from_level` starts level. A `cubic` leaves with `start_slope` a year and arrives level.
    """
    if end_year < start_year:
        raise PoboaError(f"a link that starts in {start_year} cannot end in {end_year}")
    span = end_year - start_year
    elapsed = np.asarray(years, dtype=np.float64) - start_year
    started = np.heaviside(elapsed, 0.0)
    s = np.clip(elapsed / span, 0, 1) if span else started
    progress = {
        "linear": s,
        "step": started,
        "step_in_year": np.heaviside(elapsed - span, 1.0),
        "parabola": 1 - (1 - s) ** 2,
        "parabola_from_level": s**2,
        "cubic": s**2 * (3 - 2 * s),
    }
    if kind not in progress:
        raise PoboaError(f"unknown link {kind!r}: use one of {', '.join(progress)}")
    momentum = start_slope * span * s * (1 - s) ** 2 if kind == "cubic" else 0.0
    return start_value * (1 - progress[kind]) + end_value * progress[kind] + momentum


def converging_differential(differential: Array, progress: Array) -> Array:
    """DE = a province's intensity of emigration over the top's, after `progress` of its way to 1.

    Projections 2010, "Movementos co estranxeiro", step 5a of emigration, where the progress reaches one half.
    """
    return differential + (1 - differential) * progress


def fit_intensity_regression(intensity: Array, arrivals: Array) -> Array:
    """b[..., 4] of ISE(t) = b0 + b1 ISE(t-1) + b2 IM(t) + b3 IM(t-1), by least squares over consecutive years.

    Projections 2010, step 1 of the moves between provinces.
    Rows that touch a NaN are skipped. NaN with fewer than six rows, or collinear regressors.
    """
    intensity, arrivals = np.broadcast_arrays(intensity, arrivals)
    regressors = np.stack([intensity[..., :-1], arrivals[..., 1:], arrivals[..., :-1]], axis=-2)
    return fit_instrumented(intensity[..., 1:], regressors, regressors, MIN_ROWS)


def project_intensity(
    coefficients: Array, last_intensity: ArrayLike, last_arrivals: ArrayLike, future_arrivals: Array
) -> Array:
    """ISE in each future year, by that regression. It may be negative: the caller judges the path."""
    b0, b1, b2, b3 = np.moveaxis(coefficients, -1, 0)[..., None]
    arrivals = _join(np.expand_dims(last_arrivals, -1), future_arrivals)
    return _recur(last_intensity, b1[..., 0], b0 + b2 * arrivals[..., 1:] + b3 * arrivals[..., :-1])


def fit_exit_regression(monthly_exits: Array, monthly_entries: Array) -> tuple[Array, Array, Array]:
    """b0, b1, b2 of S(m) = b0 + b1 S(m-1) + b2 E(m), with E(m-1) as the instrument for S(m-1).

    Projections 2010, "Movementos co estranxeiro", step 1 of emigration.
    S sums the exits of the 12 months to m, and E the entries of the 24. Both series cover the same months. Rows
    that touch a NaN are skipped. NaN with fewer than six rows (30 months), or if the instrument says nothing.
    """
    s, e = np.broadcast_arrays(_moving_sum(monthly_exits, EXIT_MONTHS), _moving_sum(monthly_entries, ENTRY_MONTHS))
    regressors = np.stack([s[..., :-1], e[..., 1:]], axis=-2)
    instruments = np.stack([e[..., :-1], e[..., 1:]], axis=-2)
    b = fit_instrumented(s[..., 1:], regressors, instruments, MIN_ROWS)
    return b[..., 0], b[..., 1], b[..., 2]


def project_exits(
    coefficients: tuple[ArrayLike, ArrayLike, ArrayLike],
    monthly_exits: Array,
    monthly_entries: Array,
    future_monthly_entries: Array,
) -> Array:
    """The moving-year sum S for each future month, by that regression. A December's S is that year's exits."""
    b0, b1, b2 = coefficients
    entries = _moving_sum(_join(monthly_entries, future_monthly_entries), ENTRY_MONTHS)
    forcing = np.expand_dims(b0, -1) + np.expand_dims(b2, -1) * entries[..., monthly_entries.shape[-1] :]
    return _recur(_moving_sum(monthly_exits, EXIT_MONTHS)[..., -1], b1, forcing)


def _moving_sum(monthly: Array, months: int) -> Array:
    """The sum of the `months` that end at each month; NaN until there are so many."""
    return sliding_window_view(_join(np.full(months, np.nan), monthly), months, axis=-1)[..., 1:, :].sum(axis=-1)


def _join(past: Array, future: Array) -> Array:
    shape = np.broadcast_shapes(past.shape[:-1], future.shape[:-1])
    return np.concatenate([np.broadcast_to(part, (*shape, part.shape[-1])) for part in (past, future)], axis=-1)


def _recur(last: ArrayLike, lag: ArrayLike, forcing: Array) -> Array:
    """y(t) = lag y(t-1) + forcing(t), from y = last."""
    path = np.empty((*np.broadcast_shapes(np.shape(last), np.shape(lag), forcing.shape[:-1]), forcing.shape[-1]))
    with np.errstate(over="ignore"):
        for t in range(path.shape[-1]):
            last = path[..., t] = np.multiply(lag, last) + forcing[..., t]
    return path
