from typing import Any

from poboa.extensions.fits.mortality import MortalityFit
from poboa.method.levels import read_levels
from poboa.reconstruct.evidence.rows import Subjects
from poboa.reconstruct.evidence.standards import read_standard
from poboa.runtime.parts import bundle
from poboa.settings import Resolved


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    levels = read_levels(dbt.ref("stg_areas").df())
    settings, schedules = Resolved.read(dbt.ref("settings")), dbt.ref("past_schedules").df()
    standard = read_standard("mortality", dbt.ref("standard_schedules").df(), schedules, Subjects(levels), settings)
    fit = MortalityFit(
        rates=dbt.ref("window_death_rates").to_arrow_table(),
        windows=dbt.ref("mortality_windows").to_arrow_table(),
        ax=dbt.ref("given_ax").to_arrow_table(),
        standard=standard,
        settings=settings,
    )
    return bundle(session, dbt.this, fit.tables(levels, dbt.ref("age_groups").df().get("age_from")))
