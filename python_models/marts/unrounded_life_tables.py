from typing import Any

from poboa.numerics.long_tables import compact_table
from poboa.outputs.life_tables import ORDER, life_tables


def model(dbt: Any, session: Any) -> Any:
    rates = compact_table(dbt.ref("death_rates").order(", ".join(ORDER)))
    return life_tables(rates, dbt.ref("given_ax").to_arrow_table())
