select
    origin,
    destination,
    channel,
    year,
    moves
from {{ ref('accounts') }}
where part = 'pairs'
