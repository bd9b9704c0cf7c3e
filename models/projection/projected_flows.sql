select
    scenario,
    area_code,
    year,
    channel,
    direction,
    moves
from {{ ref('projection') }}
where part = 'flows'
