from typing import Any

from poboa.method.levels import read_levels
from poboa.outputs.single_ages import ProjectionTables, projected_single_ages
from poboa.settings import Resolved


def model(dbt: Any, session: Any) -> Any:
    cohorts = "scenario, area_code, year, sex, age_from, immigration + internal_in as arrivals"
    tables = ProjectionTables(
        age_groups=dbt.ref("age_groups").to_arrow_table(),
        base=dbt.ref("base_population").to_arrow_table(),
        stocks=dbt.ref("population_projection").to_arrow_table(),
        arrivals=dbt.ref("projected_cells").project(cohorts).to_arrow_table(),
        fixed=dbt.ref("fixed_cohorts").to_arrow_table(),
    )
    return projected_single_ages(tables, read_levels(dbt.ref("stg_areas").df()), Resolved.read(dbt.ref("settings")))
