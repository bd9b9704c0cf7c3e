{{ config(schema='work') }}

{% set least_person_years = 5 %}

-- Not in IGE's documents: an age with few people borrows the age pattern of the area's siblings, at the area's own
-- level. With `own_weight` 1, as in a province under `official`, the figures are those of `migration_window_rates`.
with own as (
    select * from {{ ref('migration_window_rates') }}
),

siblings as (
    select
        parent_code,
        channel,
        direction,
        sex,
        age,
        sum(moves) / greatest(sum(exposure), 1) as siblings_rate
    from own
    group by all
),

rates as (
    select
        own.*,
        siblings.siblings_rate
    from own
    inner join siblings
        on
            own.parent_code is not distinct from siblings.parent_code
            and own.channel = siblings.channel
            and own.direction = siblings.direction
            and own.sex = siblings.sex
            and own.age = siblings.age
),

-- Indirect standardisation: the area's moves, over those expected at its siblings' rates.
levels as (
    select
        area_code,
        channel,
        direction,
        sum(moves) / greatest(sum(siblings_rate * exposure), 1e-9) as relative_level
    from rates
    group by all
),

-- Departures are topped up to five person-years. `shrink_to_parent` adds `min_events` people to every age instead.
weighted as (
    select
        rates.*,
        case
            when settings.shrink_to_parent then rates.exposure / (rates.exposure + settings.min_events)
            when rates.direction = 'out' then least(rates.person_years / {{ least_person_years }}, 1)
            else 1
        end as own_weight,
        (1 - own_weight) * rates.siblings_rate * levels.relative_level as borrowed_rate,
        borrowed_rate * rates.exposure as borrowed_moves
    from rates
    inner join levels using (area_code, channel, direction)
    cross join {{ ref('settings') }} as settings
)

select
    area_code,
    parent_code,
    channel,
    direction,
    sex,
    age,
    own_weight,
    own_weight * moves + borrowed_moves as mean_moves,
    -- Departures are projected as rates, and arrivals as numbers of people.
    if(direction = 'out', own_weight * rate + borrowed_rate, mean_moves) as window_mean,
    if(direction = 'out', own_weight * recent_rate + borrowed_rate, own_weight * recent_moves + borrowed_moves)
        as recent_mean
from weighted
