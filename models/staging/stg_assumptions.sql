{{ config(schema='stages') }}

with given as (
    select
        files.scenario,
        files.measure,
        files.area_code,
        files.year,
        files.sex,
        files.nationality,
        files.kind,
        files.link,
        files.value
    from {{ ref('input_files') }} as files
    cross join {{ ref('settings') }} as settings
    where
        files.part = 'assumptions'
        and coalesce(settings.assumptions, '') not in (select sets.set_name from {{ ref('assumption_sets') }} as sets)
),

shipped as (
    select
        sets.scenario,
        sets.measure,
        coalesce(sets.year, settings.base_year + sets.years_after_base) as year,
        sets.nationality,
        sets.kind,
        sets.link,
        sets.value
    from {{ ref('assumption_sets') }} as sets
    cross join {{ ref('settings') }} as settings
    where
        sets.set_name = settings.assumptions
        -- The edition's own targets give way to the user's for the same flow of the whole country.
        or (
            sets.set_name = settings.edition_targets
            and not exists (
                select 1 from given
                left join {{ ref('stg_areas') }} as areas on given.area_code = areas.area_code
                where given.measure = sets.measure and given.scenario is null and coalesce(areas.depth, 0) = 0
            )
        )
        or (
            sets.scenario in settings.scenarios
            and not exists (
                select 1 from given
                where given.scenario = sets.scenario
            )
        )
)

select * from given
union all by name
select * from shipped
