-- Each age's share of a flow, after three moving averages. Departure rates come from `migration_window_rates`, which
-- gives the ages from 85 one rate. Arrivals are numbers of people, and have no such rule.
with single_ages as (
    select
        flow_number,
        is_female,
        unnest(range(age_from, age_from + ages)) as age,
        window_mean
    from {{ ref('migration_window_means') }}
),

pass_0 as (
    select
        flow_number,
        is_female,
        list(window_mean order by age) as weights
    from single_ages
    group by all
),

{% for pass in [1, 2, 3] %}
    pass_{{ pass }} as (
        select
            flow_number,
            is_female,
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
    flows.area_code,
    flows.channel,
    flows.direction,
    if(summed.is_female, 'F', 'M') as sex,
    cast(unnest(range(len(summed.weights))) as integer) as age,
    coalesce(unnest(summed.weights) / summed.total, 1 / 101) as calendar_share
from summed
inner join {{ ref('numbered_flows') }} as flows on summed.flow_number = flows.flow_number
