-- IGE 2010, "Proxección dos movementos migratorios", steps 2d and 2e between provinces, 3d and 3e for emigration, and
-- step 4 for immigration: three moving averages of five ages, and each age's share of the sum. The document divides
-- first. Dividing last keeps the sum at 1, since the averages are of fewer ages near 0 and 100.
{% set five_ages %}
    partition by area_code, channel, direction, sex order by age rows between reach preceding and reach following
{% endset %}

with observed as (
    select
        area_code,
        channel,
        direction,
        sex,
        age,
        window_mean,
        least(2, age, 100 - age) as reach  -- Two ages on each side, or as many as there are on both.
    from {{ ref('migration_window_means') }}
),

smoothed_once as (
    select
        *,
        avg(window_mean) over ({{ five_ages | trim }}) as first_average
    from observed
),

smoothed_twice as (
    select
        *,
        avg(first_average) over ({{ five_ages | trim }}) as second_average
    from smoothed_once
),

smoothed_three_times as (
    select
        *,
        avg(second_average) over ({{ five_ages | trim }}) as third_average
    from smoothed_twice
),

totals as (
    select
        area_code,
        channel,
        direction,
        sex,
        sum(third_average) as total
    from smoothed_three_times
    group by all
)

select
    area_code,
    channel,
    direction,
    sex,
    smoothed.age,
    -- A flow with no moves has equal shares.
    coalesce(smoothed.third_average / nullif(totals.total, 0), 1 / 101) as calendar_share
from smoothed_three_times as smoothed
inner join totals using (area_code, channel, direction, sex)
