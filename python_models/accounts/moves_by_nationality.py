from typing import Any

from poboa.method.levels import read_levels
from poboa.numerics.long_tables import compact_frame
from poboa.reconstruct.evidence.nationality import moves_by_nationality
from poboa.settings import Resolved


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    return moves_by_nationality(
        levels=read_levels(dbt.ref("stg_areas").df(), dbt.ref("stg_area_groups").df()),
        moves=compact_frame(dbt.ref("stg_migration").filter("'abroad' in (origin, destination)")),
        age_groups=dbt.ref("age_groups").df().get("age_from"),
        settings=Resolved.read(dbt.ref("settings")),
    )
