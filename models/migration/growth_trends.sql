{% set older_year_weight = 0.3 %}
{% set most_deviations = 3 %}
{% set largest_swing = 0.05 %}

-- Not in IGE's documents: the growth that `combine_forecasts` extrapolates, and the volatility that widens intervals.
select
    history.area_code,
    count(*) as known_years,
    arg_min(history.exposure, history.years_back) as people,
    weighted_avg(history.growth_differential, history.growth_weight) as long_run_growth,
    weighted_avg(history.net_differential, history.net_weight) as long_run_net_migration,
    weighted_avg(
        least(
            greatest(
                history.growth_differential, history.usual_growth - {{ most_deviations }} * history.growth_deviation
            ),
            history.usual_growth + {{ most_deviations }} * history.growth_deviation
        ),
        pow({{ older_year_weight }}, history.years_back)
    ) as recent_growth,
    -- The root mean square deviation from the median. It is too low where years are interpolated between two stocks.
    sqrt(avg(pow(least(abs(history.growth_differential - history.usual_growth), {{ largest_swing }}), 2))) as volatility
from {{ ref('migration_history') }} as history
group by all
