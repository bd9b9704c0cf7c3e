{{ config(materialized='view') }}

{{ known_events('births', ['semester', 'month', 'sex', 'age_from', 'age_to', 'status', 'below']) }}
