{# The vars that name a column of the model `settings`, as YAML. The command line comes before dbt_project.yml. #}
{% macro given_settings() %}
    {% set settings, given = {}, command_line_vars() %}
    {% for name in (graph.nodes['model.poboa.settings'].columns if execute else []) %}
        {# var() would render the braces in a value from the command line, such as a file's name. #}
        {% set value = given[name] if name in given else var(name, 'not given') %}
        {% if value != 'not given' %}{% do settings.update({name: value}) %}{% endif %}
    {% endfor %}
    {{ return(toyaml(settings)) }}
{% endmacro %}

{# Plain, or scoped to poboa. #}
{% macro command_line_vars() %}
    {% set given = invocation_args_dict.get('vars') or {} %}
    {{ return(dict(given, **(given.get('poboa') or {}))) }}
{% endmacro %}

{% macro sql_text(text) %}{{ return("'" ~ text | replace("'", "''") ~ "'") }}{% endmacro %}
