{% set nearly_all = 0.9 %}

-- The years that the means use. IGE 2010, "Proxección dos movementos migratorios", takes 2004-2007 between provinces
-- and 2006-2007 abroad. Later editions take the latest years. The settings give each window's length and last year.
with flows as (
    select
        flows.*,
        years.parent_code,
        years.exposure + 1e-9 as people,
        if(flows.channel = 'abroad', settings.foreign_window_years, settings.internal_window_years) as window_years,
        flows.year <= coalesce(
            if(flows.channel = 'abroad', settings.foreign_window_last_year, settings.internal_window_last_year),
            flows.year
        ) as is_until_last
    from {{ ref('account_flows') }} as flows
    inner join {{ ref('account_years') }} as years on flows.area_code = years.area_code and flows.year = years.year
    cross join {{ ref('settings') }} as settings
    where years.is_before_base
),

-- Siblings share a window, or their shares would be of different years' totals.
coverage as (
    select
        *,
        coalesce(sum(people) filter (where basis != 'borrowed') over siblings, 0) / sum(people) over siblings
            as share_known
    from flows
    window siblings as (partition by parent_code, channel, direction, year)
),

-- A year is known if that share of the siblings' people is at least 90% of the flow's best, and it is no one-off.
judged as (
    select
        coverage.*,
        coverage.share_known >= {{ nearly_all }} * max(coverage.share_known) over flow
        and one_off.year is null as is_known
    from coverage
    left join {{ ref('one_off_years') }} as one_off
        on coverage.area_code = one_off.area_code and coverage.year = one_off.year
    window flow as (partition by coverage.area_code, coverage.channel, coverage.direction)
),

-- A flow with no known year uses all years. The window's last year is ignored if no known year is that early.
bounded as (
    select
        * exclude (is_known),
        is_known or not bool_or(is_known) over flow as is_ordinary,
        is_ordinary and (is_until_last or not bool_or(is_known and is_until_last) over flow) as is_usable
    from judged
    window flow as (partition by area_code, channel, direction)
)

select
    area_code,
    channel,
    direction,
    year,
    basis,
    {{ last_recent('is_usable', 'window_years', 'area_code, channel, direction') }} as in_window,
    {{ last_recent('is_ordinary', 'window_years', 'area_code, channel, direction') }} as is_recent
from bounded
qualify in_window or is_recent
