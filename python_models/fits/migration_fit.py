from typing import Any

from poboa.extensions.fits.migration import fit_migration
from poboa.method.levels import read_levels
from poboa.runtime.parts import bundle
from poboa.settings import Resolved


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    parts = fit_migration(
        levels=read_levels(dbt.ref("stg_areas").df()),
        intensity=dbt.ref("observed_internal_intensity").to_arrow_table(),
        by_nationality=dbt.ref("moves_by_nationality").df(),
        monthly=dbt.ref("monthly_foreign_moves").to_arrow_table(),
        settings=Resolved.read(dbt.ref("settings")),
    )
    return bundle(session, dbt.this, parts.items())
