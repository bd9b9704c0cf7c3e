"""Mortality below the top: the survivors that each area gives the method's Brass fit, pooled if it is thin."""

from dataclasses import dataclass

import numpy as np

from poboa.extensions.fits.parameters import borrowed_events
from poboa.findings import Findings
from poboa.method.ages import AGES
from poboa.method.levels import Level
from poboa.method.life_table import life_table
from poboa.method.mortality import fit_brass, logit, mean_survivors
from poboa.numerics.arrays import Array, Index, Mask, ratio
from poboa.settings import Resolved

LEAST_EXPOSURE = 5.0  # person-years; a cell with fewer is topped up at a borrowed rate
BRASS_BETA = (0.7, 1.4)


def topped_up_rates(deaths: Array, exposure: Array, borrowed: Array) -> Array:
    """Death rates that stay defined in nearly empty cells. The open group borrows one death, to keep 1/m finite."""
    added = np.maximum(LEAST_EXPOSURE - exposure, 0)
    added[..., -1] = ratio(1.0, np.broadcast_to(borrowed, deaths.shape)[..., -1], LEAST_EXPOSURE)
    return (deaths + added * borrowed) / (exposure + added)


@dataclass
class AreaMortality:
    """One level's areas. Rates and counts are [area, sex, year, age]."""

    level: Level
    deaths: Array
    exposure: Array
    parents_rates: Array
    window: Mask  # [area, year]
    settings: Resolved
    findings: Findings

    def brass(self, starts: Index) -> tuple[Array, Array]:
        """Alpha and beta [area, sex], fitted at the `starts` of the level's bands between the two Brass ages."""
        is_thin = self._is_thin()
        both = zip(self._pooled_survivors(), self._mean_survivors(), strict=True)
        survivors, parents = (np.where(is_thin[..., None], pooled, mean) for pooled, mean in both)
        is_small_area = self.level.name in self.settings.grouped_levels
        last_age = self.settings.small_area_brass_last_age if is_small_area else self.settings.brass_last_age
        use = np.isin(AGES, starts) & (self.settings.brass_first_age <= AGES) & (last_age >= AGES)
        alpha, beta = fit_brass(survivors, parents, use)
        self._record(
            "parent_rates",
            np.isnan(beta),
            "No deaths or too few survivors are known, so the parent's life table is used.",
        )
        bounded = np.clip(beta, *BRASS_BETA)
        self._record(
            "trend_bounded", np.abs(bounded - beta) > 0, "Brass's beta was held within {} and {}.".format(*BRASS_BETA)
        )
        alpha = alpha + (beta - bounded) * _mean_logit(parents, survivors, use)  # The line keeps its mean.
        return np.where(np.isnan(beta), 0.0, alpha), np.nan_to_num(bounded, nan=1.0)

    def _is_thin(self) -> Mask:
        """[area, sex]: too few deaths are expected, in some year of the window, for a life table of that year."""
        expected, inside = (self.exposure * self.parents_rates).sum(axis=-1), self.window[:, None]
        is_thin = (inside & (expected < self.settings.min_events)).any(axis=2) | ~inside.any(axis=2)
        if self.settings.shrink_to_parent:
            return np.ones_like(is_thin)
        message = "Too few deaths for yearly life tables: years were pooled, and topped up at the parent's rates."
        self._record("pooled", is_thin, message)
        return np.asarray(is_thin)

    def _mean_survivors(self) -> list[Array]:
        """The area's and its parent's: the mean of the window's yearly life tables."""
        own = topped_up_rates(self.deaths, self.exposure, self.parents_rates)
        return [mean_survivors(rates, self.window) for rates in (own, self.parents_rates)]

    def _pooled_survivors(self) -> list[Array]:
        """Likewise from one life table of the whole window, with some deaths added at the parent's rates."""
        weights = ratio(self.window, self.window.sum(axis=1, keepdims=True))[:, None, :, None]
        deaths, people = ((each * (weights > 0)).sum(axis=2) for each in (self.deaths, self.exposure))
        parents = (self.parents_rates * weights).sum(axis=2)
        expected = (people * parents).sum(axis=-1, keepdims=True)
        added = ratio(borrowed_events(expected, self.settings), expected)
        own = topped_up_rates(deaths + added * people * parents, people * (1 + added), parents)
        return [life_table(rates, AGES).lx for rates in (own, parents)]

    def _record(self, finding: str, where: Mask, message: str) -> None:
        self.findings.add(finding, "mortality", self.level.where(where.any(axis=1)), message)


def _mean_logit(parents: Array, survivors: Array, use: Mask) -> Array:
    """The mean of the parent's logits at the ages that were fitted."""
    with np.errstate(invalid="ignore"):
        fitted = use & np.isfinite(logit(survivors) + logit(parents))
    return ratio(np.where(fitted, logit(parents), 0).sum(axis=-1), fitted.sum(axis=-1))
