select
    accounts.area_code,
    accounts.sex,
    accounts.age,
    accounts.population
from {{ ref('accounts') }} as accounts
cross join {{ ref('settings') }} as settings
where accounts.part = 'stocks' and accounts.year = settings.base_year and accounts.month = 1
