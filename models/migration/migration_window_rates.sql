{{ config(materialized='view', schema='work') }}

{% set flat_from = 85 %}

-- IGE 2010, "Proxección dos movementos migratorios", steps 2a to 2c between provinces and 3a to 3c abroad:
-- the window's mean moves, the rates that they give, and one departure rate for all ages from 85.
with grouped_ages as (
    select
        *,
        direction = 'out' and age >= {{ flat_from }} as is_flat,
        if(is_flat, {{ flat_from }}, age) as age_from,
        if(is_flat, 100, age) as age_to
    from {{ ref('moves_by_age') }}
    where in_window or is_recent
),

means as (
    select
        area_code,
        parent_code,
        channel,
        direction,
        sex,
        age_from,
        age_to,
        -- The window gives the age pattern and the shares. `weight` is explained in `share_weights`.
        avg(moves * weight) filter (where in_window) as mean_moves,
        avg(exposure) filter (where in_window) as mean_exposure,
        sum(exposure) filter (where in_window) as person_years,
        sum(moves) filter (where in_window) / greatest(person_years, 1e-9) as rate,
        -- The recent years give the level.
        avg(moves) filter (where is_recent) as recent_moves,
        sum(moves) filter (where is_recent) / greatest(sum(exposure) filter (where is_recent), 0.1) as recent_rate
    from grouped_ages
    group by all
)

-- Each age from 85 takes the figures of its group.
select
    area_code,
    parent_code,
    channel,
    direction,
    sex,
    cast(unnest(range(age_from, age_to + 1)) as integer) as age,
    mean_moves as moves,
    mean_exposure as exposure,
    person_years,
    rate,
    recent_moves,
    recent_rate
from means
