{{ config(schema='work') }}

-- Origins that are siblings need no common years here: each one's shares are of its own departures.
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
