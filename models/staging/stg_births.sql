{{ config(materialized='view') }}

{{ known_events('births', ['area_code'], ['semester', 'month', 'sex', 'age_from', 'age_to']) }}
