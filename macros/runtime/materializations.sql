{#
    A whole build starts from an empty database, so a model can be made under its own name in one statement. dbt's own
    way, which builds it aside and swaps it in, takes longer than most of our queries. It is kept for all other cases.
#}
{% macro is_new_and_plain() %}
    {% for extra in ['indexes', 'grants', 'persist_docs', 'sql_header', 'pre-hook', 'post-hook'] if model.config.get(extra) %}
        {{ return(false) }}
    {% endfor %}
    {{ return(not model.config.contract.enforced and load_cached_relation(this) is none) }}
{% endmacro %}

{% macro drop_if_there(relation) %}
    {% set existing = load_cached_relation(relation) %}
    {% if existing is not none %}
        {% do adapter.drop_relation(existing) %}
        {% do adapter.commit() %}
    {% endif %}
{% endmacro %}

{% macro run_each(hooks) %}
    {% for hook in hooks %}
        {% do run_query(render(hook.sql)) %}
    {% endfor %}
{% endmacro %}

{# dbt runs Python only from a materialization itself, so a Python model cannot be handed on to dbt's own. #}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {% set target = this.incorporate(type='table') %}
    {% if model.language == 'python' %}
        {% do run_each(pre_hooks) %}
        {% do drop_if_there(this) %}
        {% call statement('main', language='python', auto_begin=false) -%}
            {{- create_table_as(false, target, compiled_code, 'python') -}}
        {%- endcall %}
        {% do run_each(post_hooks) %}
    {% elif is_new_and_plain() %}
        {% call statement('main', auto_begin=false) -%}
            create table {{ this }} as ({{ compiled_code }}
            )
        {%- endcall %}
    {% else %}
        {{ return(dbt.materialization_table_duckdb()) }}
    {% endif %}
    {{ return({'relations': [target]}) }}
{% endmaterialization %}

{% materialization view, adapter='duckdb' %}
    {% if not is_new_and_plain() %}
        {{ return(dbt.materialization_view_duckdb()) }}
    {% endif %}
    {% call statement('main', auto_begin=false) -%}
        create view {{ this }} as ({{ compiled_code }}
        )
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{# A Python model with several results: see poboa.frames.bundles. Its relation becomes a view. #}
{% materialization parts, adapter='duckdb', supported_languages=['python'] %}
    {% do drop_if_there(this) %}
    {% call statement('main', language='python', auto_begin=false) -%}
{{ compiled_code }}

def materialize(relation, session):
    session.execute({{ ('create view ' ~ this ~ ' as ') | tojson }} + relation.sql_query())
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}
