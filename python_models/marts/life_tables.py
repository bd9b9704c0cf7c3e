from typing import Any

from poboa.results.life_tables import ORDER, life_tables


def model(dbt: Any, session: Any) -> Any:
    dbt.config(schema="main")
    rates = dbt.ref("death_rates").order(", ".join(ORDER)).to_arrow_table()
    return life_tables(rates, dbt.ref("given_ax").to_arrow_table())
