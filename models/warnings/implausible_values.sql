{{ config(materialized='view', schema='work') }}

{% set ranges = {
    'total_fertility_rate': [0, 10],
    'mean_age_at_childbearing': [18, 42],
    'life_expectancy_male': [30, 105],
    'life_expectancy_female': [30, 105],
    'mean_age': [10, 85],
    'crude_birth_rate': [0, 80],
    'crude_death_rate': [0, 150],
} %}

{% for measure, range in ranges.items() %}
    select
        'implausible_value' as warning,
        '{{ measure }}' as subject,
        area_code,
        year,
        {{ measure }} as found,
        least(greatest({{ measure }}, {{ range[0] }}), {{ range[1] }}) as expected,
        1 + abs(found - expected) / {{ range[1] - range[0] }} as excess
    from {{ ref('indicators') }}
    where scenario != 'observed' and population >= 100 and {{ measure }} not between {{ range[0] }} and {{ range[1] }}
    {{ 'union all' if not loop.last }}
{% endfor %}
