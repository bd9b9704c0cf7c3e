select
    windows.area_code,
    windows.channel,
    windows.direction,
    bool_or(windows.basis = 'observed') as is_counted,
    bool_and(flows.has_move_ages) as has_move_ages
from {{ ref('migration_windows') }} as windows
inner join {{ ref('account_flows') }} as flows using (area_code, channel, direction, year)
where windows.in_window
group by all
