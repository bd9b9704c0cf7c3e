{# Events are known to a build as of its base year only if they happened before it. #}
{% macro known_events(part, columns) %}
select
    given.area_code,
    given.old_code,
    given.is_apportioned,
    cast(given.year as integer) as year,
    {%- for column in columns %}
    given.{{ column }},
    {%- endfor %}
    given.count
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
where given.part = '{{ part }}' and (not settings.is_as_of or given.year < settings.base_year)
{% endmacro %}
