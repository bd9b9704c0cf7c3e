{# Generic data tests. Each is named as a claim, and returns the rows that break it. Counts agree within 0.001 persons. #}

{# No two rows share `columns`, and only those in `nullable` may be null.
   Where the key ends in an age, its distinct values are counted as bits, which is ten times quicker. #}
{% test key_is_unique(model, columns, nullable=[]) %}
{%- set age = columns[-1] if columns[-1] in ('age', 'age_from') %}
{%- set others = columns[:-1] if age else columns %}
select {{ others | join(', ') }}
from {{ model }}
group by all
having
    count(*) > {{ 'coalesce(bit_count(bitstring_agg(' ~ age ~ ', -1, 100)), 0)' if age else 1 }}
    {%- for column in others if column not in nullable %}
    or {{ column }} is null
    {%- endfor %}
{% endtest %}

{% test rows_balance(model) %}
select *
from {{ model }}
where
    not coalesce(abs({{ balance() }} + adjustment - population_end) <= 0.001, false)
    or (age_from >= 0 and births != 0)
    or (age_from < 0 and population_start != 0)
{% endtest %}

{% test counts_are_real(model, columns) %}
select *
from {{ model }}
where not coalesce(true {%- for column in columns %} and {{ column }} >= 0 and isfinite({{ column }}) {%- endfor %}, false)
{% endtest %}

{% test has_no_warning(model, warning) %}
{{ config(severity='warn') }}
select *
from {{ model }}
where warning = '{{ warning }}'
{% endtest %}

{# Each parent is compared with the sum of its sub-areas, in their age groups, wherever they have rows. #}
{% test children_sum_to_parent(model, keys, measures, age='age_from') %}
with summed as (
    select
        areas.parent_code as area_code,
        {%- for key in keys %}
        own.{{ key }},
        {%- endfor %}
        own.sex,
        own.{{ age }},
        {%- for measure in measures %}
        sum({{ measure }}) as measure_{{ loop.index }}{{ ',' if not loop.last }}
        {%- endfor %}
    from {{ model }} as own
    inner join {{ ref('areas') }} as areas on own.area_code = areas.area_code
    where areas.parent_code is not null
    group by all
),

bands as (
    select
        starts.area_code,
        ages.age,
        max(starts.{{ age }}) as band
    from (select distinct area_code, {{ age }} from summed) as starts
    inner join range(-1, 101) as ages (age) on starts.{{ age }} <= ages.age
    group by all
),

parents as (
    select
        own.area_code,
        {%- for key in keys %}
        own.{{ key }},
        {%- endfor %}
        own.sex,
        bands.band as {{ age }},
        {%- for measure in measures %}
        sum({{ measure }}) as measure_{{ loop.index }}{{ ',' if not loop.last }}
        {%- endfor %}
    from {{ model }} as own
    inner join bands on own.area_code = bands.area_code and own.{{ age }} = bands.age
    group by all
)

select *
from summed
inner join parents using (area_code, {{ keys | join(', ') }}, sex, {{ age }})
where false
    {%- for measure in measures %}
    or abs(summed.measure_{{ loop.index }} - parents.measure_{{ loop.index }}) > 0.001
    {%- endfor %}
{% endtest %}

{# Wherever a level has rows, each of its areas has every age once for both sexes. #}
{% test grid_is_complete(model, keys, first_age=0, age_from='age_from', age_to='age_to', every_level=true) %}
with grids as (
    select
        area_code,
        level,
        {{ keys | join(', ') }},
        count(distinct sex) = 2
        and sum(coalesce({{ age_to }}, 100) - {{ age_from }} + 1) = 2 * (101 - {{ first_age }})
        and sum((coalesce({{ age_to }}, 100) - {{ age_from }} + 1) * (coalesce({{ age_to }}, 100) + {{ age_from }}))
        = 2 * (5050 + {{ first_age }}) * 2 as is_whole
    from {{ model }}
    group by all
),

sizes as (
    select
        level,
        count(*) as areas
    from {{ ref('areas') }}
    group by all
)

select sizes.level
from sizes
{{ 'left' if every_level else 'inner' }} join grids on sizes.level = grids.level
group by sizes.level, sizes.areas, {{ keys | join(', ') }}
having count(*) filter (where grids.is_whole) != sizes.areas
{% endtest %}

{% test internal_moves_cancel(model, keys) %}
select
    level,
    {{ keys | join(', ') }},
    sex,
    age_from
from {{ model }}
group by all
having abs(sum(internal_in - internal_out)) > 0.001
{% endtest %}
