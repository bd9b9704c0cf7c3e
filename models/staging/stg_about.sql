select
    section,
    key,
    text
from {{ ref('input_files') }}
where part in ('about', 'notes')
