from typing import Any

from poboa.geography import read_levels
from poboa.publication import round_stocks


def model(dbt: Any, session: Any) -> Any:
    return round_stocks(dbt.ref("lowest_stocks").to_arrow_table(), read_levels(dbt.ref("stg_areas").df()))
