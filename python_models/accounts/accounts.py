from typing import Any

from poboa.method.levels import read_levels
from poboa.numerics.long_tables import compact_frame
from poboa.reconstruct.accounts.all_levels import Accounts
from poboa.reconstruct.evidence.observations import Inputs
from poboa.runtime.engine import room_for_python
from poboa.runtime.parts import bundle
from poboa.settings import Resolved


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    with room_for_python(session):
        inputs = Inputs(
            population=compact_frame(dbt.ref("stg_population")),
            births=compact_frame(dbt.ref("stg_births")),
            deaths=compact_frame(dbt.ref("stg_deaths")),
            migration=compact_frame(dbt.ref("stg_migration")),
            net_migration=compact_frame(dbt.ref("stg_net_migration")),
            fixed_population=dbt.ref("stg_fixed_population").df(),
            schedules=dbt.ref("past_schedules").df(),
            standard_schedules=dbt.ref("standard_schedules").df(),
        )
        levels = read_levels(dbt.ref("stg_areas").df(), dbt.ref("stg_area_groups").df())
        accounts = Accounts(levels, inputs, Resolved.read(dbt.ref("settings")))
        del inputs  # The rows are now tabulations, and need not be in memory twice.
        parts = bundle(session, dbt.this, accounts.tables())
    return parts
