{% set profile = 'area_code, channel, direction, sex' %}

with pass_0 as (
    select
        {{ profile }},
        cast(unnest(range(age_from, age_from + ages)) as integer) as age,
        if(direction = 'out', rate, moves) as weight
    from {{ ref('migration_window_means') }}
),

{% for pass in [1, 2, 3] %}
    pass_{{ pass }} as (
        select
            * exclude (weight),
            {{ moving_average('weight', profile) }} as weight
        from pass_{{ pass - 1 }}
    ){{ ',' if not loop.last }}
{% endfor %}

select
    * exclude (weight),
    coalesce(weight / nullif(sum(weight) over (partition by {{ profile }}), 0), 1 / 101) as calendar_share
from pass_3
