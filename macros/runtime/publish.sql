{#
    Hands the outcome of a build to poboa.runtime.plugin, which replaces the published file if all ran and passed.
    A failure comes back as a query that fails: dbt would report an exception raised here as a keyboard interrupt.
#}
{% macro publish(results) %}
    {% if execute and flags.WHICH in ('build', 'run') %}
        {% set outcome = {'results': results, 'nodes': graph.nodes, 'failures': []} %}
        {% do adapter.store_relation('poboa', none, [], '', 'duckdb', outcome) %}
        {% for failure in outcome['failures'] %}
            select error('{{ adapter.escape_sql_string(failure) }}');
        {% endfor %}
    {% endif %}
{% endmacro %}
