from typing import Any

from poboa.method.levels import read_levels
from poboa.outputs.whole_numbers import round_stocks


def model(dbt: Any, session: Any) -> Any:
    return round_stocks(dbt.ref("lowest_estimates").to_arrow_table(), read_levels(dbt.ref("stg_areas").df()))
