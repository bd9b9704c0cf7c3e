-- Each year's cohorts start from one 1 January and end in the next.
with januaries as (
    select
        area_code,
        {{ model_year() }} as year,
        sex,
        list(population order by age) as populations
    from {{ ref('population_estimates') }}
    where {{ model_month() }} = 1
    group by area_code, reference_date, sex
),

years as (
    select
        area_code,
        year,
        sex,
        list(population_start order by age_from) filter (where age_from >= 0) as at_start,
        -- The two oldest cohorts end in the open group.
        list(population_end order by age_from) filter (where age_from < 99)
        || [sum(population_end) filter (where age_from >= 99)] as at_end
    from {{ ref('estimate_components') }}
    group by all
),

claims as (
    select
        area_code,
        unnest([year, year + 1]) as year,
        sex,
        unnest([at_start, at_end]) as populations
    from years
),

cells as (
    select
        area_code,
        year,
        sex,
        unnest(claims.populations) as claimed,
        unnest(januaries.populations) as estimated
    from claims
    left join januaries using (area_code, year, sex)
)

select * from cells
where not coalesce(abs(claimed - estimated) <= 0.001, false)
