with origin_years as (
    select distinct
        pairs.origin,
        pairs.channel,
        pairs.year,
        settings.internal_window_years as window_years,
        pairs.year <= coalesce(settings.internal_window_last_year, pairs.year) as is_until_last
    from {{ ref('account_pairs') }} as pairs
    cross join {{ ref('settings') }} as settings
    where pairs.year < settings.base_year and pairs.moves is not null
),

windows as (
    {{ window_years('origin_years', 'origin, channel') }}
)

select
    pairs.origin,
    pairs.destination,
    pairs.channel,
    sum(pairs.moves) / nullif(sum(sum(pairs.moves)) over (partition by pairs.origin, pairs.channel), 0)
        as destination_share
from {{ ref('account_pairs') }} as pairs
inner join windows on pairs.origin = windows.origin and pairs.channel = windows.channel and pairs.year = windows.year
group by pairs.origin, pairs.destination, pairs.channel
