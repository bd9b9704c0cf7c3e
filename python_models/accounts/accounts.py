from typing import Any

from poboa.accounts.build import build_accounts
from poboa.accounts.evidence import Inputs
from poboa.geography import read_levels
from poboa.settings import Resolved
from poboa.tables import bundle


def model(dbt: Any, session: Any) -> Any:
    inputs = Inputs(
        population=dbt.ref("stg_population").df(),
        births=dbt.ref("stg_births").df(),
        deaths=dbt.ref("stg_deaths").df(),
        migration=dbt.ref("stg_migration").df(),
        schedules=dbt.ref("stg_schedules").df(),
        standard_schedules=dbt.ref("standard_schedules").df(),
    )
    levels = read_levels(dbt.ref("stg_areas").df(), dbt.ref("stg_area_groups").df())
    return bundle(session, build_accounts(levels, inputs, Resolved.read(dbt.ref("settings"))))
