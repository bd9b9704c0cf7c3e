{{ config(materialized='view') }}

{{ known_events('deaths', ['area_code'], ['semester', 'month', 'sex', 'age_from', 'age_to', 'birth_year']) }}
