"""Future mortality: an exponential trend for each age at the top, and Brass logits on the parent below it."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from scipy.ndimage import uniform_filter1d

from poboa.evidence.standards import Standard
from poboa.fits.parameters import Parameters, age_bands, borrowed_events
from poboa.frames.findings import Findings
from poboa.frames.long_tables import Parts, dense, long_table
from poboa.geography.levels import Level
from poboa.kernels.ages import AGES, SEXES, band_sums
from poboa.kernels.arrays import Array, Index, Mask, ratio
from poboa.kernels.brass import brass_survivors, fit_brass, logit
from poboa.kernels.life_table import LifeTable, cohort_death_rates, death_rates, grouped_death_rates, life_table
from poboa.kernels.steady import relative_level
from poboa.kernels.trends import fit_mortality_trend
from poboa.settings import Resolved

LEAST_EXPOSURE = 5.0  # person-years; a cell with fewer is topped up at a borrowed rate
LEAST_DEATHS = 10.0  # expected at one age of the top area, over the anchor years, for a risk wholly its own
NEARBY_AGES = 21
LIFE_TABLE_EVENTS = 20  # a life table by single age needs this many times the events of a level
YEARLY_CHANGE = (-0.08, 0.02)  # bounds on beta of the trend
BRASS_BETA = (0.7, 1.4)
OLD_AGES = slice(95, 100)  # the open group moves as these ages do
NO_CHANGE_AGE = 110
HIGHEST_RISK = 0.95
DAMPING = 0.97  # `refined`: the share of one year's improvement that the next repeats


def given_ax(table: pa.Table, codes: Sequence[str]) -> Array:
    """[area, sex, age] from `given_ax`, NaN where the standard rule applies."""
    return dense(table, {"area_code": codes, "sex": SEXES, "age": AGES}, "ax")[0]


def steady_rates(deaths: Array, exposure: Array, borrowed: Array) -> Array:
    """Death rates that stay defined in nearly empty cells. The open group, on which 1/m hangs, borrows one death."""
    added = np.maximum(LEAST_EXPOSURE - exposure, 0)
    added[..., -1] = ratio(1.0, np.broadcast_to(borrowed, deaths.shape)[..., -1], LEAST_EXPOSURE)
    return (deaths + added * borrowed) / (exposure + added)


class MortalityFit:
    def __init__(
        self, rates: pa.Table, windows: pa.Table, ax: pa.Table, standard: Standard, settings: Resolved
    ) -> None:
        self.rates, self.windows, self.ax, self.standard, self.settings = rates, windows, ax, standard, settings
        self.years = np.unique(rates["year"].to_numpy())
        self.future = np.array(settings.years)
        self.parameters, self.findings = Parameters(), Findings()

    def tables(self, levels: Sequence[Level], age_groups: Sequence[int]) -> Parts:
        """The parts `rates`, `parameters` and `findings`."""
        past = np.stack([self.standard.rates(year) for year in self.years], axis=1)[None]
        future: list[LifeTable] = []
        for level in levels:
            axes = {"area_code": level.codes, "year": self.years}
            deaths, exposure = dense(
                self.rates,
                {"area_code": level.codes, "sex": SEXES, "year": self.years, "age": AGES},
                "deaths",
                "exposure",
                default=0,
            )
            trend, anchor, pool, brass = (
                dense(self.windows, axes, "in_trend", "in_anchor", "in_pool", "in_brass", default=0) > 0
            )
            lent, ax = level.parents.each(past), given_ax(self.ax, list(level.codes))
            past = steady_rates(deaths, exposure, lent)
            starts = age_bands(level, self.settings, age_groups)
            if level.above is None:
                lives = (
                    life_table(rates[None], AGES, ax)
                    for rates in self._top(
                        level,
                        past[0],
                        deaths[0],
                        exposure[0],
                        ax[0],
                        trend[0],
                        self._anchor(level, deaths[0], anchor[0], pool[0]),
                    )
                )
            else:
                alpha, beta = self._brass(level, deaths, exposure, lent, brass, starts)
                lives = (_relational_table(level, parent, alpha, beta, ax) for parent in future)
            kept = []
            for year, table in zip(self.future, lives, strict=True):
                yield "rates", _rates_table(level, year, table, starts)
                kept += [table] if level.subdivided.any() else []
            future = kept
        yield "parameters", self.parameters.table()
        yield "findings", self.findings.table()

    def _top(
        self, level: Level, rates: Array, deaths: Array, exposure: Array, ax: Array, trend: Mask, anchor: Mask
    ) -> Array:
        """[year, sex, age] from past rates [sex, year, age]."""
        settings, risks = self.settings, life_table(rates, AGES, ax[:, None]).qx[..., :-1]
        beta = self._slopes(level, risks, deaths, trend, anchor)
        bounded = np.clip(np.nan_to_num(beta), YEARLY_CHANGE[0], 0.0 if settings.is_refined else YEARLY_CHANGE[1])
        if (bounded != beta).any():
            message = "At some ages the yearly change in risk was undefined or out of bounds, and was held."
            self.findings.add("trend_bounded", "mortality", level.codes, message, given=(bounded != beta).sum())
        middle = self.years[anchor].mean()
        standard = life_table(self.standard.rates(int(middle)), AGES).qx[:, :-1]
        own = _level_at(middle, risks[:, anchor], self.years[anchor], bounded)
        people = (exposure[:, anchor] * (1 + np.minimum(rates[:, anchor], 1) / 2)).sum(axis=1)[:, :-1]
        level_now = self._graduated(level, own, people, standard)
        axes = {"area_code": level.codes, "sex": SEXES, "age": AGES[:-1]}
        self.parameters.add("mortality_trend", axes, alpha=np.log(level_now) - bounded * middle, beta=bounded)
        ahead = self.future - middle
        if settings.is_refined:
            past = self.future[0] - middle
            ahead = past + (1 - DAMPING ** (ahead - past)) / (1 - DAMPING)
        change = np.exp(bounded * ahead[:, None, None])
        closed = death_rates(np.minimum(level_now * change, HIGHEST_RISK), ax[:, :-1])
        oldest = rates[:, anchor, -1].mean(axis=1) * change[..., OLD_AGES].mean(axis=-1)
        return np.concatenate([closed, oldest[..., None]], axis=-1)

    def _anchor(self, level: Level, deaths: Array, anchor: Mask, pool: Mask) -> Mask:
        """The anchor years, and earlier ones too until they have the deaths that a life table by single age needs."""
        yearly = deaths.sum(axis=(0, 2)) * (pool | anchor)
        in_later_years = np.cumsum(yearly[::-1])[::-1] - yearly
        pooled = anchor | pool & (in_later_years < LIFE_TABLE_EVENTS * self.settings.min_events)
        if (pooled != anchor).any():
            message = f"Too few deaths in the anchor years: those from {self.years[pooled][0]} on were pooled."
            self.findings.add("pooled", "mortality", level.codes, message)
        return pooled

    def _graduated(self, level: Level, risks: Array, people: Array, standard: Array) -> Array:
        """A risk that rests on few deaths, or on none, moves towards the standard's at the level of the ages around it.

        High risks come down as low ones go up, so the deaths are kept.
        """
        deaths, expected = risks * people, standard * people
        overall = relative_level(deaths.sum(), expected.sum())
        nearby = relative_level(
            *(uniform_filter1d(each, NEARBY_AGES) * NEARBY_AGES for each in (deaths, expected * overall))
        )
        model = standard * overall * nearby
        own_weight = np.where(risks > 0, 1, 1 - 1e-3) * np.minimum(model * people / LEAST_DEATHS, 1)
        if (own_weight < 0.5).any():
            message = "Some ages had too few deaths for a risk of their own, and follow the standard's pattern."
            self.findings.add("pooled", "mortality", level.codes, message, given=(own_weight < 0.5).sum())
        return own_weight * risks + (1 - own_weight) * model

    def _slopes(self, level: Level, risks: Array, deaths: Array, trend: Mask, anchor: Mask) -> Array:
        """Beta from the area's own years if it has enough, else from the published standards, else zero."""
        settings = self.settings
        enough_deaths = deaths[:, trend].sum() >= LIFE_TABLE_EVENTS * settings.min_events * trend.sum()
        if trend.sum() >= settings.min_trend_years and enough_deaths:
            use = np.repeat(trend[:, None], risks.shape[-1], axis=1)
            recent = trend & (self.years >= (settings.infant_mortality_first_year or 0))
            use[:, 0] = recent if recent.sum() >= 2 else trend
            beta = fit_mortality_trend(risks, self.years, use, anchor)[1]
            known_to = dense(self.windows, {"area_code": level.codes, "year": self.years[trend]}, "open_age")
            return self._fade_in_open_group(level, beta, int(np.median(known_to)))
        years = [year for year in sorted(self.standard.published) if year < settings.base_year]
        years = [year for year in years if year not in settings.excluded_mortality_years]
        message = "Too few years or deaths are observed by age for a trend. Mortality "
        if len(years) < 2:
            self.findings.add("no_trend", "mortality", level.codes, message + "is held.")
            return np.zeros((len(SEXES), risks.shape[-1]))
        message += f"changes as the standard schedules do from {years[0]} to {years[-1]}."
        self.findings.add("no_trend", "mortality", level.codes, message)
        published = life_table(np.stack([self.standard.published[year] for year in years], axis=1), AGES).qx[..., :-1]
        return fit_mortality_trend(published, years, True, np.ones(len(years), dtype=bool))[1]

    def _fade_in_open_group(self, level: Level, beta: Array, open_age: int) -> Array:
        """Ages inside an open group are derived, and get no trend of their own: that of the ages below fades out."""
        if not 10 < open_age < OLD_AGES.start:
            return beta
        message = f"Ages from {open_age} are known only as one group, so the trend of the ages below fades over them."
        self.findings.add("no_trend", "mortality", level.codes, message)
        fading = np.interp(AGES[:-1], [open_age - 5, NO_CHANGE_AGE], [1, 0])
        return np.where(
            AGES[:-1] < open_age, beta, beta[:, open_age - 10 : open_age].mean(axis=1, keepdims=True) * fading
        )

    def _brass(
        self, level: Level, deaths: Array, exposure: Array, lent: Array, window: Mask, starts: Index
    ) -> tuple[Array, Array]:
        """Alpha and beta [area, sex] on survivors averaged over the window. Thin areas pool its years instead."""
        settings, weights = self.settings, ratio(window, window.sum(axis=1, keepdims=True))[:, None, :, None]
        inside = weights > 0
        expected = (exposure * lent).sum(axis=-1, keepdims=True)
        is_thin = ((inside & (expected < settings.min_events)).any(axis=2) | ~inside.any(axis=2))[
            ..., 0
        ] | settings.is_refined
        yearly, parents = (
            (life_table(rates, AGES).lx * weights).sum(axis=2) for rates in (steady_rates(deaths, exposure, lent), lent)
        )

        own, people = ((each * inside).sum(axis=2) for each in (deaths, exposure))
        usual = (lent * weights).sum(axis=2)
        total = (people * usual).sum(axis=-1, keepdims=True)
        added = ratio(borrowed_events(total, settings), total)
        pooled = life_table(steady_rates(own + added * people * usual, people * (1 + added), usual), AGES).lx
        survivors = np.where(is_thin[..., None], pooled, yearly)
        standard = np.where(is_thin[..., None], life_table(usual, AGES).lx, parents)

        last = settings.small_area_brass_last_age if level.name in settings.grouped_levels else settings.brass_last_age
        use = np.isin(AGES, starts) & (settings.brass_first_age <= AGES) & (last >= AGES)
        alpha, beta = fit_brass(survivors, standard, use)
        bounded = np.clip(beta, *BRASS_BETA)
        with np.errstate(invalid="ignore"):
            centre = np.where(use & np.isfinite(logit(survivors) + logit(standard)), logit(standard), np.nan)
        alpha = alpha + (beta - bounded) * ratio(np.nansum(centre, axis=-1), np.isfinite(centre).sum(axis=-1))
        for finding, where, message in (
            (
                "pooled",
                is_thin & (not settings.is_refined),
                "Too few deaths for yearly life tables: years were pooled, and topped up at the parent's rates.",
            ),
            (
                "trend_bounded",
                np.abs(bounded - beta) > 0,
                f"Brass's beta was held within {BRASS_BETA[0]} and {BRASS_BETA[1]}.",
            ),
            (
                "parent_rates",
                np.isnan(beta),
                "No deaths or too few survivors are known, so the parent's life table is used.",
            ),
        ):
            self.findings.add(finding, "mortality", level.where(where.any(axis=1)), message)
        alpha, beta = np.where(np.isnan(beta), 0.0, alpha), np.nan_to_num(bounded, nan=1.0)
        self.parameters.add("mortality_brass", {"area_code": level.codes, "sex": SEXES}, alpha=alpha, beta=beta)
        return alpha, beta


def _level_at(year: float, risks: Array, years: Array, beta: Array) -> Array:
    """[sex, age]: q in `year`, by least squares on the `risks` [sex, year, age] themselves, given the slopes."""
    weights = np.exp(beta[:, None] * (years - year)[:, None])
    return (risks * weights).sum(axis=1) / (weights**2).sum(axis=1)


def _relational_table(level: Level, parent: LifeTable, alpha: Array, beta: Array, ax: Array) -> LifeTable:
    """The child's table. Its open group has the parent's rate, at the child's level in the ages just below."""
    lent, survivors = level.parents.each(parent.mx), brass_survivors(level.parents.each(parent.lx), alpha, beta)
    risks = np.clip(1 - ratio(survivors[..., 1:], survivors[..., :-1]), 0, HIGHEST_RISK)
    closed = death_rates(risks, ax[..., :-1])
    oldest = lent[..., -1] * ratio(closed[..., OLD_AGES].sum(axis=-1), lent[..., OLD_AGES].sum(axis=-1), 1.0)
    return life_table(np.concatenate([closed, oldest[..., None]], axis=-1), AGES, ax)


def _rates_table(level: Level, year: int, table: LifeTable, starts: Index) -> pa.Table:
    cohort = cohort_death_rates(table) if len(starts) == len(AGES) else grouped_death_rates(table, starts)
    period = ratio(band_sums(table.dx, starts), band_sums(table.Lx, starts))
    return long_table(
        {"year": [year], "area_code": level.codes, "sex": SEXES, "age_from": [-1, *starts]},
        cohort_rate=cohort,
        period_rate=np.concatenate([np.full_like(period[..., :1], np.nan), period], axis=-1),
    )
