from typing import Any

from poboa.geography.levels import read_levels
from poboa.results.whole_numbers import round_events


def model(dbt: Any, session: Any) -> Any:
    return round_events(dbt.ref("yearly_totals").df(), read_levels(dbt.ref("stg_areas").df()))
