from typing import Any

from poboa.inputs.staging.dbt_vars import overrides_of
from poboa.inputs.staging.input_tables import resolve_settings
from poboa.settings import Presets


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts", schema="stages")
    return resolve_settings(
        about=dbt.ref("stg_about").df(),
        overrides=overrides_of(dbt.ref("stg_overrides")),
        presets=Presets(dbt.ref("editions").df(), dbt.ref("methods").df(), dbt.ref("edition_targets").df()),
        areas=dbt.ref("stg_areas").df(),
        history=dbt.ref("stg_history").df(),
    )
