{% set flat_from = 85 %}

-- IGE 2010, "Proxección dos movementos migratorios", step 1 between provinces: the yearly series of ISE int, the sum
-- over age of the rates of departure to other provinces. As in the calendars, the ages from 85 have one rate.
with rates as (
    select
        area_code,
        year,
        channel,
        sex,
        least(age, {{ flat_from }}) as age_from,
        count(*) as ages,
        sum(moves) / greatest(sum(exposure), 1) as rate
    from {{ ref('moves_by_age') }}
    where depth = 1 and direction = 'out' and channel in ('within', 'edge_within')
    group by all
),

observed as (
    select
        area_code,
        year
    from {{ ref('account_flows') }}
    where direction = 'out' and channel in ('within', 'edge_within')
    group by all
    having bool_and(basis = 'observed')
)

select
    rates.area_code,
    rates.year,
    rates.sex,
    sum(rates.ages * rates.rate) as intensity,
    observed.year is not null as is_observed
from rates
left join observed on rates.area_code = observed.area_code and rates.year = observed.year
group by all
