with given as not materialized (
    select
        *,
        sex is null or area_code in (select sets.group_code from {{ ref('stg_area_groups') }} as sets) as is_sum
    from {{ ref('given_stocks') }}
),

compared as (
    select
        given.* exclude (given.is_sum),
        {{ sum_of_ages('stocks.populations', 'given.first_age', 'given.last_age') }} as used
    from given
    left join {{ ref('account_stock_lists') }} as stocks using (area_code, year, month, sex)
    where not given.is_sum
    union all
    select
        given.* exclude (given.is_sum),
        sum({{ sum_of_ages('stocks.populations', 'given.first_age', 'given.last_age') }}) as used
    from given
    inner join {{ ref('area_members') }} as members on given.area_code = members.area_code
    left join {{ ref('account_stock_lists') }} as stocks
        on
            members.member_code = stocks.area_code
            and given.year = stocks.year
            and given.month = stocks.month
            and coalesce(given.sex, stocks.sex) = stocks.sex
    where given.is_sum
    group by all
)

select * from compared
where not coalesce(abs(used - given) <= 1, false)
