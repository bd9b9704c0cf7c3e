with recorded as (
    {% for stage in ['accounts', 'fertility_fit', 'mortality_fit', 'migration_fit', 'projection'] %}
        select
            finding,
            subject,
            area_code,
            year,
            given,
            used,
            message,
            severity
        from {{ ref(stage) }}
        where part = 'findings'
        {{ 'union all' if not loop.last }}
    {% endfor %}
),

reading as (
    select
        'file_note' as finding,
        key as subject,
        text as message
    from {{ ref('stg_about') }}
    where section = 'note'
),

unknown_moves as (
    select
        'moves_' || basis as finding,
        'migration' as subject,
        area_code,
        year,
        if(
            basis = 'residual',
            'Moves without rows were worked out from the stocks: ',
            'Moves without rows took borrowed or standard rates: '
        ) || string_agg(channel || ' ' || direction, ', ' order by channel, direction) || '.' as message
    from {{ ref('account_flows') }}
    where basis != 'observed'
    group by basis, area_code, year
),

unknown_events as (
    select
        'events_borrowed' as finding,
        unnest(list_filter([if(has_births, null, 'births'), if(has_deaths, null, 'deaths')], lambda x: x is not null))
            as subject,
        area_code,
        year,
        'No row gives this area''s total, so it follows from borrowed rates.' as message
    from {{ ref('account_years') }}
),

of_the_whole as (
    select
        unnest(['mortality_borrowed', 'fertility_borrowed', 'edition_targets_not_used']) as finding,
        unnest(['mortality', 'fertility', 'migration']) as subject,
        unnest([
            borrowed.is_mortality_borrowed, borrowed.is_fertility_borrowed, settings.unused_edition_targets is not null
        ]) as applies,
        unnest([
            'No row tells of deaths, so mortality is borrowed from a standard schedule.',
            'No row tells of births or of the youngest ages, so fertility is borrowed from a standard schedule.',
            'The edition''s own migration targets are for another country or base year, and were not used.'
        ]) as message,
        areas.area_code,
        'warning' as severity
    from {{ ref('borrowed_rates') }} as borrowed
    cross join {{ ref('settings') }} as settings
    inner join {{ ref('stg_areas') }} as areas on areas.depth = 0
),

findings as (
    select * from recorded
    union all by name
    select * exclude (applies) from of_the_whole
    where applies
    union all by name
    select * from reading
    union all by name
    select * from {{ ref('window_findings') }}
    union all by name
    select * from unknown_moves
    union all by name
    select * from unknown_events
)

select distinct * replace (coalesce(severity, 'note') as severity) from findings
order by all
