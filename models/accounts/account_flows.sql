select
    area_code,
    year,
    channel,
    direction,
    moves,
    basis,
    has_move_ages
from {{ ref('accounts') }}
where part = 'flows'
