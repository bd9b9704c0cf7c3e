"""Mortality at the top: the method's exponential trend, with our rules for few years, few deaths and open groups."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.extensions.fits.parameters import Parameters, damped_years
from poboa.findings import Findings
from poboa.method.ages import AGES, SEXES
from poboa.method.levels import Level
from poboa.method.life_table import LifeTable, life_table
from poboa.method.mortality import OLD_AGES, fit_mortality_level, fit_mortality_slopes, trend_life_table
from poboa.numerics.arrays import Array, Mask
from poboa.numerics.steady import relative_level
from poboa.reconstruct.evidence.standards import Standard
from poboa.settings import Resolved

YEARLY_CHANGE = (-0.08, 0.02)  # bounds on beta
NO_CHANGE_AGE = 110  # a trend that is extended over an open group falls linearly to zero at this age
LIFE_TABLE_EVENTS = 20  # a life table by single age needs this many times the events of a level
LEAST_DEATHS = 10.0  # expected at one age, over the anchor years, for a risk that is not shrunk
NEARBY_AGES = 21  # the width of the window in which the standard is scaled to the area's deaths


@dataclass
class TopMortality:
    """Rates and counts are [sex, year, age], and masks [year]."""

    level: Level
    years: Array
    rates: Array
    deaths: Array
    exposure: Array
    ax: Array  # [sex, age]
    in_trend: Mask
    in_anchor: Mask
    in_pool: Mask
    open_age: Array  # [year]: from which deaths or stocks are known only as one group
    standard: Standard
    settings: Resolved
    parameters: Parameters
    findings: Findings

    def life_tables(self) -> list[LifeTable]:
        """One for each projected year, [area, sex, age]. Time is counted from the middle of the anchor years."""
        risks, anchor = life_table(self.rates, AGES, self.ax[:, None]).qx[..., :-1], self._anchor_years()
        beta, middle = self._bounded(self._slopes(risks)), self.years[anchor].mean()
        level = self._graduated(fit_mortality_level(risks[:, anchor], self.years[anchor] - middle, beta), anchor)
        axes = {"area_code": self.level.codes, "sex": SEXES, "age": AGES[:-1]}
        self.parameters.add("mortality_trend", axes, alpha=np.log(level) - beta * middle, beta=beta)
        damping, open_rate = self.settings.mortality_damping, self.rates[:, anchor, -1].mean(axis=1)
        since_base = damped_years(np.arange(self.settings.horizon, dtype=float), damping) / damping
        times = self.settings.base_year - middle + since_base
        return [trend_life_table(level[None], beta, t, open_rate[None], self.ax) for t in times]

    def _anchor_years(self) -> Mask:
        """The anchor years, and earlier ones too until they have the deaths that a life table by single age needs."""
        yearly = self.deaths.sum(axis=(0, 2)) * (self.in_pool | self.in_anchor)
        in_later_years = np.cumsum(yearly[::-1])[::-1] - yearly
        pooled = self.in_anchor | self.in_pool & (in_later_years < LIFE_TABLE_EVENTS * self.settings.min_events)
        if (pooled != self.in_anchor).any():
            self._record(
                "pooled", f"Too few deaths in the anchor years: those from {self.years[pooled][0]} on were pooled."
            )
        return pooled

    def _slopes(self, risks: Array) -> Array:
        """[sex, age]: beta from the area's own years if it has enough, and else from the published standards."""
        settings, years = self.settings, self.in_trend.sum()
        if (
            years < settings.min_trend_years
            or self.deaths[:, self.in_trend].sum() < LIFE_TABLE_EVENTS * settings.min_events * years
        ):
            return self._standard_slopes()
        use = np.repeat(self.in_trend[:, None], risks.shape[-1], axis=1)
        for_infants = self.in_trend & (self.years >= (settings.infant_mortality_first_year or 0))
        use[:, 0] = for_infants if for_infants.sum() >= 2 else self.in_trend
        beta = fit_mortality_slopes(risks, self.years, use)
        return self._faded_in_open_group(beta, int(np.median(self.open_age[self.in_trend])))

    def _standard_slopes(self) -> Array:
        published = self.standard.published
        years = sorted(
            year for year in set(published) - set(self.standard.excluded_years) if year < self.settings.base_year
        )
        message = "Too few years or deaths are observed by age for a trend. Mortality "
        if len(years) < 2:
            self._record("no_trend", message + "is held.")
            return np.zeros((len(SEXES), len(AGES) - 1))
        self._record("no_trend", message + f"changes as the standard schedules do from {years[0]} to {years[-1]}.")
        risks = life_table(np.stack([published[year] for year in years], axis=1), AGES).qx[..., :-1]
        return fit_mortality_slopes(risks, years, True)

    def _faded_in_open_group(self, beta: Array, open_age: int) -> Array:
        """Ages inside an open group are derived. They take the mean slope of the ten ages below, reduced with age."""
        if not 10 < open_age < OLD_AGES.start:
            return beta
        message = f"Ages from {open_age} are known only as one group, so the trend of the ages below fades over them."
        self._record("no_trend", message)
        fading = np.interp(AGES[:-1], [open_age - 5, NO_CHANGE_AGE], [1, 0])
        return np.where(
            AGES[:-1] < open_age, beta, beta[:, open_age - 10 : open_age].mean(axis=1, keepdims=True) * fading
        )

    def _bounded(self, beta: Array) -> Array:
        """A damped trend never rises."""
        fastest_fall, fastest_rise = YEARLY_CHANGE
        bounded = np.clip(
            np.nan_to_num(beta), fastest_fall, fastest_rise if self.settings.mortality_damping == 1 else 0.0
        )
        if (bounded != beta).any():
            message = "At some ages the yearly change in risk was undefined or out of bounds, and was held."
            self._record("trend_bounded", message, (bounded != beta).sum())
        return bounded

    def _graduated(self, risks: Array, anchor: Mask) -> Array:
        """Shrink each risk with few expected deaths towards the standard's, scaled to the deaths of nearby ages."""
        standard = life_table(self.standard.rates(int(self.years[anchor].mean())), AGES).qx[:, :-1]
        people = (self.exposure * (1 + np.minimum(self.rates, 1) / 2))[:, anchor, :-1].sum(axis=1)
        deaths, expected = risks * people, standard * people
        overall = relative_level(deaths.sum(), expected.sum())
        nearby = relative_level(
            *(uniform_filter1d(each, NEARBY_AGES) * NEARBY_AGES for each in (deaths, expected * overall))
        )
        model = standard * overall * nearby
        own_weight = np.minimum(model * people / LEAST_DEATHS, np.where(risks > 0, 1, 0.9))
        if (own_weight < 0.5).any():
            message = "Some ages had too few deaths for a risk of their own, and follow the standard's pattern."
            self._record("pooled", message, (own_weight < 0.5).sum())
        return own_weight * risks + (1 - own_weight) * model

    def _record(self, finding: str, message: str, ages: float = np.nan) -> None:
        self.findings.add(finding, "mortality", self.level.codes, message, given=ages)
