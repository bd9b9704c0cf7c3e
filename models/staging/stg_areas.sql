{{ config(schema='stages') }}

with recursive given as (
    select
        area_code,
        name,
        level,
        parent_code
    from {{ ref('input_files') }}
    where part = 'areas'
),

tree as (
    select
        *,
        [area_code] as ancestor_codes
    from given
    where parent_code is null
    union all
    select
        given.*,
        list_append(tree.ancestor_codes, given.area_code) as ancestor_codes
    from given
    inner join tree on given.parent_code = tree.area_code
),

region as (
    select coalesce(about.text, given.area_code) as region_code
    from given
    left join {{ ref('stg_about') }} as about on about.section = 'description' and about.key = 'region'
    where given.parent_code is null
),

region_members as (
    select list_append(list(members.area_code), any_value(region.region_code)) as member_codes
    from region
    left join {{ ref('stg_area_groups') }} as members on region.region_code = members.group_code
),

rest_of_country as (
    select count(*) > 0 as is_named
    from {{ ref('input_files') }}
    where part = 'migration' and 'rest_of_country' in (origin, destination)
)

select
    tree.*,
    cast(len(tree.ancestor_codes) - 1 as integer) as depth,
    list_has_any(tree.ancestor_codes, region_members.member_codes) as is_in_region,
    rest_of_country.is_named and tree.ancestor_codes[1] in region_members.member_codes as is_part_of_country
from tree
cross join region_members
cross join rest_of_country
order by depth, tree.area_code
