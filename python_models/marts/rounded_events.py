from typing import Any

from poboa.method.levels import read_levels
from poboa.outputs.whole_numbers import round_events


def model(dbt: Any, session: Any) -> Any:
    return round_events(dbt.ref("yearly_totals").df(), read_levels(dbt.ref("stg_areas").df()))
