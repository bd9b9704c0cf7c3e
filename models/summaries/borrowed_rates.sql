-- Rates are borrowed from a standard schedule if no area or year has evidence of them.
with evidence as (
    select
        bool_or(has_births or stocks_show_births) as has_fertility,
        bool_or(has_deaths) as has_mortality
    from {{ ref('account_years') }}
)

select
    not has_fertility as is_fertility_borrowed,
    not has_mortality as is_mortality_borrowed
from evidence
