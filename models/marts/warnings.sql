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

names as (
    select distinct
        area_code,
        name
    from {{ ref('reporting_areas') }}
),

areas as (
    select
        names.area_code,
        names.name,
        any_value(indicators.level) as level,
        max(indicators.population) as population,
        max(indicators.population) / (max(max(indicators.population)) over () + 1) as share_of_top
    from {{ ref('indicators') }} as indicators
    inner join names on indicators.area_code = names.area_code
    group by names.area_code, names.name
),

described as (
    select
        worst.*,
        coalesce(areas.name, worst.area_code) as name,
        areas.level,
        texts.weight * least(worst.excess, 5) * sqrt(coalesce(areas.share_of_top, 0)) as importance,
        texts.message as wording,
        coalesce(areas.name || ' (' || worst.area_code || ')', worst.area_code) as area_words,
        replace(worst.subject, '_', ' ') as subject_words,
        coalesce(cast(worst.year as text), '') as year_words,
        {{ in_words('worst.found') }} as found_words,
        {{ in_words('worst.expected') }} as expected_words
    from worst
    inner join {{ ref('warning_texts') }} as texts on worst.warning = texts.warning
    left join areas on worst.area_code = areas.area_code
)

select
    warning,
    subject,
    area_code,
    name,
    level,
    cast(year as integer) as year,
    cast(first_year as integer) as first_year,
    cast(last_year as integer) as last_year,
    found,
    expected,
    importance,
    replace(
        replace(
            replace(replace(replace(wording, '{area}', area_words), '{subject}', subject_words), '{year}', year_words),
            '{found}', found_words
        ),
        '{expected}', expected_words
    ) as message
from described
order by importance desc, warning asc, area_code asc, subject asc
