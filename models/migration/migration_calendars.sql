{% set profile = 'area_code, channel, direction, sex' %}

with single_ages as (
    select
        {{ profile }},
        unnest(range(age_from, age_from + ages)) as age,
        if(direction = 'out', rate, moves) as weight
    from {{ ref('migration_window_means') }}
),

pass_0 as (
    select
        {{ profile }},
        list(weight order by age) as weights
    from single_ages
    group by all
),

{% for pass in [1, 2, 3] %}
    pass_{{ pass }} as (
        select
            {{ profile }},
            {{ moving_average('weights') }} as weights
        from pass_{{ pass - 1 }}
    ),
{% endfor %}

summed as (
    select
        *,
        nullif(list_sum(weights), 0) as total
    from pass_3
)

select
    {{ profile }},
    cast(unnest(range(len(weights))) as integer) as age,
    coalesce(unnest(weights) / total, 1 / 101) as calendar_share
from summed
