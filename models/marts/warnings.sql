{% set checks = [
    'launch_jumps', 'moving_peaks', 'too_many_very_old', 'large_adjustments', 'unusual_growth', 'implausible_values',
    'serious_findings'
] %}

with raised as (
    {% for check in checks %}
        select * from {{ ref(check) }}
        {{ 'union all by name' if not loop.last }}
    {% endfor %}
),

-- One row for each area and subject: its worst year.
worst as (
    select
        *,
        min(year) over own as first_year,
        max(year) over own as last_year
    from raised
    window own as (partition by warning, subject, area_code)
    qualify row_number() over (own order by excess desc, year asc, found asc) = 1
),

areas as (
    select
        area_code,
        any_value(name) as name,
        any_value(level) as level,
        max(population) as population
    from {{ ref('indicators') }}
    inner join (select distinct area_code, name from {{ ref('reporting_areas') }}) using (area_code)
    group by all
)

select
    worst.warning,
    worst.subject,
    worst.area_code,
    coalesce(areas.name, worst.area_code) as name,
    areas.level,
    cast(worst.year as integer) as year,
    cast(worst.first_year as integer) as first_year,
    cast(worst.last_year as integer) as last_year,
    worst.found,
    worst.expected,
    texts.weight * least(worst.excess, 5) * sqrt(coalesce(areas.population, 0) / (select max(population) + 1 from areas))
        as importance,
    texts.message
    .replace('{area}', coalesce(areas.name || ' (' || worst.area_code || ')', worst.area_code))
    .replace('{subject}', replace(worst.subject, '_', ' '))
    .replace('{year}', coalesce(cast(worst.year as text), ''))
    .replace('{found}', {{ in_words('worst.found') }})
    .replace('{expected}', {{ in_words('worst.expected') }}) as message
from worst
inner join {{ ref('warning_texts') }} as texts on worst.warning = texts.warning
left join areas on worst.area_code = areas.area_code
order by importance desc, worst.warning asc, worst.area_code asc, worst.subject asc
