from typing import Any

from poboa.extensions.fits.fertility import FertilityFit
from poboa.method.levels import read_levels
from poboa.runtime.parts import bundle
from poboa.settings import Resolved


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    fit = FertilityFit(
        rates=dbt.ref("observed_fertility_rates").to_arrow_table(),
        summary=dbt.ref("observed_fertility").to_arrow_table(),
        windows=dbt.ref("fertility_windows").to_arrow_table(),
        settings=Resolved.read(dbt.ref("settings")),
    )
    return bundle(
        session,
        dbt.this,
        fit.tables(read_levels(dbt.ref("stg_areas").df()), dbt.ref("age_groups").df().get("age_from")),
    )
