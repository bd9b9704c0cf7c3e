select
    years.area_code,
    years.year + 1 as year,
    years.population_end as population
from {{ ref('account_years') }} as years
cross join {{ ref('settings') }} as settings
where not years.is_before_base and years.has_end_total and settings.follow_later_totals
