from typing import Any

from poboa.extensions.projection.all_scenarios import Projection
from poboa.runtime.parts import bundle


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="parts")
    tables = {
        "settings": dbt.ref("settings"),
        "stg_areas": dbt.ref("stg_areas"),
        "stg_area_groups": dbt.ref("stg_area_groups"),
        "stg_controls": dbt.ref("stg_controls"),
        "stg_assumptions": dbt.ref("stg_assumptions"),
        "age_groups": dbt.ref("age_groups"),
        "base_population": dbt.ref("base_population"),
        "assumed_fertility_rates": dbt.ref("assumed_fertility_rates"),
        "assumed_death_rates": dbt.ref("assumed_death_rates"),
        "future_schedules": dbt.ref("future_schedules"),
        "migration_intensities": dbt.ref("migration_intensities"),
        "migration_calendars": dbt.ref("migration_calendars"),
        "destination_shares": dbt.ref("destination_shares"),
        "foreign_shares": dbt.ref("foreign_shares"),
        "immigration_slope": dbt.ref("immigration_slope"),
        "migration_parameters": dbt.ref("migration_parameters"),
        "monthly_foreign_moves": dbt.ref("monthly_foreign_moves"),
        "net_migration_outlook": dbt.ref("net_migration_outlook"),
        "window_net_migration": dbt.ref("window_net_migration"),
        "counted_flows": dbt.ref("counted_flows"),
        "balanced_flows": dbt.ref("balanced_flows"),
        "destination_ages": dbt.ref("destination_ages"),
        "fixed_cohorts": dbt.ref("fixed_cohorts"),
        "male_birth_share": dbt.ref("male_birth_share"),
        "standard_schedules": dbt.ref("standard_schedules"),
        "migration_persistence": dbt.ref("migration_persistence"),
        "growth_trends": dbt.ref("growth_trends"),
        "later_totals": dbt.ref("later_totals"),
        "ageing_shares": dbt.ref("ageing_shares"),
    }
    return bundle(session, dbt.this, Projection(lambda name: tables[name].to_arrow_table()).tables())
