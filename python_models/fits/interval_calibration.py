from typing import Any

from poboa.inputs.staging.dbt_vars import overrides_of
from poboa.inputs.staging.input_tables import named_file
from poboa.outputs.calibration import choose_calibration
from poboa.runtime.environment import data_folder
from poboa.settings import Resolved


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts", schema="stages")
    settings, overrides = Resolved.read(dbt.ref("settings")), overrides_of(dbt.ref("stg_overrides"))
    own = named_file("interval_calibration", settings, data_folder(), overrides)
    return choose_calibration(dbt.ref("shipped_calibration").df(), own)
