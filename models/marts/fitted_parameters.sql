{% for fit in ['fertility_fit', 'mortality_fit', 'migration_fit'] %}
    select
        model,
        area_code,
        sex,
        age,
        year,
        parameter,
        value
    from {{ ref(fit) }}
    where part = 'parameters'
    {{ 'union all' if not loop.last }}
{% endfor %}
