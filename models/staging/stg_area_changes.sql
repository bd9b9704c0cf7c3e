with recursive changes as (
    select
        old_code,
        new_code,
        date
    from {{ ref('input_files') }}
    where part = 'area_changes'
),

chains as (
    select * from changes
    union all
    select
        chains.old_code,
        changes.new_code,
        chains.date
    from chains
    inner join changes on chains.new_code = changes.old_code
)

select
    chains.*,
    chains.old_code not in (select changes.new_code from changes) as is_original
from chains
where chains.new_code not in (select changes.old_code from changes)
