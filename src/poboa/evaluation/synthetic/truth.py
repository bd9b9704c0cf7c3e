"""The true rates of a world. All are per person-year, by age at the event, and constant within a calendar year."""

from dataclasses import dataclass

import numpy as np

from poboa.evaluation.synthetic.people import AGES, OPEN_AGE, Floats, Integers
from poboa.evaluation.synthetic.scenario import Scenario
from poboa.evaluation.synthetic.territory import Territory

BOYS = 0.515639997
FOREIGN_SHARE = 0.08  # of the first stock
ARRIVAL_RATES = (0.002, 0.01)  # nationals and foreigners a year, per person of the first stock
EMIGRATION_INTENSITIES = (0.2, 3.0)  # nationals and foreigners
WITHIN_INTENSITY = 2.5
BETWEEN_INTENSITY = 1.5


@dataclass(frozen=True)
class Truth:
    """Axes are named in brackets. Years count from the scenario's first, and men come before women."""

    fertility_origin: int
    fertility_a: Floats  # [age]: f = a + b ln(year - origin)
    fertility_b: Floats
    fertility_differential: Floats  # [leaf]: a factor at all ages
    mortality_alpha: Floats  # [sex, age]: m = exp(alpha + beta year)
    mortality_beta: Floats  # [age]
    mortality_differential: Floats  # [leaf]: a factor at all ages
    calendar: Floats  # [age], summing to 1: of moves within a province and abroad
    between_calendar: Floats  # [age]: of moves between provinces
    within_intensity: Floats  # [leaf]
    between_intensity: Floats  # [year, leaf, sex]
    emigration_intensity: Floats  # [nationality]: zero for foreigners when `foreign_exits` sets their number
    arrivals: Integers  # [month, province, sex, nationality]
    intensity_coefficients: Floats | None  # [province, sex, 4]: constant, lag, arrivals in t and in t-1
    exit_coefficients: tuple[float, float, float] | None  # constant, lag, entries
    foreign_exits: Integers | None  # [month]

    def fertility(self, year: int) -> Floats:
        """[age], before an area's differential."""
        return self.fertility_a + self.fertility_b * np.log(year - self.fertility_origin)

    def mortality(self, year: int) -> Floats:
        """[sex, age], before an area's differential."""
        return np.exp(self.mortality_alpha + self.mortality_beta * year)


def make_truth(scenario: Scenario, territory: Territory, rng: np.random.Generator) -> Truth:
    fertility = np.where((AGES >= 15) & (AGES <= 49), 0.105 * np.exp(-0.5 * ((AGES - 30) / 5.5) ** 2), 0.0)
    mortality_beta = -0.025 + 0.02 * (AGES / OPEN_AGE) ** 2
    usual_arrivals = _usual_arrivals(territory)
    arrivals = _arrivals(scenario, usual_arrivals, rng)
    intensity = np.tile(BETWEEN_INTENSITY * territory.between.mobility[:, None], (scenario.years, 1, 2))
    coefficients, exit_coefficients, exits = None, None, None
    if scenario.regressions:
        coefficients, by_province = _regressed_intensity(arrivals[..., 1], usual_arrivals[..., 1])
        intensity = by_province[:, territory.province]
        exit_coefficients, exits = _regressed_exits(arrivals[..., 1].sum(axis=(1, 2)), usual_arrivals[..., 1].sum())
    return Truth(
        fertility_origin=scenario.first_year - 3,
        fertility_a=fertility,
        fertility_b=fertility * (0.08 * np.tanh((AGES - 31) / 8) - 0.02),
        fertility_differential=_differential(territory, 0.1, rng),
        mortality_alpha=np.log(_first_mortality()) - mortality_beta * scenario.first_year,
        mortality_beta=mortality_beta,
        mortality_differential=_differential(territory, 0.08, rng),
        calendar=_calendar(),
        between_calendar=_calendar(ends=scenario.regressions),
        within_intensity=WITHIN_INTENSITY * territory.within.mobility,
        between_intensity=intensity,
        emigration_intensity=np.multiply(EMIGRATION_INTENSITIES, [1, not scenario.regressions]),
        arrivals=arrivals,
        intensity_coefficients=coefficients,
        exit_coefficients=exit_coefficients,
        foreign_exits=exits,
    )


def _first_mortality() -> Floats:
    """Siler's curve [sex, age]: a childhood decline, a constant and a Gompertz rise."""
    childhood = np.where(AGES == 0, 0.0035, 0.0005 * np.exp(-0.6 * AGES))
    return childhood + np.stack([2e-4 + 2.4e-5 * np.exp(0.1 * AGES), 1e-4 + 5e-6 * np.exp(0.114 * AGES)])


def _calendar(ends: bool = False) -> Floats:
    """Rogers and Castro's curve. If it `ends`, it fades out by 85, where one move would swing a sum of rates."""
    curve = 0.02 * np.exp(-0.1 * AGES) + 0.06 * np.exp(-0.1 * (AGES - 23) - np.exp(-0.3 * (AGES - 23))) + 0.003
    if ends:
        curve *= np.clip((85 - AGES) / 20, 0, 1)
    return curve / curve.sum()


def _differential(territory: Territory, spread: float, rng: np.random.Generator) -> Floats:
    """A province's factor times a leaf's own, averaging 1 over the first stock."""
    shared = rng.lognormal(0, spread, territory.province.max() + 1)[territory.province]
    factor = shared * rng.lognormal(0, spread, len(shared))
    return factor / np.average(factor, weights=territory.size)


def _usual_arrivals(territory: Territory) -> Floats:
    """Arrivals in an average year [province, sex, nationality]."""
    return np.bincount(territory.province, territory.size)[:, None, None] * np.tile(ARRIVAL_RATES, (2, 1)) / 2


def _arrivals(scenario: Scenario, usual: Floats, rng: np.random.Generator) -> Integers:
    """Steady arrivals, or for the regressions foreigners' arrivals that swing from year to year."""
    yearly = np.tile(usual, (scenario.years, 1, 1, 1))
    if scenario.regressions:
        everywhere = rng.uniform(0.5, 1.5, (scenario.years, 1, 1))
        yearly[..., 1] *= everywhere * rng.uniform(0.4, 1.6, yearly.shape[:-1])
    return rng.poisson(np.repeat(yearly / 12, 12, axis=0))


def _regressed_intensity(monthly: Integers, usual: Floats) -> tuple[Floats, Floats]:
    """ISE(t) = b0 + b1 ISE(t-1) + b2 IM(t) + b3 IM(t-1) [year, province, sex], from its resting level."""
    b0, b1, b2, b3 = np.full_like(usual, 0.15), np.full_like(usual, 0.5), 0.45 / usual, 0.15 / usual
    intensity, before = [(b0 + (b2 + b3) * usual) / (1 - b1)], usual
    for arrivals in monthly.reshape(-1, 12, *usual.shape).sum(axis=1):
        intensity.append(b0 + b1 * intensity[-1] + b2 * arrivals + b3 * before)
        before = arrivals
    return np.stack([b0, b1, b2, b3], axis=-1), np.array(intensity[1:])


def _regressed_exits(monthly: Integers, usual: float) -> tuple[tuple[float, float, float], Integers]:
    """Exits x(m) = b0 / 12 + b1 x(m-1) + b2 (e(m) + e(m-12)), whose yearly sum is S(m) = b0 + b1 S(m-1) + b2 E(m)."""
    b0, b1, b2 = 0.02 * float(usual), 0.8, 0.04
    entries = np.append(np.full(12, usual / 12), monthly)
    exits = [(b0 + 2 * b2 * usual) / (1 - b1) / 12]
    for now, year_before in zip(entries[12:], entries[:-12], strict=True):
        exits.append(b0 / 12 + b1 * exits[-1] + b2 * (now + year_before))
    return (b0, b1, b2), np.diff(np.cumsum(exits).round()).astype(np.int64)  # every sum is right to one person
