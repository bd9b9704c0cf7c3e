with observed as (
    select
        'observed' as scenario,
        area_code,
        year,
        nationality,
        sum(moves) filter (where direction = 'in') as immigration,
        sum(moves) filter (where direction = 'out') as emigration
    from {{ ref('moves_by_nationality') }}
    group by all
),

projected as (
    select
        scenario,
        area_code,
        year,
        nationality,
        sum(immigration) as immigration,
        sum(emigration) as emigration,
        sum(immigration) filter (where sex = 'M') / nullif(sum(immigration), 0) as immigration_male_share,
        sum(emigration) filter (where sex = 'M') / nullif(sum(emigration), 0) as emigration_male_share
    from {{ ref('projection') }}
    where part = 'nationality'
    group by all
)

select * from projected
union all by name
select * from observed
order by all
