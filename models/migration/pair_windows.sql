{{ config(schema='work') }}

-- The years of `destination_shares`: 2004-2007 in IGE 2010. Each origin has its own window, because its shares are of
-- its own departures.
with origin_years as (
    select
        pairs.origin,
        pairs.channel,
        pairs.year,
        settings.internal_window_years as window_years,
        pairs.year <= coalesce(settings.internal_window_last_year, pairs.year) as is_until_last,
        sum(pairs.moves) as departures
    from {{ ref('account_pairs') }} as pairs
    cross join {{ ref('settings') }} as settings
    where pairs.year < settings.base_year and pairs.moves is not null
    group by all
)

{{ window_years('origin_years', 'origin, channel') }}
