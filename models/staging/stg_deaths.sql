{{ config(materialized='view') }}

{{ known_events('deaths', ['semester', 'month', 'sex', 'age_from', 'age_to', 'birth_year', 'status', 'below']) }}
