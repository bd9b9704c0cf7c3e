{# The rows of `stocks` for areas whose sub-areas have none on that date. These are rounded to whole persons. #}
{% macro lowest_only(stocks) %}
select own.*
from {{ stocks }} as own
anti join (
    select distinct sub_areas.scenario, areas.parent_code as area_code, sub_areas.year, sub_areas.month
    from {{ stocks }} as sub_areas
    inner join {{ ref('stg_areas') }} as areas on sub_areas.area_code = areas.area_code
) using (scenario, area_code, year, month)
{% endmacro %}

{# The lowest areas' whole numbers, summed to every area and group that holds them. #}
{% macro summed_upwards(rounded) %}
select summed.*, areas.name, areas.level, nullif(summed.age_from + 4, 104) as age_to
from (
    select own.scenario, holders.area_code, own.year, own.month, own.sex, own.age_from, cast(sum(own.population) as bigint) as population
    from {{ rounded }} as own
    inner join (
        select parts.lowest_code, areas.area_code
        from (select area_code as lowest_code, unnest(ancestor_codes) as member_code from {{ ref('stg_areas') }}) as parts
        inner join {{ ref('reporting_areas') }} as areas using (member_code)
    ) as holders on own.area_code = holders.lowest_code
    group by all
) as summed
inner join (select distinct area_code, name, level from {{ ref('reporting_areas') }}) as areas using (area_code)
{% endmacro %}
