with members as (
    select
        area_code,
        area_code as member_code
    from {{ ref('stg_areas') }}
    union all
    select
        group_code as area_code,
        area_code as member_code
    from {{ ref('stg_area_groups') }}
),

stocks as (
    select
        area_code,
        year,
        month,
        sex,
        populations
    from {{ ref('accounts') }}
    where part = 'stocks'
),

compared as (
    select
        given.*,
        sum(list_sum(stocks.populations[given.first_age + 1:given.last_age + 1])) as used
    from {{ ref('given_stocks') }} as given
    inner join members on given.area_code = members.area_code
    left join stocks
        on
            members.member_code = stocks.area_code
            and given.year = stocks.year
            and given.month = stocks.month
            and coalesce(given.sex, stocks.sex) = stocks.sex
    group by all
)

select * from compared
where not coalesce(abs(used - given) <= 1, false)
