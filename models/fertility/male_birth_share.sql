-- IGE's documents fix the share of boys, r. With `observed_sex_ratio`, the observed share is shrunk towards r by the
-- weight 1 - 2 V / (observed - r)^2, or 0 if that is negative. V = 0.25 / births is its binomial variance.
with years as (
    select years.*
    from {{ ref('account_years') }} as years
    cross join {{ ref('settings') }} as settings
    where years.depth = 0 and years.is_before_base and settings.observed_sex_ratio
    qualify {{ last_known('has_birth_sexes or stocks_show_births and not has_births', 'fertility_years', 'area_code') }}
),

observed as (
    select
        coalesce(sum(cells.births), 0) as births,
        sum(cells.births) filter (where cells.sex = 'M') / nullif(sum(cells.births), 0) as observed_share
    from {{ ref('account_cells') }} as cells
    semi join years using (area_code, year)
)

select
    observed.births,
    observed.observed_share,
    greatest(1 - 2 * 0.25 / observed.births / pow(observed.observed_share - settings.male_birth_share, 2), 0)
        as credibility,
    settings.male_birth_share + coalesce(credibility * (observed.observed_share - settings.male_birth_share), 0)
        as share_used
from observed
cross join {{ ref('settings') }} as settings
