{{ config(schema='work') }}

{% set flat_from = 85 %}

-- A `cell` is a position in the lists by age: men of 0 to 100, and then women. So `cell % 101` is the age.
with cells as (
    select
        windows.flow_number,
        windows.direction = 'out' as is_departure,
        windows.in_window,
        windows.is_recent,
        windows.weight,
        unnest(range(202)) as cell,
        unnest(ages.moves_by_age) as moves,
        unnest(ages.exposure_by_age) as exposure
    from {{ ref('account_move_ages') }} as ages
    inner join {{ ref('share_weights') }} as windows using (area_code, channel, direction, year)
),

-- Departure rates are flat from 85, so those ages are pooled.
sums as (
    select
        flow_number,
        cast(if(is_departure and cell % 101 > {{ flat_from }}, cell // 101 * 101 + {{ flat_from }}, cell) as smallint)
            as band,
        sum(moves * weight) as weighted_moves,
        sum(moves * in_window::integer) as window_moves,
        sum(exposure * in_window::integer) as person_years,
        sum(moves * is_recent::integer) as recent_total,
        sum(exposure * is_recent::integer) as recent_person_years
    from cells
    group by all
),

flows as (
    select
        flow_number,
        siblings_number,
        direction = 'out' as is_departure,
        count_if(in_window)::integer as window_years,
        count_if(is_recent)::integer as recent_years
    from {{ ref('share_weights') }}
    group by all
),

flow_sums as (
    select
        sums.*,
        flows.* exclude (flow_number)
    from sums
    inner join flows using (flow_number)
)

select
    flow_number,
    siblings_number,
    is_departure,
    band,
    if(is_departure and band % 101 = {{ flat_from }}, {{ 101 - flat_from }}, 1) as ages,
    weighted_moves / (window_years * ages) as moves,
    recent_total / (recent_years * ages) as recent_moves,
    person_years / (window_years * ages) as exposure,
    person_years,
    window_moves / greatest(person_years, 1e-9) as rate,
    recent_total / greatest(recent_person_years, 0.1) as recent_rate
from flow_sums
