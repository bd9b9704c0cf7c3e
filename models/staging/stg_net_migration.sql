{{ config(materialized='view') }}

{{ known_events('net_migration', ['sex', 'age_from', 'age_to', 'status']) }}
