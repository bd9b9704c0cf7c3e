from typing import Any

from poboa.geography.levels import read_levels
from poboa.results.whole_numbers import round_stocks


def model(dbt: Any, session: Any) -> Any:
    return round_stocks(dbt.ref("lowest_projection").to_arrow_table(), read_levels(dbt.ref("stg_areas").df()))
