"""The areas and groups that a reader can choose."""

from typing import Any

from duckdb import DuckDBPyConnection

Area = dict[str, Any]


def read_areas(connection: DuckDBPyConnection) -> list[Area]:
    """The tree from the top down, then the groups, which have no depth. `parts` are sub-areas, or members."""
    query = """
        with parts as (
            select parent_code as area_code, area_code as part_code from main.areas
            union all
            select group_code, area_code from main.area_groups
        )
        select
            area_code as code,
            coalesce(areas.name, area_code) as name,
            areas.level,
            tree.parent_code as parent,
            tree.depth,
            coalesce((select list(part_code order by part_code) from parts where area_code = areas.area_code), [])
                as parts
        from (select distinct area_code, name, level from stages.reporting_areas) as areas
        left join stages.stg_areas as tree using (area_code)
        order by tree.depth nulls last, code
    """
    return connection.sql(query).to_arrow_table().to_pylist()
