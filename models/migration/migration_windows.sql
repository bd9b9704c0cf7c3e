with judged as (
    select
        flows.*,
        if(flows.channel = 'abroad', settings.foreign_window_years, settings.internal_window_years) as window_years,
        flows.year <= coalesce(
            if(flows.channel = 'abroad', settings.foreign_window_last_year, settings.internal_window_last_year),
            flows.year
        ) as is_until_last,
        -- A flow that is never known keeps the rates that it borrowed.
        flows.basis != 'borrowed' or bool_and(flows.basis = 'borrowed') over flow as is_known
    from {{ ref('account_flows') }} as flows
    cross join {{ ref('settings') }} as settings
    where flows.year < settings.base_year
    window flow as (partition by flows.area_code, flows.channel, flows.direction)
),

bounded as (
    select
        *,
        is_known and (is_until_last or not bool_or(is_known and is_until_last) over flow) as is_usable
    from judged
    window flow as (partition by area_code, channel, direction)
)

select
    area_code,
    channel,
    direction,
    year,
    basis,
    {{ last_known('is_usable', 'window_years', 'area_code, channel, direction') }} as in_window,
    {{ last_known('is_known', 'window_years', 'area_code, channel, direction') }} as is_recent
from bounded
qualify in_window or is_recent
