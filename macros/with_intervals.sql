{# The rows of `forecasts` (area_code, subject, horizon, forecast), each with its 80% and 95% bounds. #}
{% macro with_intervals(forecasts) -%}
    select
        *,
        forecast * exp(-half_width) as lower,
        forecast * exp(half_width) as upper,
        forecast * exp(-half_width * tail_ratio) as lower_95,
        forecast * exp(half_width * tail_ratio) as upper_95
    from (
        select
            forecasts.*,
            areas.level,
            calibration.basis,
            calibration.tail_ratio,
            forecasts.horizon > calibration.longest_horizon as is_extrapolated,
            {{ half_width('forecasts.horizon', 'areas.base_population', 'forecasts.forecast') }} as half_width
        from {{ forecasts }} as forecasts
        inner join {{ ref('interval_areas') }} as areas on forecasts.area_code = areas.area_code
        inner join {{ ref('interval_calibration') }} as calibration on forecasts.subject = calibration.age_group
        inner join {{ ref('settings') }} as settings on calibration.method = settings.method
    )
{%- endmacro %}
