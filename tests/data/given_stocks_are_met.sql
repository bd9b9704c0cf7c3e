-- Every census or estimate row is met within a person, unless another given row outranks it and that is recorded.
-- Single ages that are recorded as heaped are graduated instead.
with subjects as (
    select
        members.area_code,
        members.member_code,
        areas.ancestor_codes,
        -- A group ranks just above its members.
        areas.depth - if(members.area_code = members.member_code, 0, 0.5) as depth
    from {{ ref('area_members') }} as members
    inner join {{ ref('stg_areas') }} as areas on members.member_code = areas.area_code
),

-- An area's rows of one date and source. If they overlap, they are several tabulations, and one outranks another.
tabulations as (
    select
        given.area_code,
        given.year,
        given.month,
        given.source,
        sum((given.last_age - given.first_age + 1) * if(given.sex is null, 2, 1)) > 2 * 101 as overlaps_itself
    from {{ ref('given_stocks') }} as given
    semi join {{ ref('missed_stocks') }} using (year, month)
    group by all
),

outranked as (
    select distinct
        missed.area_code,
        missed.year,
        missed.month,
        missed.source
    from tabulations as missed
    semi join {{ ref('missed_stocks') }} using (area_code, year, month, source)
    inner join subjects as own on missed.area_code = own.area_code
    inner join tabulations as other on missed.year = other.year and missed.month = other.month
    inner join subjects as rival on other.area_code = rival.area_code
    where
        (own.member_code in rival.ancestor_codes or rival.member_code in own.ancestor_codes)
        and (other.source, rival.depth) <= (missed.source, own.depth)
        and (other.area_code != missed.area_code or other.source != missed.source or other.overlaps_itself)
),

recorded as (
    select
        area_code,
        year
    from {{ ref('input_findings') }}
    where finding = 'rows_scaled' and subject like 'population%'
),

excused as (
    select outranked.* from outranked
    semi join recorded using (area_code, year)
)

select missed.*
from {{ ref('missed_stocks') }} as missed
anti join excused using (area_code, year, month, source)
anti join {{ ref('input_findings') }} as heaped
    on
        missed.area_code = heaped.area_code
        and missed.year = heaped.year
        and heaped.finding = 'ages_heaped'
        and missed.first_age > 0
        and missed.last_age in (missed.first_age, 100)
