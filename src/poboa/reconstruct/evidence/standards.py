"""Standard rates by single age: published schedules where there are any, and the shipped models beneath them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from poboa.method.ages import AGES, MOTHER_AGES, SEXES
from poboa.method.life_table import life_table
from poboa.numerics.arrays import Array
from poboa.reconstruct.evidence.fitting import fit
from poboa.reconstruct.evidence.rows import AGE_AXIS, MOTHER_AXIS, Subjects, own_tabulations, place
from poboa.reconstruct.evidence.tabulations import LeftOut
from poboa.settings import Resolved

SMALLEST_RATE = 1e-9  # keeps every cell of a prior open to a row


@dataclass
class Standard:
    model: Array  # [sex, age]
    published: dict[int, Array]
    excluded_years: list[int]  # their schedules are not used for any other year

    def rates(self, year: int) -> Array:
        """Between two published years, log-linear; beyond them, the nearest."""
        if year in self.published:
            return self.published[year]
        years = sorted(set(self.published) - set(self.excluded_years))
        if not years:
            return self.model
        position = float(np.interp(year, years, range(len(years))))
        before, after = (self.published[years[int(side(position))]] for side in (np.floor, np.ceil))
        return before * (after / before) ** (position % 1)


def read_standard(
    name: str, models: pd.DataFrame, schedules: pd.DataFrame, subjects: Subjects, settings: Resolved
) -> Standard:
    """The schedules for all areas, and for years without one the top area's own, graduated to single ages."""
    is_fertility = name == "fertility"
    axis, ages = (MOTHER_AXIS, MOTHER_AGES) if is_fertility else (AGE_AXIS, AGES)
    shipped = models[models["schedule"] == name].pivot(index="sex", columns="age", values="rate")
    model = shipped.reindex(index=["F", "F"] if is_fertility else list(SEXES), columns=ages).to_numpy(float)
    rows = schedules[schedules["schedule"] == name].rename(columns={"rate": "count"})
    weights = np.ones_like(model) if name != "mortality" else life_table(model, AGES).Lx
    published = {}
    for chosen in (rows["area_code"] == subjects.levels[0].codes[0], rows["area_code"].isna()):
        placed = place(rows[chosen.fillna(False)], axis).assign(home=0, subject=0, series=0)
        for (_, year), tabulations in own_tabulations(placed, subjects, axis, LeftOut.unknown).items():
            counts = [replace(each, target=each.target * each.sums(weights[None, None])) for each in tabulations]
            rates = np.maximum(fit((model * weights)[None, None], counts)[0, 0] / weights, SMALLEST_RATE)
            published[year] = rates[[1, 1]] if is_fertility else rates
    return Standard(model, published, settings.excluded_mortality_years if name == "mortality" else [])
