{# One input table under today's codes. Rows of merged areas are summed, and one blank among them leaves the sum
   unknown. A blank under a code that had been retired by then is no row at all. #}
{% macro merged_rows(part, code_columns, columns, year='given.year') %}
select
    {%- for code in code_columns %}
    coalesce({{ code }}_change.new_code, given.{{ code }}) as {{ code }},
    {%- endfor %}
    {%- for column in columns %}
    given.{{ column }},
    {%- endfor %}
    cast({{ year }} as integer) as year,
    {%- if part != 'controls' %}
    max(given.status) as status,
    {%- endif %}
    case when count(given.count) = count(*) then sum(given.count) end as count
from {{ ref('input_files') }} as given
{%- for code in code_columns %}
left join {{ ref('stg_area_changes') }} as {{ code }}_change on given.{{ code }} = {{ code }}_change.old_code
{%- endfor %}
where
    given.part = '{{ part }}'
    {%- for code in code_columns %}
    and (given.count is not null or not coalesce({{ year }} >= year({{ code }}_change.date), false))
    {%- endfor %}
group by all
{% endmacro %}

{# Events are known to a build as of its base year only if they happened before it. #}
{% macro known_events(part, code_columns, columns) %}
with merged as ({{ merged_rows(part, code_columns, columns) }})

select merged.*
from merged
cross join {{ ref('settings') }} as settings
where not settings.is_as_of or merged.year < settings.base_year
{% endmacro %}
