from typing import Any

from poboa.inputs.database import refuse_to_build_over
from poboa.inputs.staging.dbt_vars import overrides_of
from poboa.inputs.staging.input_tables import in_slices, read_inputs
from poboa.runtime.environment import data_folder
from poboa.runtime.parts import bundle


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    refuse_to_build_over(data_folder(), session, (dbt.this.database, dbt.this.schema))
    sets = dbt.ref("assumption_sets").df()
    tables = read_inputs(data_folder(), overrides_of(dbt.ref("stg_overrides")), set(sets["set_name"]), session)
    return bundle(session, dbt.this, in_slices(tables))


def depends_on(dbt: Any) -> None:
    """For dbt's graph, which is drawn from this text. It is not run: a source may be absent, or a workbook."""
    dbt.source("poboa", "areas")
    dbt.source("poboa", "area_groups")
    dbt.source("poboa", "area_changes")
    dbt.source("poboa", "population")
    dbt.source("poboa", "births")
    dbt.source("poboa", "deaths")
    dbt.source("poboa", "migration")
    dbt.source("poboa", "net_migration")
    dbt.source("poboa", "fixed_population")
    dbt.source("poboa", "schedules")
    dbt.source("poboa", "controls")
    dbt.source("poboa", "assumptions")
