{# One input table under today's codes, with the retired code beside it: the accounts sum what the parts have in common.
   A blank under a code that had been retired by then is no row at all. Where only some of the areas in a merger have
   rows, the others get a blank one, since their sum is unknown. #}
{% macro merged_rows(part, keys, columns, year='given.year') %}
with coded as (
    select
        coalesce(changes.new_code, given.area_code) as area_code,
        changes.old_code,
        changes.date as merger_date,
        cast({{ year }} as integer) as year,
        {%- for column in keys + columns %}
        given.{{ column }},
        {%- endfor %}
        given.count
    from {{ ref('input_files') }} as given
    left join {{ ref('stg_area_changes') }} as changes on given.area_code = changes.old_code
    where given.part = '{{ part }}' and (given.count is not null or not coalesce({{ year }} >= year(changes.date), false))
),

reported as (
    select
        area_code,
        year,
        {%- for key in keys %}
        {{ key }},
        {%- endfor %}
        list(distinct old_code) as old_codes,
        list(distinct merger_date) as merger_dates
    from coded
    where area_code in (select merged.new_code from {{ ref('stg_area_changes') }} as merged)
    group by all
    having count(old_code) = count(*)
)

select * exclude (merger_date) from coded
union all by name
select
    reported.area_code,
    changes.old_code,
    {%- for key in keys %}
    reported.{{ key }},
    {%- endfor %}
    reported.year
from reported
inner join {{ ref('stg_area_changes') }} as changes on reported.area_code = changes.new_code
where changes.is_original and changes.date in reported.merger_dates and not list_contains(reported.old_codes, changes.old_code)
{% endmacro %}

{# Events are known to a build as of its base year only if they happened before it. #}
{% macro known_events(part, columns) %}
with merged as ({{ merged_rows(part, [], columns) }})

select merged.*
from merged
cross join {{ ref('settings') }} as settings
where not settings.is_as_of or merged.year < settings.base_year
{% endmacro %}
