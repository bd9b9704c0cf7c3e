select components.*
from {{ ref('projection_components') }} as components
where
    components.adjustment != 0
    and not exists (
        select 1 from {{ ref('stg_controls') }} as controls
        where controls.measure = 'population' and controls.year = components.year + 1
    )
