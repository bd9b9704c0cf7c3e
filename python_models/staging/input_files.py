from typing import Any

from poboa.inputs.staging.input_tables import in_slices, overrides_of, read_inputs
from poboa.runtime.environment import data_folder
from poboa.runtime.parts import bundle


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    sets = dbt.ref("assumption_sets").df()
    tables = read_inputs(data_folder(), overrides_of(dbt.ref("stg_overrides")), set(sets["set_name"]))
    return bundle(session, "input_files", in_slices(tables))
