select
    scenario,
    area_code,
    level,
    year,
    sex,
    age_from,
    age_to,
    basis,
    {{ rounded('mx', decimals=10) }} as mx,
    {{ rounded('qx', decimals=10) }} as qx,
    {{ rounded('ax') }} as ax,
    {{ rounded('lx') }} as lx,
    {{ rounded('dx') }} as dx,
    {{ rounded('person_years') }} as person_years,
    {{ rounded('person_years_above') }} as person_years_above,
    {{ rounded('ex') }} as ex
from {{ ref('unrounded_life_tables') }}
