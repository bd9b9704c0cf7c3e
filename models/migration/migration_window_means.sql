{{ config(schema='work') }}

{% set least_person_years = 5 %}

with usual as (
    select
        siblings_number,
        band,
        sum(moves) / greatest(sum(exposure), 1) as usual_rate  -- Less than a person has no rate.
    from {{ ref('migration_window_rates') }}
    group by all
),

cells as (
    select
        rates.*,
        usual.usual_rate
    from {{ ref('migration_window_rates') }} as rates
    inner join usual using (siblings_number, band)
),

levels as (
    select
        flow_number,
        sum(moves * ages) / greatest(sum(usual_rate * exposure * ages), 1e-9) as relative_level
    from cells
    group by all
),

-- A cell borrows its siblings' age pattern, at the area's own level. Departures are topped up to five person-years,
-- under which a rate is an accident. `shrink_to_parent` shrinks every cell, the more the fewer people it has.
weighted as (
    select
        cells.*,
        case
            when settings.shrink_to_parent then cells.exposure / (cells.exposure + settings.min_events)
            when cells.is_departure then least(cells.person_years / {{ least_person_years }}, 1)
            else 1
        end as own_weight,
        (1 - own_weight) * cells.usual_rate * levels.relative_level as borrowed_rate
    from cells
    inner join levels on cells.flow_number = levels.flow_number
    cross join {{ ref('settings') }} as settings
)

select
    flow_number,
    band > 100 as is_female,
    band % 101 as age_from,
    ages,
    own_weight,
    own_weight * moves + borrowed_rate * exposure as mean_moves,
    -- Departures are rates, and arrivals numbers.
    if(is_departure, own_weight * rate + borrowed_rate, mean_moves) as window_mean,
    if(is_departure, own_weight * recent_rate + borrowed_rate, own_weight * recent_moves + borrowed_rate * exposure)
        as recent_mean
from weighted
